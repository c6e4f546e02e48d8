"""The witnessed sampling minute."""

from datetime import date
from decimal import Decimal

from apps.accounts.models import Laboratory
from apps.reception.receipts import minute_response
from apps.reports.printing import pdf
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
