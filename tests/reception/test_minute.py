"""The witnessed sampling minute."""

from datetime import date
from decimal import Decimal

from apps.accounts.models import Laboratory
from apps.reception.receipts import minute_response
from apps.reports.printing import pdf
from apps.samples.models import Sample
from tests.exchange.bringing import bring, cells_in, check, workbook
from tests.laboratory import in_order, pdf_pages


def test_the_minute_is_in_the_reports_language_and_gives_each_samples_mass_and_quantity(lab):
    seen = {"witness": "Giám sát 1", "sampled_on": date(2024, 3, 5)}
    first = lab.sample("compaction", mark="A1", mass_kg=Decimal("45.5"), stands_for_m3=Decimal(8000), **seen)
    second, api = lab.sample("moisture", **seen), lab.api(lab.reader)
    Laboratory.objects.update(report_language="vi-en")
    content = api.get(f"/api/v1/samples/minute/?sample={first.pk}&sample={second.pk}").content
    (text,) = pdf_pages(content)
    assert in_order(text, "Độc lập", "BIÊN BẢN LẤY MẪU", "Sampling minute", "05/03/2024", "Giám sát 1", first.number)
    assert in_order(text, first.number, "45,5", "8000", second.number, "Người lấy mẫu", "Giám sát 1")
    foreign = lab.sample(project=lab.new_project("Another"))
    assert api.get(f"/api/v1/samples/minute/?sample={first.pk}&sample={foreign.pk}").status_code == 400


def test_a_witness_is_not_made_to_sign_for_a_sample_that_they_did_not_see(lab, monkeypatch):
    monkeypatch.setattr(pdf, "render", str.encode)
    seen, unseen = lab.sample(witness="Giám sát 1"), lab.sample()
    html = minute_response([seen, unseen]).content.decode()
    assert html.count("Giám sát 1") == 1
    assert in_order(html, seen.number, "Giám sát 1", unseen.number)


def test_mass_and_quantity_go_through_a_register_and_are_never_guessed(lab):
    headings = ["Vật liệu", "KL mẫu (kg)", "Khối lượng đại diện (m3)"]
    bring(lab, "samples", workbook([headings, ["Cát", 45.5, "10.000"]]), project=lab.project.pk)
    unitless = check(lab, "samples", workbook([["Vật liệu", "Khối lượng mẫu"], ["Sét", 2000]]), project=lab.project.pk)
    assert "is not understood" in unitless["preview"]["problems"][0]["message"]
    assert list(Sample.objects.values_list("mass_kg", "stands_for_m3")) == [(Decimal("45.5"), 10000)]
    api = lab.api(lab.technician)
    assert [45.5, 10000] in [
        [cell.value for cell in row[-2:]] for row in cells_in(api.get("/api/v1/exports/samples.xlsx"))
    ]
    typed = {"project": lab.project.pk, "material": "Cát", "mass_kg": "45.500", "stands_for_m3": "10.000"}
    assert "such as 10000" in api.post("/api/v1/samples/", typed).text
    assert api.post("/api/v1/samples/", typed | {"stands_for_m3": 10000}).json()["stands_for_m3"] == "10000"
