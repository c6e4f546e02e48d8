from datetime import date
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from apps.equipment import services as register
from apps.exchange.exports.models import Bundle
from apps.operations import validation
from apps.quality.assessor.download import calibrations_of
from apps.quality.repeats.services import open_repeat
from tests.laboratory import days_ago, example, in_order, pdf_pages

PDF = b"%PDF-1.4\n%%EOF\n"


def test_the_download_holds_the_period_and_says_what_it_lacks(lab, monkeypatch):
    monkeypatch.setattr(validation, "run", list)
    lab.approved(readings=example("moisture", tested_on=str(days_ago(1))))
    balance = lab.equipment("CAN-1")
    _replaced, certified = (lab.calibrate(balance, days, certificate_no=f"HC-{days}") for days in (400, 200))
    _older, checked, within, _later = (lab.calibrate(balance, days, kind="check") for days in (90, 31, 30, 0))
    register.withdraw(lab.supervisor, lab.calibrate(balance, 100), "Another balance's.")
    register.attach_certificate(lab.supervisor, certified, SimpleUploadedFile("hc.pdf", PDF))
    period = {"first_day": days_ago(30), "last_day": days_ago(1)}
    assert list(calibrations_of(*period.values())) == [certified, checked, within]

    browser = lab.browser(lab.reader)
    page = browser.post("/quality/download/", period, follow=True)
    assert 'id="download"' in page.text
    archive = ZipFile(BytesIO(b"".join(browser.get(f"/bundles/{Bundle.objects.get().pk}/file/").streaming_content)))
    certificate = f"equipment/certificates/CAN-1-{certified.done_on}-{certified.pk}.pdf"
    assert archive.read(certificate) == PDF
    assert {"tests/tests.xlsx", "equipment/register.xlsx", "validation/validation-report.pdf"} < {*archive.namelist()}
    calibrations = list(load_workbook(BytesIO(archive.read("equipment/calibrations.xlsx"))).active.values)
    assert ("HC-200" in calibrations[1], len(calibrations)) == (True, 4)
    index = " ".join(pdf_pages(archive.read("index.pdf")))
    assert in_order(index, "In all 1", "REPEATS No records", "NON-CONFORMING WORK No records", "VALIDATION REPORT")
    for name in set(archive.namelist()) - {"index.pdf"}:
        assert in_order(index, name, sha256(archive.read(name)).hexdigest()[:32])


def test_whoever_has_a_repeat_in_hand_can_neither_order_nor_fetch_a_download(lab):
    open_repeat(lab.supervisor, lab.approved(), second := lab.user("technician", "second"))
    period = {"first_day": days_ago(30), "last_day": days_ago(0)}
    theirs = Bundle.objects.create(content="assessor", by=lab.supervisor, **period)
    browser, api = lab.browser(second), lab.api(second)
    answers = [
        *(browser.post("/quality/download/", period), browser.get(f"/bundles/{theirs.pk}/file/")),
        *(
            api.post("/api/v1/bundles/", period | {"content": "assessor"}),
            api.get(f"/api/v1/bundles/{theirs.pk}/file/"),
        ),
    ]
    assert [each.status_code for each in answers] == [403] * 4
    assert [browser.get(page).status_code for page in ("/quality/", "/quality/tests/")] == [200, 200]


def test_a_period_is_of_five_years_at_most_and_of_no_project(lab):
    api, order = lab.api(lab.reader), {"content": "assessor", "first_day": date(2020, 3, 1)}
    for field, more in (
        ("last_day", {}),
        ("last_day", {"last_day": "2020-02-29"}),
        ("last_day", {"last_day": "2025-03-01"}),
        ("project", {"last_day": "2020-12-31", "project": lab.project.pk}),
    ):
        assert list(api.post("/api/v1/bundles/", order | more, format="json").json()["errors"]) == [field]
    assert api.get("/api/v1/test-counts/?first_day=2020-03-01&last_day=2025-02-28").json() == []
    refused = api.get("/api/v1/test-counts/?first_day=2020-03-01&last_day=2025-03-01")
    assert refused.json()["errors"] == {"last_day": ["The period may be 5 years at most."]}
    assert lab.browser(lab.reader).get("/quality/tests/?first_day=x&station=y").status_code == 400
