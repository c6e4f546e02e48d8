import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.person import Person
from tests.servers import POSTGRES_URL, QuickServers, find_chromium
from tests.stack import Stack

expect.set_options(timeout=20_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Those that share the demo's site stay on one worker."""
    for item in items:
        if {"site", "lab"} & set(getattr(item, "fixturenames", ())) == {"site"}:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="package")
def chromium():
    if not (path := find_chromium()):
        pytest.skip("Chromium is not installed, so no page was driven. CHROMIUM can name its path")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
        yield launch(playwright.chromium, path)


def launch(chromium, path):
    """Without the address bar's pop-ups, or the second process that the opener policy gives each new window."""
    first = chromium.launch(executable_path=path)
    command = first.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    first.close()
    by_playwright = re.findall(r"--disable-features=(\S+)", command)  # a second such option replaces the first
    unwanted = ",".join([*by_playwright, "WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "CrossOriginOpenerPolicy"])
    return chromium.launch(executable_path=path, args=["--disable-gpu", f"--disable-features={unwanted}"])


def serve_demo(servers):
    """As the README says on a SQLite run. On a PostgreSQL run, with the commands of docker-compose.yml."""
    servers.env["DJANGO_SETTINGS_MODULE"] = "tests.browser.settings"
    if POSTGRES_URL:
        servers.use_migrated_database()
        stack = Stack(servers)
        stack.prepare()
        stack.start("worker", "renderer", "beat")
        printed = servers.succeed("demo", "--site-url", servers.url)
        stack.start("web")
    else:
        servers.use_migrated_sqlite("demo")
        servers.serve("--demo")
        printed = servers.log("web")
    servers.password = re.search(r"technician +password: (\S+)", printed)[1]


@pytest.fixture(scope="package")
def site(chromium, tmp_path_factory):
    with QuickServers(tmp_path_factory.mktemp("site")) as servers:
        serve_demo(servers)
        yield servers
        assert "Traceback" not in servers.log("web")


@pytest.fixture
def log_in(chromium, site):
    """Opens a browser of its own for a role. A script error, or a request to another host, fails the test."""
    people = []

    def log_in(role, width=1366):
        people.append(Person(chromium, site, role, width))
        return people[-1]

    yield log_in
    for person in people:
        person.context.close()
        assert person.faults == []


@pytest.fixture
def technician(log_in):
    return log_in("technician")
