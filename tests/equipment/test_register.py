from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.equipment import services
from apps.equipment.models import Calibration
from tests.laboratory import days_ago, example, history_of

PDF = b"%PDF-1.4\n1 0 obj<<>>endobj\n%%EOF\n"


def picture(format_name):
    output = BytesIO()
    Image.new("RGB", (9, 9)).save(output, format_name)
    return output.getvalue()


def test_the_form_keeps_typed_digits_and_the_history_has_them(lab):
    form = {"category": "tin", "code": " H12 ", "tare_g": "15,20"}
    page = lab.browser(lab.supervisor).post("/equipment/new/", form, follow=True)
    assert "15.20 g" in page.text
    assert [each.new for each in history_of(page.context["item"], field="tare_g")] == ["15.20"]


def test_codes_are_unique_whatever_their_case_but_tins_are_numbered_apart(lab):
    lab.equipment("A1", "mould")
    lab.equipment("A1", "tin")
    with pytest.raises(ValidationError, match="already has this code"):
        lab.equipment("a 1", "oven")
    with pytest.raises(ValidationError, match="comma"):
        lab.equipment("A,2")


def test_a_code_that_sheets_name_cannot_change(lab):
    item = lab.equipment("B1")
    lab.filled("moisture", example("moisture", equipment="B1"))
    item.code = "B2"
    with pytest.raises(ValidationError, match="Sheets name this item"):
        services.save_equipment(lab.supervisor, item)


@pytest.mark.parametrize(
    ("content", "media_type"),
    [(PDF, "application/pdf"), (picture("JPEG"), "image/jpeg"), (picture("PNG"), "image/png")],
    ids=["pdf", "jpeg", "png"],
)
def test_a_certificate_comes_back_unchanged_and_only_after_login(lab, content, media_type):
    item = lab.equipment("B1")
    form = {
        "kind": "calibration",
        "done_on": "01/02/2026",
        "passed": "True",
        "file": SimpleUploadedFile("x.html", content),
    }
    assert lab.browser(lab.supervisor).post(f"/equipment/{item.pk}/calibrations/new/", form).status_code == 302
    address = f"/equipment/calibrations/{Calibration.objects.get().pk}/certificate/"
    response = lab.browser(lab.reader).get(address)
    assert (response.getvalue(), response["Content-Type"]) == (content, media_type)
    assert lab.browser().get(address).url.startswith("/login/")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg onload=alert(1)>", "Choose a PDF"),
        (PDF[:20], "cut short"),
        (picture("PNG")[:50], "Choose a PDF"),
        (PDF + bytes(20 * 2**20), "20 MB"),
    ],
    ids=["markup", "cut pdf", "cut png", "large"],
)
def test_what_is_no_certificate_is_refused(lab, content, cause):
    calibration = lab.calibrate(lab.equipment("B1"))
    address = f"/api/v1/calibrations/{calibration.pk}/certificate/"
    response = lab.api(lab.supervisor).put(address, {"file": SimpleUploadedFile("c.pdf", content)}, format="multipart")
    assert cause in response.json()["errors"]["file"][0]


def test_the_api_keeps_the_register(lab):
    api = lab.api(lab.supervisor)
    body = {"category": "balance", "code": "B1", "range_to": 3000, "resolution": "0.010", "unit": "g"}
    item = api.post("/api/v1/equipment/", body).json()
    assert (item["resolution"], item["calibration_days"], item["standing"]["status"]) == ("0.010", 365, "uncalibrated")
    api.post("/api/v1/calibrations/", {"equipment": item["id"], "done_on": str(days_ago(350)), "passed": True})
    (due,) = api.get("/api/v1/equipment/?state=attention").json()["results"]
    assert due["standing"] == {"status": "due-soon", "due_on": str(days_ago(-15)), "tests_left": None}
    api.post("/api/v1/service-changes/", {"equipment": item["id"], "state": "retired", "cause": "Worn out"})
    assert api.get(f"/api/v1/equipment/{item['id']}/").json()["state"] == "retired"
    for bad in ("NaN", "1e999", [1], True, -1):
        assert "resolution" in api.patch(f"/api/v1/equipment/{item['id']}/", {"resolution": bad}).json()["errors"]
