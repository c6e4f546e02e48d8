"""Old results: which test they are of, and whether they can be true."""

import pytest

from apps.sheets.models import Sheet
from tests.exchange.bringing import check, choose, confirm, drawn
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
