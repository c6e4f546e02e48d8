"""Old results: which test they are of, and whether they can be true."""

import pytest

from apps.samples.models import Sample
from apps.sheets.models import Sheet
from tests.exchange.bringing import check, choose, confirm, drawn, places, told
from tests.laboratory import cells_of

SAMPLE = "Ký hiệu mẫu|Loại vật liệu|Ngày nhận"
WEIGHINGS = f"{SAMPLE}|Khối lượng hộp (g)|Hộp + đất ẩm (g)|Hộp + đất khô (g)"


def old(lab, kind, *table, **more):
    return check(lab, "results", drawn(*table, **more), kind=kind, project=lab.project.pk)


def moistures():
    return [(cells_of(each)["kind"], each.outcome["results"]["moisture_pct"]) for each in Sheet.objects.order_by("pk")]


@pytest.mark.parametrize(
    ("title", "kind"), [("KẾT QUẢ THÍ NGHIỆM ĐỘ HÚT ẨM", "hygroscopic"), ("XÁC ĐỊNH ĐỘ ẨM VÀ ĐỘ HÚT ẨM", "natural")]
)
def test_a_title_says_which_moisture_it_is(lab, title, kind):
    job = old(lab, "moisture", f"{title}\n{WEIGHINGS}\nA|Sét|2/3/24|15|41|40\n|||15|41|40")
    confirm(lab, choose(lab, job, values={"soil": "clay"}))
    assert moistures() == [(kind, 4)]


def test_a_new_title_begins_a_new_test_of_the_same_sample(lab):
    natural, hygroscopic = ("\n".join([f"A|Sét|2/3/24|15|{wet}|40"] * 2) for wet in (45, 41))
    job = old(lab, "moisture", f"{WEIGHINGS}\n{natural}\nĐộ hút ẩm\n{hygroscopic}")
    confirm(lab, choose(lab, job, values={"soil": "clay"}))
    assert moistures() == [("natural", 20), ("hygroscopic", 4)]


def test_an_optimum_moisture_that_cannot_be_true_is_refused(lab):
    job = old(lab, "compaction", f"{SAMPLE}|MDD|OMC\nA|Sét|2/3/24|1.78|0.142\nB|Sét|2/3/24|1.8|142")
    assert (places(job), "Read as 142 %, which is outside 1 to 100 %." in told(job)) == (["E2", "E3"], True)


def test_a_second_result_of_the_same_day_is_pointed_out(lab):
    table = f"Số hiệu mẫu|{SAMPLE}|MDD\n77|A|Sét|2/3/24|"
    confirm(lab, old(lab, "compaction", table + "1.78"))
    assert "77 already has this test on 02/03/2024" in told(old(lab, "compaction", table + "1.87"), "notes")


def test_a_sample_merged_over_two_results_is_one_sample(lab):
    confirm(lab, old(lab, "compaction", f"{SAMPLE}|MDD\nA|Sét|2/3/24|1.78\n|||1.85", "A2:A3 B2:B3 C2:C3"))
    assert Sample.objects.get().sheets.count() == 2


@pytest.mark.parametrize(("heading", "kind"), [("Độ ẩm (%)", "natural"), ("Độ hút ẩm (%)", "hygroscopic")])
def test_a_moisture_under_its_everyday_heading(lab, heading, kind):
    confirm(lab, old(lab, "moisture", f"{SAMPLE}|{heading}\nA|Sét|2/3/24|3.2"))
    assert moistures() == [(kind, 3.2)]


@pytest.mark.parametrize(
    ("kind", "heading", "cells", "reported"),
    [
        ("permeability", "Hệ số thấm (m/s)", "0.000025", {"k20_cm_s": "0.0025"}),
        ("permeability", "Hệ số thấm (10^-4 cm/s)", "2.5", {"k20_cm_s": "0.00025"}),
        ("permeability", "Hệ số thấm (cm/s)", "3,1.10^-5", {"k20_cm_s": "0.000031"}),
        ("field-density", "Độ chặt K|K yêu cầu", "0.96|K95", {"lowest_k_pct": "96"}),
    ],
)
def test_other_results_under_their_everyday_headings(lab, kind, heading, cells, reported):
    job = old(lab, kind, f"{SAMPLE}|{heading}\nA|Sét|2/3/24|{cells}")
    assert not told(job)
    confirm(lab, job)
    assert Sheet.objects.get().outcome["reported"] == reported
