import pytest

from apps.samples.models import Client, Sample
from tests.laboratory import PASSWORD, cells_of, pdf_pages
from tests.methods.compaction.model_report import READINGS


def test_a_program_takes_a_sample_to_its_pdf(lab, pdfs_at_once):
    technician, supervisor = lab.api(lab.technician), lab.api(lab.supervisor)
    client = technician.post("/api/v1/clients/", {"name": "Client"}).json()
    project = technician.post("/api/v1/projects/", {"client": client["id"], "name": "Road"}).json()
    item = technician.post("/api/v1/work-items/", {"project": project["id"], "name": "Base"}).json()
    sample = {"project": project["id"], "work_item": item["id"], "material": "CPĐD", "tests": ["compaction"]}
    url = f"/api/v1/sheets/{technician.post('/api/v1/samples/', sample).json()['sheets'][0]}/"

    sheet = technician.put(f"{url}readings/", {"version": 1, "readings": READINGS}).json()
    assert (sheet["reported"]["optimum_moisture_pct"], sheet["readings"]["points"][4]["wet_g"]) == ("5.9", "326.20")
    technician.post(f"{url}submit/", {"version": sheet["version"]})
    assert supervisor.post(f"{url}return/", {"reason": "Add a remark"}).json()["status"] == "returned"
    sheet = technician.post(f"{url}cells/", {"version": sheet["version"], "cells": {"remarks": "Added"}}).json()
    technician.post(f"{url}submit/", {"version": sheet["version"]})
    assert "BẢN NHÁP" in pdf_pages(supervisor.get(f"{url}draft/").content)[0]
    (report,) = supervisor.post(f"{url}approve/", {"version": sheet["version"], "password": PASSWORD}).json()["reports"]

    pdf = technician.get(f"/api/v1/reports/{report}/pdf/", HTTP_ACCEPT="application/pdf")
    assert "2,38" in pdf_pages(b"".join(pdf.streaming_content))[0]
    assert technician.get(f"{url}history/").json()["results"][0]["action"] == "approved"
    amendment = technician.post(f"{url}amend/", {"reason": "Why"}).json()
    assert (
        technician.post(f"/api/v1/sheets/{amendment['id']}/void/", {"reason": "Not needed"}).json()["status"] == "void"
    )


def test_json_numbers_keep_their_digits_and_nan_is_a_refused_cell(lab):
    sheet = lab.blank()
    body = '{"version": 1, "cells": {"determinations.0.tin_g": 15.20, "determinations.0.wet_g": NaN}}'
    answered = (
        lab.api(lab.technician).post(f"/api/v1/sheets/{sheet.pk}/cells/", body, content_type="application/json").json()
    )
    assert answered["readings"]["determinations"][0]["tin_g"] == "15.20"
    assert "not a number" in answered["errors"]["determinations.0.wet_g"][0]


def test_replacing_readings_is_all_or_nothing(lab):
    sheet = lab.filled("compaction")
    before, body = cells_of(sheet), {"version": sheet.version, "readings": READINGS | {"method": "III"}}
    response = lab.api(lab.technician).put(f"/api/v1/sheets/{sheet.pk}/readings/", body)
    assert (response.status_code, list(response.json()["errors"]), cells_of(sheet)) == (400, ["method"], before)


def test_a_stale_version_is_a_409(lab):
    api = lab.api(lab.technician)
    for response in (
        api.post(f"/api/v1/sheets/{lab.filled().pk}/cells/", {"version": 1, "cells": {"remarks": "x"}}),
        api.patch(f"/api/v1/clients/{lab.client.pk}/", {"version": 7, "name": "x"}),
    ):
        assert (response.status_code, response.json()["code"]) == (409, "stale")


def test_an_idempotency_key_creates_once_and_minds_the_body(lab):
    api = lab.api(lab.technician)
    first, again, other = (api.post("/api/v1/clients/", {"name": name}, HTTP_IDEMPOTENCY_KEY="k") for name in "AAB")
    assert (first.json(), other.status_code) == (again.json(), 409)
    assert Client.objects.filter(name__in="AB").count() == 1


def test_a_batch_is_all_or_nothing_and_names_the_sample_at_fault(lab):
    api, good = lab.api(lab.technician), {"project": lab.project.pk, "material": "Cát"}
    refused = api.post("/api/v1/samples/batch/", {"samples": [good, good | {"depth_to_m": 1}]})
    assert (list(refused.json()["errors"]), Sample.objects.count()) == (["samples.1.depth_to_m"], 0)
    assert len(api.post("/api/v1/samples/batch/", {"samples": [good, good]}).json()) == 2


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("{", 400),
        ("[]", 400),
        ("null", 400),
        ('{"name": "\\ud800"}', 400),
        ('{"\\ud800": 1}', 400),
        (" " * 3 * 2**20, 413),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("url", ["clients/", "samples/", "samples/batch/", "sheets/", "tokens/"])
@pytest.mark.both_engines
def test_a_bad_body_gets_a_json_error(lab, url, body, status):
    response = lab.api(lab.technician).post(f"/api/v1/{url}", body, content_type="application/json")
    assert response.status_code == status
    assert response.json().keys() in ({"errors"}, {"code", "detail"})


def test_unknown_addresses_answer_in_json(lab):
    api = lab.api(lab.reader)
    for url in ("nothing/", "sheets/999999/", f"sheets/{10**30}/", f"devices/{10**30}/", "calculate/nothing/"):
        assert api.get(f"/api/v1/{url}").json()["code"] == "not_found"


def test_the_reference_page_is_served_locally(lab):
    browser = lab.browser()
    assert "//" not in browser.get("/api/v1/docs/").text
    paths = browser.get("/api/v1/schema/", {"format": "json"}).json()["paths"]
    body = paths["/api/v1/calculate/compaction/"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert body["properties"]["points"]["items"]["properties"]["mould_g"]["description"].endswith("(g)")
