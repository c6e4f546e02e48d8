"""Cancelling a sample, and the receipt that would show a mistake."""

import pytest
from django.core.exceptions import PermissionDenied

from apps.core.errors import ConflictError
from apps.reception.services import cancel_sample
from apps.samples.services import update_sample
from tests.laboratory import history_of, in_order, pdf_pages


def test_a_sample_is_cancelled_with_its_sheets_and_takes_no_more_work(lab):
    sample, api = lab.sample("moisture", "compaction"), lab.api(lab.technician)
    assert api.post(f"/api/v1/samples/{sample.pk}/cancel/", {"reason": " "}).status_code == 400
    assert api.post(f"/api/v1/samples/{sample.pk}/cancel/", {"reason": "Twice"}).json()["cancelled_because"] == "Twice"
    assert list(sample.sheets.values_list("status", "status_reason")) == [("void", "Twice")] * 2
    assert history_of(sample, field="cancelled_because")[0].actor == lab.technician
    assert "Cancelled: Twice" in b"".join(api.get("/api/v1/exports/samples.csv").streaming_content).decode()
    for act in (lambda: lab.blank(on=sample), lambda: update_sample(lab.technician, sample)):
        with pytest.raises(ConflictError, match="cancelled"):
            act()


def test_cancelling_is_no_way_round_a_supervisor_or_a_report(lab):
    sample = lab.submitted().sample
    draft = lab.blank("compaction", on=sample)
    with pytest.raises(PermissionDenied):
        cancel_sample(lab.technician, sample, "It failed")
    draft.refresh_from_db()
    assert draft.status == "draft"
    with pytest.raises(ConflictError, match="in force"):
        cancel_sample(lab.supervisor, lab.approved().sample, "Twice")


def test_the_receipt_lists_the_samples_of_one_project_with_their_tests(lab):
    first, second = lab.sample("moisture", mark="A1", condition="Túi kín"), lab.sample("compaction", request="PYC 9")
    api = lab.api(lab.reader)
    (text,) = pdf_pages(api.get(f"/api/v1/samples/receipt/?sample={first.pk}&sample={second.pk}").content)
    assert in_order(
        text, "Ban Quản lý dự án", "PYC 9", first.number, "Túi kín", "4196:2012", second.number, "Người giao mẫu"
    )
    foreign = lab.sample(project=lab.new_project("Another"))
    assert api.get(f"/api/v1/samples/receipt/?sample={first.pk}&sample={foreign.pk}").status_code == 400
