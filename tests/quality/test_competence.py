from datetime import UTC, datetime, time, timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from openpyxl import load_workbook

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.services import save_user
from apps.core import files
from apps.gateway.models import Reading
from apps.gateway.services import inbox
from apps.operations import verifying
from apps.overview.notices import count_unread, mark_read, notices_for
from apps.quality.competence import for_assessor, services
from apps.quality.competence.matrix import Matrix
from apps.quality.competence.models import Competence
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from tests.gateway.instrument import Instrument
from tests.laboratory import cells_of, days_ago, pdf_pages
from tests.requests.asking import ask

TIN = "determinations.0.tin_g"


@pytest.fixture
def at(monkeypatch):
    """Move the clock to some days ahead, at a time of day in UTC. The laboratory's midnight is 17:00."""
    today = timezone.localdate()

    def move(days, clock=time(5)):
        monkeypatch.setattr(timezone, "now", lambda: datetime.combine(today + timedelta(days), clock, UTC))

    return move


def grant(lab, person, *kinds, days=None, by=None, **more):
    until = None if days is None else days_ago(-days)
    return services.grant(by or lab.supervisor, person, kinds, "Watched test", valid_until=until, **more)


def states(person, day=None):
    cells = Matrix(day).cells()
    return {each.kind: each.state for each in cells if each.person == person and each.right == "enter"}


def test_it_ends_everywhere_at_the_laboratorys_midnight_and_a_renewal_restores_it(lab, at):
    tester, approver = lab.technician, lab.user("supervisor", "deputy")
    submitted, draft, blank, other = lab.submitted(), lab.filled(), lab.blank(), lab.blank("compaction")
    (balance := Instrument(lab, "CAN-1", "balance")).send("15.240")
    with CaptureQueriesContext(connection) as before:
        lab.type(draft, {"remarks": "a"})
    grant(lab, tester, "moisture", days=0)
    grant(lab, approver, "moisture", days=0, rights=["approve"])
    with pytest.raises(ValidationError, match="valid only until"):
        ask(lab, "moisture", technician=tester, scheduled_on=days_ago(-1))
    armed = balance.arm(blank, TIN)
    at(0, time(16, 59))
    assert list(Sheet.objects.awaiting(approver)) == [submitted]
    assert not Sheet.objects.left_behind()
    assert tester.can(Permission.ENTER, "moisture")

    at(0, time(17))
    armed.by.refresh_from_db()
    armed.expires_at = timezone.now() + timedelta(hours=1)
    assert not armed.is_live
    for act in (
        lambda: lab.type(draft, {"remarks": "b"}),
        lambda: lifecycle.submit(tester, draft, draft.version),
        lambda: lifecycle.approve(approver, submitted, submitted.version),
        lambda: inbox.place(tester, Reading.objects.get(), blank, TIN),
    ):
        with pytest.raises(PermissionDenied, match="expired after"):
            act()
    with pytest.raises(ValidationError, match="valid only until"):
        entry.assign(lab.supervisor, [blank], tester)
    assert (list(Sheet.objects.awaiting(approver)), list(Sheet.objects.left_behind())) == ([], [draft])
    assert list(Sheet.objects.authorised_for(tester, Permission.ENTER)) == [other]
    typed = {"version": draft.version, "user": tester.pk, "cell:remarks": "b"}
    answer = lab.browser(tester).post(f"/sheets/{draft.pk}/save/", typed)
    assert (answer.status_code, "expired after" in answer.json()["cause"]) == (403, True)
    answer = lab.api(tester).post(f"/api/v1/sheets/{draft.pk}/submit/", {"version": draft.version}, format="json")
    assert (answer.status_code, "expired after" in answer.json()["detail"]) == (403, True)

    grant(lab, tester, "cbr", days=0)
    grant(lab, tester, "moisture", days=365)
    at(5)
    with CaptureQueriesContext(connection) as after:
        lab.type(draft, {"remarks": "c"})
    assert (cells_of(draft)["remarks"], len(after) <= len(before)) == ("c", True)
    assert [bool(each.ended_at) for each in tester.competences.filter(kind="moisture")] == [False, True]


def test_notice_comes_once_for_a_grant_thirty_days_before_and_again_on_expiry(lab, at):
    grant(lab, lab.technician, "moisture", "cbr", days=40)

    def keys():
        people = (lab.technician, lab.supervisor, lab.administrator)
        return [[each.key for each in notices_for(person)] for person in people]

    at(10)
    assert keys() == [[], [], []]
    at(11)
    assert (keys(), states(lab.technician)["cbr"]) == ([["expiring"], ["expiring"], []], "expiring")
    mark_read(lab.technician)
    lab.technician.refresh_from_db()
    assert count_unread(lab.technician) == 0
    at(41)
    assert (keys(), count_unread(lab.technician)) == ([["lapsed"], ["lapsed"], []], 1)
    grant(lab, lab.technician, "moisture", "cbr")
    assert (keys(), lab.technician.expiries) == ([[], [], []], {})


def test_the_matrix_gives_a_past_day_as_it_was(lab, at):
    person, first = lab.technician, timezone.localdate()
    at(1)
    grant(lab, person, "moisture", "cbr", "grading", days=2)
    at(5)
    services.withdraw(lab.supervisor, person, ["cbr", "atterberg"], "Moved to the field")
    at(6)
    person.may_test, person.station = ["moisture", "cbr"], lab.station("Km 76")
    save_user(lab.administrator, person, "Reorganised")
    at(7)
    person.is_active = False
    save_user(lab.administrator, person)
    save_user(lab.administrator, late := User(username="late", full_name="Late", password="x"))

    found = [states(person, first + timedelta(days)) for days in (0, 3, 4, 5, 6)]
    assert [[each[kind] for kind in ("moisture", "cbr", "atterberg", "compaction")] for each in found] == [
        ["no-evidence"] * 4,
        ["expiring", "expiring", "no-evidence", "no-evidence"],
        ["expired", "expired", "no-evidence", "no-evidence"],
        ["expired", "none", "none", "no-evidence"],
        ["expired", "no-evidence", "none", "none"],
    ]
    assert (states(person), states(late, days_ago(1)), states(late)["cbr"]) == ({}, {}, "no-evidence")
    assert [[each.name for each in Matrix(days_ago(days)).tables()] for days in (2, 1)] == [
        ["Main office"],
        ["Main office", "Km 76"],
    ]
    reasons = dict(person.competences.values_list("kind", "withdrawn_because"))
    assert reasons == {"moisture": "", "grading": "Reorganised"} | dict.fromkeys(
        ["cbr", "atterberg"], "Moved to the field"
    )
    bare = person.competences.get(kind="atterberg")
    assert (bare.evidence, bare.granted_at, bare.withdrawn_by) == ("", None, lab.supervisor)
    assert "<strong>No evidence" in lab.browser(lab.supervisor).get(bare.get_absolute_url()).text
    assert (person.may_approve, list(person.expiries["enter"])) == (None, ["moisture"])

    late.may_test = []  # none, where there was no limit
    save_user(lab.administrator, late)
    assert not User.objects.get(pk=late.pk).can(Permission.ENTER, "cbr")


def test_only_a_lone_supervisor_vouches_for_themselves_and_the_paper_says_so(lab):
    grant(lab, lab.supervisor, "moisture", days=400, rights=["enter", "approve"])
    found = dict(for_assessor.files(days_ago(5), days_ago(0)))
    text = " ".join(pdf_pages(found["competence-matrix.pdf"]))
    assert all(each in text for each in (f"{days_ago(-400):%d/%m/%Y}", "no other supervisor", "No evidence"))
    rows = list(load_workbook(BytesIO(found["competence.xlsx"])).active.values)
    assert [(row[0], row[3], row[7]) for row in rows[1:]] == [("Supervisor", "Watched test", "Yes")] * 2
    lab.user("supervisor", "deputy")
    with pytest.raises(ValidationError, match="vouches"):
        grant(lab, lab.supervisor, "moisture")


def test_pages_and_api(lab):
    api, browser, person = lab.api(lab.supervisor), lab.browser(lab.supervisor), lab.technician
    person.may_test = ["moisture"]
    save_user(lab.administrator, person)
    given = {"person": person.pk, "kinds": ["cbr", "grading"], "evidence": "<b>Certificate 12</b>"}
    for wrong in ({"kinds": ["slump"]}, {"rights": ["approve"]}, {"valid_until": days_ago(1)}, {"evidence": " "}):
        assert api.post("/api/v1/competences/", given | wrong, format="json").json()["errors"].keys() == wrong.keys()
    scan = SimpleUploadedFile("scan.pdf", b"%PDF-1.4 %%EOF")
    made = api.post("/api/v1/competences/", given | {"valid_until": days_ago(-9), "file": scan}, format="multipart")
    assert [(each["kind"], each["right"]) for each in made.json()] == [("cbr", "enter"), ("grading", "enter")]
    assert api.get(f"/api/v1/competences/{made.json()[0]['id']}/file/").getvalue() == b"%PDF-1.4 %%EOF"

    address = f"/quality/competence/people/{person.pk}/"
    renewal = {"kinds": ["moisture"], "rights": ["enter"], "evidence": "Seen", "once": "1"}
    assert [browser.post(f"{address}grant/", renewal).status_code for _click in range(2)] == [302, 302]
    taken = {"person": person.pk, "kinds": ["grading"], "reason": "Mistake"}
    assert [api.post("/api/v1/competences/withdraw/", taken, format="json").status_code for _ in range(2)] == [204, 409]
    user = lab.api(lab.administrator).get(f"/api/v1/users/{person.pk}/").json()
    assert (user["may_test"], user["expiries"]) == (["moisture", "cbr"], {"enter": {"cbr": str(days_ago(-9))}})
    cells = api.get("/api/v1/competences/matrix/").json()
    held = {each["kind"]: each["state"] for each in cells if each["person"] == person.pk and each["state"] != "none"}
    assert (held, Competence.objects.count()) == ({"moisture": "valid", "cbr": "expiring"}, 3)
    assert "day" in api.get("/api/v1/competences/matrix/", {"day": days_ago(-1)}).json()["errors"]
    assert all(each in browser.get(address).text for each in ("&lt;b&gt;Certificate 12", "Mistake", "kind=cbr"))
    assert address in browser.get("/quality/competence/").text
    assert "Expires soon: 1" in browser.get("/quality/").text
    files.path_of(made.json()[0]["file"]).write_bytes(b"changed")
    assert "was changed" in next(verifying.stored_files())
