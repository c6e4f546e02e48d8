"""Each page that a link leads to: axe-core finds nothing serious, and none is wider than its screen."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

from apps.core import registry
from tests.servers import wait_for

_LINKS = "links => links.map(link => link.getAttribute('href')).filter(href => /^\\/(?!api|static)/.test(href))"
_SETTLED = "() => !document.querySelector('.htmx-request')"


def faults_on(page, with_colours=True):
    page.wait_for_function(_SETTLED)
    options = {"resultTypes": ["violations"], "rules": {"color-contrast": {"enabled": with_colours}}}
    violations = [
        each
        for each in Axe().run(page, options=options).response["violations"]
        if each["impact"] in ("serious", "critical")
    ]
    found = [f"{page.url} {each['id']}: {each['nodes'][0]['html'][:150]}" for each in violations]
    is_too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return found + [f"{page.url} is too wide"] * is_too_wide


def is_a_page(answer):
    assert answer.ok, answer.url
    return answer.status == 200 and b"<main" in answer.body()


@pytest.mark.parametrize(
    ("role", "width", "language"),
    [("supervisor", 1366, "en"), pytest.param("administrator", 390, "vi", marks=pytest.mark.one_engine)],
)
@pytest.mark.both_engines
def test_every_page(log_in, site, role, width, language, pytestconfig):
    """A run for the database's sake opens each page, and leaves its looks to the other run."""
    person = log_in(role, width)
    person.context.add_cookies([{"name": "django_language", "value": language, "url": site.url}])
    sheets = [
        f"/sheets/{sheet['id']}/"
        for kind in registry.built_in()
        for status in ("draft", "submitted", "approved")
        for sheet in person.api("GET", f"sheets/?kind={kind.slug}&status={status}&sort=sample&page_size=1")["results"]
    ]
    sheets += [f"/sheets/{person.api('GET', 'stretches/1/')['sheet']}/"]
    wait_for(lambda: person.context.request.get("/api/v1/reports/1/pdf/").status == 200, "a PDF")
    waiting, seen, faults = ["/", "/search/?q=mo", *sheets, "/reports/1/"], set(), []
    while waiting:
        url = waiting.pop()
        route = url if url in sheets else resolve(url.partition("#")[0].partition("?")[0]).route
        if route in seen:
            continue
        seen.add(route)
        if url in sheets or is_a_page(person.context.request.get(url)):
            assert person.page.goto(url).ok, url
            person.page.wait_for_function(_SETTLED)
            if not pytestconfig.getoption("--database-only"):
                # A grid's colours take most of the time, and are the same on a phone.
                faults += faults_on(person.page, with_colours=width > 390 or url not in sheets)
            waiting += person.page.locator("a[href]").evaluate_all(_LINKS)
    assert len(seen) > 60
    assert {"requests/", "requests/schedule/", "requests/<int:pk>/", "stretches/", "material-source/"} <= seen
    of_quality = ("repeats/", "precision/<slug:slug>/<str:name>/", "budgets/<int:pk>/", "nonconforming/<int:pk>/")
    assert {f"quality/{each}" for each in (*of_quality, "guard-bands/", "samples/", "competence/", "tests/")} <= seen
    assert not faults, "\n".join(faults)


def test_the_pages_before_the_login(log_in, technician):
    page = log_in("", 390).page
    faults = faults_on(page)
    page.goto("/v/" + technician.api("GET", "reports/1/")["verification_url"].partition("/v/")[2])
    assert faults + faults_on(page) == []


@pytest.mark.one_engine
def test_a_fault_is_found(technician):
    page = technician.page
    page.goto("/samples/")
    spoil = "cell => { cell.style.color = '#ddd'; cell.append(document.createElement('button')) }"
    page.locator("tbody tr").nth(3).locator("td", has_text="/").last.evaluate(spoil)
    assert sorted(fault.split()[1] for fault in faults_on(page)) == ["button-name:", "color-contrast:"]
