"""Options and reporting for every test run, doctests included."""

import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipping is not allowed: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("DATABASE_URL"):
        terminalreporter.write_line("This run used SQLite. Set DATABASE_URL to run the same tests on PostgreSQL.")
