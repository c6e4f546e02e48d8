"""Every route, as a stranger, as a device and as each role."""

import re

from django.urls import URLResolver, get_resolver

from apps.accounts.roles import Permission
from apps.gateway.api.access import DeviceView
from tests.gateway.instrument import Instrument

PUBLIC = {
    *("setup/", "login/", "login/code/", "logout/", "language/", "health/", "health/ready/", "v/<slug:token>/"),
    *("api/v1/schema/", "api/v1/docs/", "api/v1/verify/<slug:token>/", "api/v1/gateway/enrol/"),
}
# What a read-only user may post: their own account, arithmetic that stores nothing, and asking for a download.
HARMLESS = re.compile(r"account/|api/v1/(tokens|me|calculate|bundles)/")


def routes(patterns=None, prefix=""):
    for each in patterns or get_resolver().url_patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        elif prefix + str(each.pattern) not in PUBLIC:
            yield prefix + str(each.pattern), each.callback


def address(route):
    return "/" + re.sub(r"<[^>]+>", "999999", route)


def rules(view):
    """The permission that each HTTP method of the view states, or "device"."""
    if not hasattr(view, "cls"):
        return dict.fromkeys(("get", "post"), getattr(view, "permission", None))
    methods = getattr(view, "actions", None) or [name for name in view.cls.http_method_names if hasattr(view.cls, name)]
    default = "device" if issubclass(view.cls, DeviceView) else None
    stated = {name: view.initkwargs.get(name, getattr(view.cls, name, default)) for name in ("reading", "writing")}
    return {
        name: stated["reading" if name == "get" else "writing"] for name in methods if name not in ("head", "options")
    }


def is_turned_away(response):
    return response.status_code == 401 or response.get("Location", "").startswith("/login/")


def test_every_route_states_a_rule_and_keeps_it(lab):
    users = [lab.reader, lab.technician, lab.supervisor, lab.administrator]
    browsers, programs = ({user: way(user) for user in users} for way in (lab.browser, lab.api))
    stranger, device = lab.browser(), Instrument(lab, "CAN-1", "balance").client
    for route, view in routes():
        for method, rule in rules(view).items():

            def ask(client, route=route, method=method):
                return getattr(client, method)(address(route))

            assert isinstance(rule, Permission) or rule == "device", f"{method} {route} states no rule"
            assert is_turned_away(ask(stranger)), route
            assert is_turned_away(ask(device)) is (rule != "device"), route
            for user in users:
                for client in [browsers[user], *[programs[user]] * route.startswith("api/")]:
                    status = ask(client).status_code
                    expected = 401 if rule == "device" else None if user.can(rule) else 403
                    assert {401: 401, 403: 403}.get(status) == expected, (route, method, user.role)


def test_only_the_harmless_api_writes_are_open_to_a_reader():
    for route, view in routes():
        if route.startswith("api/") and not HARMLESS.match(route):
            assert all(rule != Permission.VIEW for method, rule in rules(view).items() if method != "get"), route
