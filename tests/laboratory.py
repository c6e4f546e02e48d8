"""A small laboratory for tests, driven through the real services."""

import copy
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pypdfium2
import pytest
from django.db import connection
from django.test import Client as Browser
from django.utils import timezone
from rest_framework.test import APIClient

from apps.accounts import tokens
from apps.accounts.models import Laboratory, Station, User
from apps.accounts.setup import found_laboratory
from apps.accounts.stations import save_station
from apps.audit.models import Entry
from apps.core import files, registry
from apps.core.i18n import display
from apps.equipment import services as register
from apps.equipment.models import Calibration, Equipment
from apps.own_methods.starters import STARTERS
from apps.reception.services import Arrival, receive
from apps.reports.tasks import render_report
from apps.samples import services
from apps.samples.models import Client, Project, Sample
from apps.sheets.services import entry, lifecycle
from apps.sheets.storage import Store
from apps.sheets.worksheet import Worksheet

PASSWORD = "a long test password"
SITE = "https://lab.example.vn"  # printed and mailed, and never called

unprinted = set()  # the ids of the reports whose PDFs the `lab` fixture has held back


class Lab:
    def __init__(self):
        self.administrator = User(username="administrator", full_name="Administrator")
        self.administrator.set_password(PASSWORD)
        profile = Laboratory(organisation="Test Company", name="Soils", code="LAS-XD 123", address="1 Test Road")
        profile.site_url = SITE
        found_laboratory(profile, self.administrator)
        self.technician = self.user("technician")
        self.supervisor = self.user("supervisor")
        self.reader = self.user("read-only")
        self.client = Client(name="Ban Quản lý dự án")
        services.save_client(self.technician, self.client)
        self.project = self.new_project("Đường vành đai")

    def user(self, role, username=None):
        user = User(username=username or role, full_name=(username or role).capitalize(), role=role)
        user.set_password(PASSWORD)
        user.save()
        return user

    def station(self, name, *staff, **details):
        station = Station(**{"name": name, "address": f"Km 76, {name}", **details})
        save_station(self.administrator, station)
        for person in staff:
            person.station = station
            person.save()
        return station

    def new_project(self, name):
        project = Project(client=self.client, name=name)
        services.save_project(self.technician, project)
        return project

    def sample(self, *tests, **details):
        received_on = days_ago(5 if "cbr" in tests else 3)  # its moulds soak for four days
        sample = Sample(**{"project": self.project, "material": "Sét pha", "received_on": received_on, **details})
        receive(self.technician, [Arrival(sample, [registry.get(slug) for slug in tests])])
        return sample

    def equipment(self, code, category="balance", calibrated_days_ago=None, **details):
        item = Equipment(code=code, category=category, **details)
        register.save_equipment(self.supervisor, item)
        if calibrated_days_ago is not None:
            self.calibrate(item, calibrated_days_ago)
        return item

    def calibrate(self, item, days=0, passed=True, **details):
        calibration = Calibration(equipment=item, done_on=days_ago(days), passed=passed, **details)
        register.record_calibration(self.supervisor, calibration)
        return calibration

    def blank(self, kind="moisture", on=None, **details):
        """`on` is the sample or the equipment, if it exists already."""
        registered = registry.get(kind)
        if registered.calibrates:
            code = f"E{Equipment.objects.count()}"
            item = on or self.equipment(code, registered.calibrates, name=details.get("material", ""))
            return entry.request_calibration(self.technician, item, registered)
        if on:
            return entry.request_test(self.technician, on, registered)
        return self.sample(kind, **details).sheets.get()

    def filled(self, kind="moisture", readings=None, by=None, **details):
        sheet = self.blank(kind, **details)
        readings = readings or registry.get(kind).examples.sheets[0].readings
        entry.replace_readings(by or self.technician, sheet, sheet.version, readings)
        sheet.refresh_from_db()
        return sheet

    def type(self, sheet, cells, by=None, reason=""):
        sheet.refresh_from_db()
        entry.edit_cells(by or self.technician, sheet, sheet.version, cells, reason)
        sheet.refresh_from_db()

    def submitted(self, kind="moisture", readings=None, **details):
        sheet = self.filled(kind, readings, **details)
        lifecycle.submit(self.technician, sheet, sheet.version)
        return sheet

    def approved(self, kind="moisture", readings=None, language="", **details):
        return self.approve(self.filled(kind, readings, **details), language)

    def approve(self, sheet, language=""):
        lifecycle.submit(self.technician, sheet, sheet.version)
        lifecycle.approve(self.supervisor, sheet, sheet.version, language)
        return sheet

    def browser(self, user=None, language="en"):
        browser = Browser()
        browser.cookies["django_language"] = language
        if user:
            browser.force_login(user)
        return browser

    def api(self, user):
        _token, secret = tokens.create_token(user, f"test {user.tokens.count()}")
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {secret}", HTTP_ACCEPT_LANGUAGE="en")
        return client


def days_ago(days):
    return timezone.localdate() - timedelta(days=days)


def example(kind, index=0, **changes):
    return copy.deepcopy(dict(registry.get(kind).examples.sheets[index].readings)) | changes


def problems_of(sheet):
    sheet.refresh_from_db()
    return {path: display(problem.message) for path, problem in Worksheet(sheet).problems.items()}


def cells_of(sheet):
    sheet.refresh_from_db()
    return Store(sheet).read()


def history_of(record, **wanted):
    return list(Entry.objects.about(record).filter(**wanted).order_by("id"))


def pdf_pages(content):
    """Each page's text, with all white space as single spaces."""
    with pypdfium2.PdfDocument(content) as document:
        return [" ".join(page.get_textpage().get_text_bounded().split()) for page in document]


def pdf_of(report):
    if report.pk in unprinted:
        unprinted.remove(report.pk)
        render_report(report.pk)
    report.refresh_from_db()
    assert report.file, report.fault
    return files.path_of(report.file).read_bytes()


def text_of(report):
    return " ".join(pdf_pages(pdf_of(report)))


def in_order(text, *parts):
    for part in parts:
        assert part in text, f"{part!r} is not in what follows: {text[:300]}"
        text = text.partition(part)[2]
    return True


def at_once(*jobs):
    """Run the jobs in threads that start together. Each gives its result, or its exception."""
    barrier = Barrier(len(jobs))

    def run(job):
        try:
            barrier.wait()
            return job()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def _with_kinds(built_in, starters):
    """Give a test each one's kind, by the `kind` fixture. Starters query alike, so one tries both engines."""
    cases = [pytest.param(each, id=each.slug) for each in (*built_in, *starters[:1])]
    cases += [pytest.param(each, id=each.slug, marks=pytest.mark.one_engine) for each in starters[1:]]
    return pytest.mark.parametrize("kind", cases, indirect=True)


every_kind = _with_kinds(registry.built_in(), STARTERS)
every_built_in_kind = _with_kinds(registry.built_in(), [])
every_starter = _with_kinds([], STARTERS)
every_kind_with_a_chart = _with_kinds(
    [each for each in registry.built_in() if each.charts], [each for each in STARTERS if each.definition.plots]
)
