"""Every route, as a stranger, as a device and as each role."""

import re

import pytest
from django.urls import URLResolver, get_resolver

from apps.accounts.roles import GRANTS, Permission
from apps.accounts.services import save_user
from apps.gateway.api.access import DeviceView
from apps.reports.models import own_report
from apps.requests.opening import open_request
from apps.samples.models import Client
from tests.gateway.instrument import Instrument
from tests.laboratory import pdf_of
from tests.layers.road import SOUND, Road
from tests.requests.asking import ask
from tests.web.crawling import crawl

PUBLIC = {
    *("setup/", "login/", "login/code/", "logout/", "language/", "health/", "health/ready/", "v/<slug:token>/"),
    *("api/v1/schema/", "api/v1/docs/", "api/v1/verify/<slug:token>/", "api/v1/gateway/enrol/"),
    *("d/<slug:token>/", "d/<slug:token>/all/", "d/<slug:token>/<int:pk>/"),
    *("trust/", "trust/labdat.crt", "trust/labdat.pem"),
    *("demo/progress/", "demo/enter/"),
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
    found = {
        name: stated["reading" if name == "get" else "writing"] for name in methods if name not in ("head", "options")
    }
    if getattr(view, "actions", {}).get("get") in getattr(view.cls, "opened_to_clients", ()):
        found["get"] = Permission.RECEIVE
    return found


def is_turned_away(response):
    return response.status_code == 401 or response.get("Location", "").startswith("/login/")


@pytest.mark.one_engine
def test_every_route_states_a_rule_and_keeps_it(lab):
    users = [lab.reader, lab.technician, lab.supervisor, lab.administrator, lab.user("client")]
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
            assert all(rule not in GRANTS["read-only"] for method, rule in rules(view).items() if method != "get"), (
                route
            )


def open_to_clients():
    return {route for route, view in routes() if GRANTS["client"] & set(rules(view).values())}


def test_a_client_reaches_only_these():
    """A route that is added here must limit what it gives to `User.visible_projects`."""
    own_account = re.compile(r"account/|api/v1/(tokens/|me/(password/|two-step/)?$)|notices/count/")
    assert {route for route in open_to_clients() if not own_account.match(route)} == {
        *("", "withdrawn-reports/", "reports/", "reports/<int:pk>/", "reports/<int:pk>/pdf/"),
        *("reports/<int:pk>/button/", "reports/<int:pk>/pages/"),
        *("api/v1/reports/", "api/v1/reports/<int:pk>/", "api/v1/reports/<int:pk>/pdf/"),
        *("projects/<int:pk>/long-section/", "work-items/<int:pk>/long-section/", "layers/<int:pk>/sheet/"),
        "layers/",
        *("requests/", "requests/new/", *(f"requests/<int:pk>/{each}" for each in ("", "edit/", "cancel/", "pdf/"))),
        *("api/v1/requests/", *(f"api/v1/requests/<int:pk>/{each}" for each in ("", "cancel/", "pdf/"))),
        *("resilient-modulus/", "api/v1/resilient-modulus/"),
    }


def test_a_client_learns_nothing_of_another_project_or_of_a_draft(lab):
    Client.objects.update(name="SECRET client")
    type(lab.project).objects.update(name="SECRET road", search_text="secret road")
    theirs = Road(lab)
    theirs.tested(theirs.open(), *SOUND)
    pdf_of(hidden := own_report(theirs.test))
    ids = {"reports": hidden.pk, "projects": lab.project.pk, "work-items": theirs.item.pk}
    ids["layers"] = theirs.item.layers.get().pk
    ids["requests"] = ask(lab, "moisture", notes="SECRET wish").pk
    lab.client = Client.objects.create(name="Own client")
    lab.project = lab.new_project("Own road")
    own = Road(lab)
    own.tested(own.open(), *SOUND)
    pdf_of(own_report(own.test))
    lab.submitted(material="SECRET draft")
    (sheet,) = open_request(lab.technician, request := ask(lab, "moisture", staff_notes="SECRET note"))
    lab.type(sheet, {"remarks": "SECRET reading"})
    save_user(lab.administrator, client := lab.user("client"), projects=[lab.project])
    browser = lab.browser(client)

    for route in open_to_clients():
        if "<int:pk>" in route and (pk := ids.get(route.removeprefix("api/v1/").partition("/")[0])):
            send = browser.post if route.endswith("cancel/") else browser.get
            assert send("/" + route.replace("<int:pk>", str(pk))).status_code == 404, route
    for query in ("", "q=secret", f"q={hidden.number}", f"project={ids['projects']}", f"layer={ids['layers']}"):
        assert hidden.get_absolute_url() not in (text := browser.get(f"/reports/?{query}").text)
        assert "SECRET" not in text + browser.get(f"/?{query}").text
        assert hidden.number not in browser.get(f"/api/v1/reports/?{query}").text
        for path in (
            "/layers/",
            "/requests/",
            "/requests/new/",
            "/api/v1/requests/",
            f"/api/v1/requests/{request.pk}/",
        ):
            assert "SECRET" not in browser.get(f"{path}?{query}").text
    pages = crawl(browser)  # which also fails on any link that leads to a refusal
    assert not [url for url, text in pages.items() if "SECRET" in text]
    assert {own_report(own.test).get_absolute_url(), request.get_absolute_url()} <= pages.keys()
    assert any("long-section" in url and "Nền đắp" in text for url, text in pages.items())
