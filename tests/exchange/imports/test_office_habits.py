"""Registers as an office keeps them: ticks, counts, rows that run on, and values written once."""

from decimal import Decimal

from apps.equipment.models import Equipment
from apps.exchange.imports.subjects.equipment_categories import named_by
from apps.samples.models import Sample
from tests.exchange.bringing import check, choose, confirm, drawn, places, told
from tests.exchange.imports.test_questions import asked, register, stored

TICKED = "Ký hiệu mẫu|Vật liệu|Độ ẩm|CBR\nL1|Cát|1|1\nL2|Cát|1|0\nL3|Cát|1|1"
BOTH = ["moisture", "cbr"]


def held(*names):
    return list(Sample.objects.order_by("pk").values_list(*names))


def test_ones_are_ticks(lab):
    assert stored(lab, register(lab, TICKED + "\nCộng||3|2")) == [("L1", BOTH), ("L2", ["moisture"]), ("L3", BOTH)]


def test_headings_said_to_hold_tests_are_ticked_in_later_files_too(lab):
    assert choose(lab, register(lab, TICKED), columns={"Độ ẩm": "tests", "CBR": "tests"})["status"] == "ready"
    assert stored(lab, register(lab, TICKED.replace("|1", "|x"))) == [("L1", BOTH), ("L2", ["moisture"]), ("L3", BOTH)]


def test_the_preview_names_a_ticked_test_by_its_title(lab):
    assert register(lab, "Ký hiệu mẫu|Vật liệu|KLR\nA|Cát|x")["preview"]["rows"][0][-1] == "Specific gravity"


def test_counts_may_be_results(lab):
    job = register(lab, "Ký hiệu mẫu|Vật liệu|Tỷ trọng\nA|Cát|2\nB|Cát|3")
    ((key, usual),) = asked(job).items()
    assert (job["status"], usual) == ("refused", "")
    assert choose(lab, job, answers={key: "results"})["preview"]["rows"][0][-1] == "2"
    job = choose(lab, job, answers={key: "tests"})
    assert stored(lab, job) == [("A", ["specific-gravity"]), ("B", ["specific-gravity"])]
    assert held("specific_gravity") == [(None,), (None,)]


def test_a_tick_with_a_remark_is_asked_about(lab):
    job = register(lab, "Ký hiệu mẫu|Vật liệu|CBR\nA|Cát|x\nB|Cát|x (gấp)\nC|Cát|x (hủy)\nD|Cát|không")
    assert places(job) == ["C3", "C4"]
    job = choose(lab, job, answers=dict(zip(asked(job), ["yes", "no"], strict=True)))
    assert stored(lab, job) == [("A", ["cbr"]), ("B", ["cbr"]), ("C", []), ("D", [])]


def test_tests_run_on_below_their_sample(lab):
    job = register(lab, "Ký hiệu mẫu|Vật liệu|Chỉ tiêu|Ghi chú\nA|Cát|Độ ẩm\n||CBR\n||Đầm nén|gấp\nB|Cát|Độ ẩm")
    assert stored(lab, job) == [("A", [*BOTH, "compaction"]), ("B", ["moisture"])]


def test_a_list_is_not_split_in_brackets(lab):
    job = register(lab, "Vật liệu|Chỉ tiêu\nCát|Đầm nén (II-D, CBR và độ ẩm), Độ ẩm")
    assert (len(asked(job)), "“Đầm nén (II-D, CBR và độ ẩm)”" in told(job)) == (1, True)


def test_a_borehole_written_once_is_asked_about(lab):
    job = register(lab, "Lỗ khoan|Số hiệu mẫu|Vật liệu\nLK1|U1|Sét\n|U2|Sét\nLK2|U1|Sét\n|U2|Sét\n-|U3|Cát")
    assert (asked(job), places(job)) == ({"blank:borehole": ""}, ["A3"])
    stored(lab, choose(lab, job, answers={"blank:borehole": "above"}))
    assert held("borehole") == [("LK1",), ("LK1",), ("LK2",), ("LK2",), ("",)]


def test_bare_ends_beside_a_borehole_are_depths_and_a_signer_is_no_sample(lab):
    text = "Ký hiệu mẫu|Hố khoan|Từ (m)|Đến (m)|Vật liệu\nA|HK5|1|1.5|Sét\nNgười lập|Nguyễn Thị Lan\nTổng số|1 mẫu"
    stored(lab, register(lab, text))
    assert held("depth_from_m", "depth_to_m") == [(1, 1.5)]


def test_a_position_gives_the_chainage_that_a_sample_lacks(lab):
    text = "Vật liệu|Vị trí lấy mẫu|Lý trình\nSét|Km1+200 trái|\nSét|Mố M1|\nSét|Km3+000 phải|Km2+000"
    text += "\nSét|Km0+100 nhánh N1|"
    stored(lab, register(lab, text))
    assert held("chainage_m", "position") == [
        *((1200, "trái"), (None, "Mố M1"), (2000, "Km3+000 phải"), (None, "Km0+100 nhánh N1"))
    ]


def test_short_headings_of_equipment(lab):
    head = "Mã thiết bị|Tên thiết bị|Hãng SX|Ngày HC|Đơn vị HC|"
    for code, more, cells in [
        ("A", "Độ chính xác", "0,01 g"),
        ("B", "Độ chính xác|Độ chia", "5 g|1 g"),
        ("C", "Độ chính xác", "Cấp II"),
    ]:
        job = check(lab, "equipment", drawn(f"{head}{more}\n{code}|Cân A|Ohaus|01/06/2025|Q1|{cells}"))
        confirm(
            lab, choose(lab, job, leave_out=[each["key"] for each in job["preview"]["numbers"] if each["questions"]])
        )
    items = Equipment.objects.filter(make="Ohaus", category="balance", calibrations__done_by="Q1").order_by("code")
    assert [each.resolution for each in items] == [Decimal("0.01"), 1, None]
    assert named_by("Khuôn CBR") == "mould"
