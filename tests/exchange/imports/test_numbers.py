"""An import accounts for every number in its file."""

from decimal import Decimal
from random import Random

import pytest

from apps.equipment.models import Equipment
from apps.samples.models import Sample
from tests.exchange.bringing import bring, check, choose, confirm, drawn, places, told, workbook_of
from tests.exchange.imports.dressing import PointsDresser, unaccounted
from tests.laboratory import cells_of

TINS = "Số hiệu hộp|Khối lượng hộp (g)\n"


def accounts(preview, *states):
    return [
        (each["heading"] or each["rows"], each["state"], each["why"], each["count"])
        for each in preview["numbers"]
        if each["state"] in states
    ]


def tins():
    return list(Equipment.objects.filter(code__regex="^[XD]").order_by("pk").values_list("code", flat=True))


@pytest.mark.one_engine
def test_a_data_sheet_in_any_dress_gives_its_readings_and_accounts_for_the_rest(lab):
    sheet = lab.blank("compaction")
    for seed in range(30):
        dresser = PointsDresser(Random(seed))
        job = check(lab, "sheet", content := dresser.file(), sheet=sheet.pk)
        asked = [each for each in job["preview"]["numbers"] if each["state"] == "open"]
        assert {each["heading"] for each in asked} == dresser.asked, (seed, dresser.habits, told(job))
        assert (job["status"] == "ready", unaccounted(content, job["preview"])) == (not asked, 0), seed
        job = choose(lab, job, leave_out=[each["key"] for each in asked]) if asked else job
        assert confirm(lab, job).json().get("status") == "done", (seed, dresser.habits, told(job))
        stored = {path: Decimal(text) for path, text in cells_of(sheet).items() if path.startswith("points.")}
        assert stored == dresser.cells, (seed, dresser.habits)
        assert job["preview"]["number_counts"]["stored"] == len(stored), (seed, dresser.habits)


def test_totals_are_no_tins_whatever_they_are_called(lab):
    rows = "X1|14.2\nX2|14.6\nCả khay|28.8\nX3|14.4\nX4|14.9\n|29.3\nTất cả|58.1\nĐại diện|14.5\nTổng số hộp|4|hộp"
    preview = bring(lab, "tins", drawn(TINS + rows))
    assert tins() == ["X1", "X2", "X3", "X4"]
    assert accounts(preview, "stored", "left_out") == [
        ("Khối lượng hộp (g)", "stored", "Empty mass (g)", 4),
        ([4, 7, 8], "left_out", "The sum of the rows above", 3),
        ([9], "left_out", "The mean of the rows above", 1),
        ([10], "left_out", "The count of the rows above", 1),
    ]


@pytest.mark.parametrize("rows", ["X1|10\nX2|20\nX3|30", "X1|15\nX2|15\nX3|15", "XA|14.2\nXB|14.6\nXC|14.4"])
def test_a_tin_that_happens_to_add_up_is_a_tin(lab, rows):
    bring(lab, "tins", drawn(TINS + rows))
    assert len(tins()) == 3


def test_a_row_that_may_be_either_is_asked_about(lab):
    job = check(lab, "tins", drawn(TINS + "X1|15\nX2|15\nDự phòng|15"))
    assert (job["status"], places(job), confirm(lab, job).status_code) == ("refused", ["4"], 409)
    confirm(lab, choose(lab, job, keep=[{"row": 4}]))
    assert tins() == ["X1", "X2", "Dự phòng"]


@pytest.mark.parametrize(
    ("rows", "line"), [("X1|15.21\nX2|15.63\nX3|15.1\nCả bộ|46.94", 5), ("1|2\n2|2.1\n3|2.2", 2)], ids=["sum", "first"]
)
def test_a_sum_that_is_off_and_a_first_row_like_column_numbers_are_asked_about(lab, rows, line):
    job = check(lab, "tins", drawn(TINS + rows))
    assert (job["status"], places(job)) == ("refused", [str(line)])
    assert choose(lab, job, keep=[{"row": line}])["status"] == "ready"


def test_a_tin_far_heavier_than_the_rest_is_asked_about(lab):
    job = check(lab, "tins", drawn(TINS + "X1|15.21\nX2|15.63\nX3|1523"))
    assert (job["status"], places(job)) == ("refused", ["B4"])
    confirm(lab, choose(lab, job, answers={"tin-masses": "right"}))
    assert tins() == ["X1", "X2", "X3"]


def test_a_registers_second_unit_is_the_same_value(lab):
    text = "Số hiệu hộp|Khối lượng (g)|Khối lượng (kg)\nX1|14.2|0.0142\nX2||0.015\nX3|14.6|{}"
    assert places(check(lab, "tins", drawn(text.format(0.0164)))) == ["C4"]
    bring(lab, "tins", drawn(text.format(0.0146)))
    assert Equipment.objects.get(code="X2").tare_g == 15


def test_a_unit_that_is_refused_is_said_once_beside_a_second(lab):
    assert places(check(lab, "tins", drawn("Số hiệu hộp|Khối lượng (cm)|Khối lượng (g)\nX1|3|14.2"))) == ["B1", "C1"]


REGISTER = "Dòng|Ký hiệu|Vật liệu|Số lượng|Đơn giá|Sâu (m)\n1|A|Sét|1|250000|1.5\n2|B|Cát|1|180000|3"


def test_the_preview_settles_several_columns_in_one_step(lab):
    job = check(lab, "samples", drawn(REGISTER), project=lab.project.pk)
    assert accounts(job["preview"], "open", "left_out") == [
        ("Đơn giá", "open", "", 2),
        ("Sâu (m)", "open", "", 2),
        ("Dòng", "left_out", "Row number", 2),
        ("Số lượng", "left_out", "A quantity of one in every row", 2),
    ]
    browser, address = lab.browser(lab.supervisor), f"/imports/{job['id']}/"
    (_price, depth) = browser.get(address).context["form"].open_numbers()
    page = browser.post(address, {depth["field"].name: "depth_from_m", "leave_all": ""}, follow=True)
    assert ("Đơn giá", "left_out", "By your choice", 2) in accounts(page.context["job"].preview, "left_out")
    assert browser.post(address, {depth["field"].name: ""}, follow=True).context["job"].status == "refused"
    confirm(lab, choose(lab, job, columns={"Sâu (m)": "depth_from_m"}, leave_out=["Đơn giá"]))
    assert list(Sample.objects.order_by("pk").values_list("depth_from_m", flat=True)) == [Decimal("1.5"), 3]


def test_only_a_heading_that_is_left_out_for_good_is_remembered(lab):
    job = check(lab, "samples", drawn(REGISTER), project=lab.project.pk)
    assert choose(lab, job, columns={"Đơn giá": ""}, leave_out=["Sâu (m)"])["status"] == "ready"
    assert places(check(lab, "samples", drawn(REGISTER), project=lab.project.pk)) == ["F1"]


def test_a_worksheet_that_is_half_understood_is_asked_about(lab):
    book = {
        "A": [["Số hiệu hộp", "Khối lượng"], ["X1", 14.2]],
        "Bìa": [["Năm", 2026]],
        "B": [["Số hiệu hộp", "Vỏ"], ["X2", 14.6]],
    }
    job = check(lab, "tins", workbook_of(book))
    assert [each["worksheet"] for each in job["preview"]["problems"]] == ["B"]
    job = choose(lab, job, skip=[{"worksheet": "B"}])
    assert (job["status"], job["preview"]["number_counts"]["left_out"]) == ("ready", 2)


def test_old_results_check_their_working_across_all_their_samples(lab):
    text = "Số hiệu mẫu|Ngày thí nghiệm|soil|KL hộp|Hộp + đất ẩm|Hộp + đất khô|Nước mất đi|Độ ẩm (%)\n"
    text += "A|2/3/24|clay|10|35|30.5|4.5|22\n|||10|34|29.6|4.4|22.4\nB|2/3/24|sand|10|32|30.1|1.9|{}"
    more = {"kind": "moisture", "project": lab.project.pk}
    assert places(check(lab, "results", drawn(text.format(5.9)), **more)) == ["H4"]
    preview = bring(lab, "results", drawn(text.format(9.5)), **more)
    assert [each[::3] for each in accounts(preview, "checked")] == [("Nước mất đi", 3), ("Độ ẩm (%)", 3)]


def test_an_old_forms_conclusion_that_differs_is_listed_and_not_stored(lab):
    text = "Số hiệu mẫu: M1\nVật liệu: Sét\nNgày thí nghiệm: 2/3/24\nsoil|clay\nKL hộp|10|10\nHộp + đất ẩm|35|34\n"
    text += "Hộp + đất khô|30|30\nĐộ ẩm trung bình (%)|23.5"
    preview = bring(lab, "results", drawn(text), kind="moisture", project=lab.project.pk)
    assert [each[2] for each in accounts(preview, "left_out")] == [
        "The form's conclusion differs, and LabDat keeps its own"
    ]
    assert "says 23.5, but its readings give 22.5, which is kept" in preview["notes"][-1]["message"]
