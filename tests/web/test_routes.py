"""Every route, as a stranger and as each role."""

import re

from django.urls import URLResolver, get_resolver

from apps.accounts.roles import Permission

PUBLIC = {"setup/", "login/", "logout/", "language/", "api/v1/schema/", "api/v1/docs/"}
# What a read-only user may post: their own account, arithmetic that stores nothing, and asking for a download.
HARMLESS = re.compile(r"account/|api/v1/(tokens|me|calculate|bundles)/")


def routes(patterns=None, prefix=""):
    for each in patterns or get_resolver().url_patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        elif prefix + str(each.pattern) not in PUBLIC and not prefix.startswith("api/v1/gateway/"):
            yield prefix + str(each.pattern), each.callback


def address(route):
    return "/" + re.sub(r"<[^>]+>", "999999", route)


def rules(view):
    """The permission that each HTTP method of the view states."""
    if not hasattr(view, "cls"):
        return {"get": view.permission, "post": view.permission}
    methods = getattr(view, "actions", None) or [name for name in view.cls.http_method_names if hasattr(view.cls, name)]
    stated = {name: view.initkwargs.get(name, getattr(view.cls, name, None)) for name in ("reading", "writing")}
    return {
        name: stated["reading" if name == "get" else "writing"] for name in methods if name not in ("head", "options")
    }


def test_every_route_states_a_rule_and_keeps_it(lab):
    users = [lab.reader, lab.technician, lab.supervisor, lab.administrator]
    browsers, stranger = {user: lab.browser(user) for user in users}, lab.browser()
    for route, view in routes():
        for method, permission in rules(view).items():
            assert isinstance(permission, Permission), route
            response = getattr(stranger, method)(address(route))
            assert response.status_code == 401 or response.url.startswith("/login/"), route
            for user, browser in browsers.items():
                status = getattr(browser, method)(address(route)).status_code
                assert (status == 403) is not user.can(permission), (route, method, user.role)


def test_only_the_harmless_api_writes_are_open_to_a_reader():
    for route, view in routes():
        if route.startswith("api/") and not HARMLESS.match(route):
            assert all(rule != Permission.VIEW for method, rule in rules(view).items() if method != "get"), route
