"""Options and reporting for every test run, doctests included."""

import os
from contextlib import ExitStack

import pytest
from hypothesis import settings

from tests.servers import whole_run

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


SLOW_FIXTURES = {"servers", "stack", "network", "chromium"}
DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup"}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run every test, and not only the quick ones")
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")
    parser.addoption("--database-only", action="store_true", help="run only what CI repeats on PostgreSQL")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: takes a minute or so, so it starts early and is no quick test")
    config.addinivalue_line("markers", "embedded_only: its servers use SQLite or no database, whatever DATABASE_URL is")
    config.addinivalue_line("markers", "one_engine: slow, and another test makes its queries on both engines")
    config.addinivalue_line("markers", "both_engines: repeated on PostgreSQL in every case, even on the demo")
    config.addinivalue_line("markers", "production: runs the production stack, so CI keeps it for PostgreSQL")
    if not hasattr(config, "workerinput"):
        (run := ExitStack()).enter_context(whole_run())
        config.add_cleanup(run.close)


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers():
    """One more than the processors, since a worker often waits for a server."""
    return (yield) + 1


def may_use_the_database(item):
    if item.get_closest_marker("one_engine"):
        return False
    fixtures, imported = set(item.fixturenames), set(dir(getattr(item, "module", None)))
    if fixtures & DATABASE_FIXTURES or item.get_closest_marker("django_db"):
        return True
    has_servers = fixtures & {"servers", "site"} or imported & {"Servers", "QuickServers", "POSTGRES_URL"}
    return bool(has_servers) and not item.get_closest_marker("embedded_only")


def repeated_on_postgres(items):
    """Yield the first case of each test that uses a database other than the demo's, and all of those marked."""
    seen = set()
    for item in filter(may_use_the_database, items):
        test = item.nodeid.partition("[")[0]
        is_marked = item.get_closest_marker("both_engines") or item.get_closest_marker("production")
        if is_marked or not (test in seen or "site" in item.fixturenames):
            seen.add(test)
            yield item


def quick(items):
    """Yield the tests that start no server or browser. One that uses the database runs only its first case."""
    seen = set()
    for item in items:
        fixtures, test = set(item.fixturenames), item.nodeid.partition("[")[0]
        is_slow = fixtures & SLOW_FIXTURES or item.get_closest_marker("long")
        if not is_slow and not (test in seen and fixtures & DATABASE_FIXTURES):
            seen.add(test)
            yield item


def keep_only(config, items, kept):
    kept = dict.fromkeys(kept)
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = kept


def pytest_collection_modifyitems(config, items):
    if not (config.getoption("--all") or config.getoption("file_or_dir") or config.getoption("keyword")):
        keep_only(config, items, quick(items))
    if config.getoption("--database-only"):
        keep_only(config, items, repeated_on_postgres(items))
    items.sort(key=lambda item: not ("servers" in item.fixturenames or item.get_closest_marker("long")))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipping is not allowed: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("DATABASE_URL"):
        terminalreporter.write_line("This run used SQLite. Set DATABASE_URL to run the same tests on PostgreSQL.")
