"""Registers as laboratories keep them."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest
from django.utils import timezone

from apps.equipment import fitness
from apps.equipment.models import Equipment
from apps.quality.nonconforming.models import Nonconformity
from apps.samples.models import Sample
from tests.exchange.bringing import bring, check, choose, confirm, places, told, workbook, workbook_of
from tests.exchange.imports.dressing import Dresser, known_samples, some_habits, unaccounted

DAY = date(2024, 3, 2)
HEAD = ["Ký hiệu mẫu", "Loại vật liệu", "Ngày nhận mẫu"]


def stored(*names):
    return list(Sample.objects.order_by("pk").values_list(*names, flat=len(names) == 1))


@pytest.mark.one_engine
def test_a_register_in_any_dress_gives_the_same_samples_or_names_the_cause(lab):
    for seed in range(60):
        chance = Random(seed)
        runs, habits = known_samples(chance, seed), some_habits(chance)
        job = check(lab, "samples", content := Dresser(chance, habits).file(runs))
        if "formula" in habits:
            assert "has no saved value" in told(job), (seed, habits)
            continue
        asked = [each["key"] for each in job["preview"]["numbers"] if each["state"] == "open"]
        assert (asked, unaccounted(content, job["preview"])) == (["Đơn giá"] * ("prices" in habits), 0), (seed, habits)
        job = choose(lab, job, leave_out=asked) if asked else job
        assert confirm(lab, job).json().get("status") == "done", (seed, habits, told(job))
        found = [
            {"client": each.project.client.name, "project": each.project.name, "chainage": each.chainage_m}
            | {name: getattr(each, name) for name in ("mark", "material", "sampled_on", "received_on")}
            | {"depth": (each.depth_from_m, each.depth_to_m)}
            for each in Sample.objects.filter(project__name__startswith=f"Đường {seed}.").order_by("pk")
        ]
        assert found == [sample for run in runs for sample in run], (seed, habits)
    assert not Sample.objects.filter(mark="hủy").exists()


def test_the_preview_shows_the_files_own_grid_and_how_it_was_taken(lab):
    rows = [
        ["SỔ MẪU"],
        [*HEAD, "Màu", "Cũ"],
        [1, 2, 3, 4],
        ["A", "Sét", DAY, "nâu", "x"],
        ["B", "nt"],
        ["C", "Cát", DAY],
    ]
    content = workbook([*rows, ["Tổng cộng", 3], ["Người lập", "Người kiểm tra"]], "A1:D1 C4:C5", "6 E")
    job = check(lab, "samples", content, project=lab.project.pk)
    (sheet,) = job["preview"]["worksheets"]
    taken = ["caption", "heading", "numbers", "data", "data", "hidden", "summary", "signature"]
    assert [row["taken"] for row in sheet["grid"]] == taken
    assert sheet["grid"][1]["cells"][2:4] == [
        {"text": "Ngày nhận mẫu", "means": "Date received"},
        {"text": "Màu", "means": None},
    ]
    assert sheet["grid"][4]["cells"][1:3] == [{"text": "nt", "repeats": "Sét"}, {"text": "", "repeats": "02/03/2024"}]
    assert "Hidden rows are left out (1): 6. Hidden columns are left out: E." in told(job, "notes")


def test_every_worksheet_is_considered_and_a_copy_is_taken_once(lab):
    march, april = [HEAD, ["A", "Sét", DAY]], [HEAD[::-1], [DAY, "Cát", "B"]]
    book = {"Bìa": [["SỔ MẪU"]], "T3": march, "~Nháp": [HEAD, ["X", "Bùn", DAY]], "T4": april, "T3 (2)": march}
    preview = bring(lab, "samples", workbook_of(book), project=lab.project.pk)
    read = {each["name"]: each["is_read"] for each in preview["worksheets"]}
    assert read == {"Bìa": False, "T3": True, "Nháp": False, "T4": True, "T3 (2)": True}
    assert (stored("mark"), preview["notes"][-1]["worksheet"]) == (["A", "B"], "T3 (2)")


def test_a_second_table_may_have_its_columns_in_another_order(lab):
    bring(lab, "samples", workbook([HEAD, ["A", "Sét", DAY], HEAD[::-1], [DAY, "Cát", "B"]]), project=lab.project.pk)
    assert stored("mark", "material") == [("A", "Sét"), ("B", "Cát")]


def test_a_heading_in_two_languages(lab):
    rows = [HEAD, ["Sample mark", "Material", "Date received"], ["A", "Sét", DAY]]
    bring(lab, "samples", workbook(rows), project=lab.project.pk)
    assert stored("mark") == ["A"]


def test_a_sample_merged_over_its_tests_is_one_sample(lab):
    rows = [[*HEAD, "Chỉ tiêu"], ["A", "Sét", DAY, "moisture"], [None, None, None, "compaction"]]
    bring(lab, "samples", workbook(rows, "A2:A3 B2:B3 C2:C3"), project=lab.project.pk)
    assert sorted(Sample.objects.get().sheets.values_list("kind_slug", flat=True)) == ["compaction", "moisture"]


def test_titles_and_sections_speak_for_the_rows_below(lab):
    rows = [["Khách hàng: Công ty A", None, "Ngày gửi mẫu: 2/3/24"], ["STT", *HEAD[:2]], ["Công trình: Đường B"]]
    rows += [["Hạng mục: Nền"], [1, "A", "Sét"], ["II", "Công trình Cầu D"], [2, "B", "Cát"]]
    bring(lab, "samples", workbook(rows))
    assert stored("project__name", "work_item__name", "received_on") == [("Đường B", "Nền", DAY), ("Cầu D", None, DAY)]


def test_a_range_of_chainages_keeps_both_ends(lab):
    rows = [[*HEAD, "Vị trí", "Lý trình"], ["A", "Sét", DAY, "Trái", "Km1+200 ÷ Km1+400"]]
    bring(lab, "samples", workbook(rows), project=lab.project.pk)
    assert (stored("chainage_m"), Sample.objects.get().place[:10]) == ([1200], "Km 1+200 –")
    assert stored("position") == ["– Km 1+400, Trái"]


def test_defaults_are_shown(lab):
    preview = check(lab, "samples", "Vật liệu\nSét\nCát\n", project=lab.project.pk)["preview"]
    assert preview["defaults"] == [
        ["Project", lab.project.name, 2],
        ["Date received", f"{timezone.localdate():%d/%m/%Y}", 2],
        ["Sample number", "the next free one", 2],
        ["Sampled by", "The client", 2],
    ]


@pytest.mark.parametrize("heading", ["Vào sổ", "Ngày về phòng", None])
def test_a_sample_is_not_received_today_beside_dates_that_were_not_understood(lab, heading):
    job = check(lab, "samples", workbook([[*HEAD[:2], heading], ["A", "Sét", DAY]]), project=lab.project.pk)
    assert "has dates. Say whether it is the date received" in told(job)
    confirm(lab, choose(lab, job, columns={heading or "[C]": "received_on"}))
    assert stored("received_on") == [DAY]


def test_a_blank_date_among_dates_is_asked_about(lab):
    job = check(lab, "samples", workbook([HEAD, ["A", "Sét", DAY], ["B", "Cát"]]), project=lab.project.pk)
    assert places(job) == ["C3"]
    assert choose(lab, job, values={"received_on": "5/3/24"})["preview"]["rows"][1][-1] == "05/03/2024"
    confirm(lab, choose(lab, job, fill_down=True))
    assert stored("received_on") == [DAY, DAY]


def test_another_clients_row_does_not_go_to_the_chosen_project(lab):
    job = check(lab, "samples", "Khách hàng;Vật liệu\nCông ty Khác;Sét\n", project=lab.project.pk)
    assert places(job) == ["A2"]


def test_a_mapping_is_remembered_and_can_be_forgotten(lab):
    def register(mark):
        return workbook([["Tên gọi", "Đất gì", "Sâu (cm)"], [mark, "Sét", "150-170"], ["thử", "Cát"]])

    job = check(lab, "samples", register("A"), project=lab.project.pk)
    assert (job["status"], job["preview"]["unknown"]) == ("refused", ["Tên gọi", "Đất gì", "Sâu (cm)"])
    columns = {"Tên gọi": "mark", "Đất gì": "material", "Sâu (cm)": "depth_from_m"}
    confirm(lab, choose(lab, job, columns=columns, skip=[{"row": 3}]))
    assert stored("mark", "depth_from_m", "depth_to_m") == [("A", Decimal("1.5"), Decimal("1.7"))]

    later = check(lab, "samples", register("B"), project=lab.project.pk)
    assert (later["status"], later["preview"]["chosen"]) == ("ready", columns)
    choose(lab, later, columns={"Đất gì": None})
    assert check(lab, "samples", register("C"), project=lab.project.pk)["preview"]["unknown"] == ["Đất gì"]


def test_a_hidden_row_can_be_kept_and_sections_can_be_named(lab):
    rows = [["STT", *HEAD], ["I", "Nền đường"], [1, "A", "Sét", DAY], [2, "B", "Cát", DAY]]
    job = check(lab, "samples", workbook(rows, hidden="4"), project=lab.project.pk)
    confirm(lab, choose(lab, job, keep=[{"row": 4}], columns={"§": "work_item"}))
    assert stored("mark", "work_item__name") == [("A", "Nền đường"), ("B", "Nền đường")]


@pytest.mark.parametrize(
    "choices", [{"columns": {"A": "colour"}}, {"values": {"received_on": "soon"}}, {"values": {"mark": "A"}}, {"x": 1}]
)
def test_a_choice_that_means_nothing_is_refused(lab, choices):
    address = f"/api/v1/imports/{check(lab, 'samples', 'a,b', project=lab.project.pk)['id']}/choose/"
    assert lab.api(lab.supervisor).post(address, choices, format="json").status_code == 400
    assert lab.api(lab.technician).post(address, {}, format="json").status_code == 403


def test_a_bad_byte_is_named_by_its_row(lab):
    job = check(lab, "samples", "Ký hiệu,Vật liệu\nA,Sét\n".encode() + b"B\xb0,Set\n", project=lab.project.pk)
    assert places(job) == ["3"]


def status_of(code):
    today = timezone.localdate()
    return fitness.of(Equipment.objects.as_on(today).get(code=code), today).status


def test_a_calibration_that_has_ended_or_failed_leaves_the_item_unfit(lab):
    done, ended = (timezone.localdate() - timedelta(days=days) for days in (60, 2))
    head = ["Loại thiết bị", "Mã thiết bị", "Phạm vi đo", "Ngày hiệu chuẩn", "Hạn hiệu chuẩn", "Kết quả"]
    rows = [["Cân điện tử", "C1", "0÷3000 g", done, ended, "Đạt"], ["nt", "C2", None, done, None, "Không đạt"]]
    job = check(lab, "equipment", workbook([[*head[:4], "Dùng tới", head[5]], *rows]))
    assert "“Dùng tới” has dates" in told(job)
    bring(lab, "equipment", workbook([head, *rows]))
    assert (status_of("C1"), status_of("C2")) == ("overdue", "failed")
    assert Equipment.objects.get(code="C1").capacity == "0–3000 g"
    assert not Nonconformity.objects.exists()  # the failure is history
