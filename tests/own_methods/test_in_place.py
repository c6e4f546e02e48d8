"""An own method that is made at a place on the road."""

import pytest
from django.utils.html import escape

from apps.layers import services
from apps.reports.models import own_report
from apps.samples.services import update_sample
from apps.sheets.models import Sheet
from apps.sheets.services import entry
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, in_order, pdf_pages, text_of
from tests.layers.road import SOUND, Road
from tests.own_methods.awkward import TITLE, Awkward, page, readings


@pytest.fixture
def own(lab):
    return Awkward(lab, is_in_place=True)


def test_at_a_chainage_it_has_no_date_of_receipt_and_is_billed_by_the_test(lab, own):
    sheet = lab.approved(own.slug, readings() | {"tested_on": str(days_ago(9))}, chainage_m=74440)
    printed = text_of(own_report(sheet))
    assert in_order(printed, "Km 74+440", "Thí nghiệm tại hiện trường")
    assert "Ngày nhận" not in printed
    assert sheet.get_absolute_url() in page(lab, "/search/?q=Km 74%2B445")

    own.revise(is_in_place=False)
    sheet.sample.received_on = days_ago(1)
    update_sample(lab.supervisor, sheet.sample, "Mistyped")  # no obstacle, since that sheet's version is in place

    own.revise(is_in_place=True)
    assert f"{escape(TITLE)} (đồng a test)" in page(lab, f"/projects/{lab.project.pk}/statement/")
    period = {"project": lab.project.pk, "first_day": days_ago(10), "last_day": days_ago(0)}
    statement = " ".join(pdf_pages(build(lab, "statement", prices={own.slug: 700_000}, **period)))
    assert in_order(statement, TITLE, "700.000", "700.000")


def test_on_a_layer_it_has_no_part_in_the_density_verdict(lab, own):
    layer = (road := Road(lab)).open()
    assert escape(TITLE) in page(lab, layer.get_absolute_url())
    opened = lab.browser(lab.technician).post(f"/layers/{layer.pk}/other-tests/", {"kind": own.slug})
    sheet = Sheet.objects.get(kind_slug=own.slug)
    assert opened.url == sheet.get_absolute_url()
    shown = page(lab, opened.url)
    assert "no part in the layer" in shown
    assert f"/layers/{layer.pk}/next/" not in shown

    entry.replace_readings(lab.technician, sheet, sheet.version, readings())
    sheet.refresh_from_db()
    assert "layer" not in lab.approve(sheet).snapshot
    api, address = lab.api(lab.technician), f"/api/v1/layers/{layer.pk}/"
    seen = api.get(address).json()
    assert (seen["state"], seen["report"], seen["other_sheets"]) == ("untested", None, [sheet.pk])
    assert sheet.pk not in seen["sheets"]

    assert len(api.post(f"{address}other-tests/", {"kind": own.slug}).json()["other_sheets"]) == 2
    road.tested(layer, *SOUND)
    assert api.get(address).json()["state"] == "accepted"
    assert api.post(f"{address}other-tests/", {"kind": "moisture"}).status_code == 400
    own.retire()
    assert api.post(f"{address}other-tests/", {"kind": own.slug}).status_code == 400

    services.strike_out(lab.supervisor, layer, "Dug up")
    assert {each.status for each in Sheet.objects.filter(kind_slug=own.slug)} == {"void"}
    assert "Other tests of this layer" not in page(lab, road.open().get_absolute_url())
