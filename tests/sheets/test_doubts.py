"""Doubts on a stored sheet: the register, leaving a specimen out, and how a clause is cited."""

from decimal import Decimal

import pytest

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.cells import pattern_of
from apps.equipment.services import save_equipment
from apps.sheets.services import lifecycle
from apps.sheets.worksheet import Worksheet
from tests.laboratory import example, in_order, problems_of, text_of

EXCLUSIONS = [
    (kind.slug, pattern.replace("*", "0"))
    for kind in registry.built_in()
    for pattern in kind.schema.inputs
    if pattern.endswith(".excluded_because")
]


def against_the_register(sheet):
    sheet.refresh_from_db()
    found = [each for each in sheet.outcome["findings"] if each["code"] == "unlike_register"]
    return [(each["cell"], each["severity"], each["suggestion"]) for each in found]


def test_a_tins_mass_is_set_against_the_register(lab):
    tin = lab.equipment("H12", "tin", tare_g=Decimal("15.24"))
    sheet = lab.filled("moisture")
    assert against_the_register(sheet) == []
    lab.type(sheet, {"determinations.0.tin_g": "15,27"})
    assert against_the_register(sheet) == []
    lab.type(sheet, {"determinations.0.tin_g": "15,74"})
    assert against_the_register(sheet) == [("determinations.0.tin_g", "deviation", "15.24")]
    assert set(problems_of(sheet)) == {"reasons.unlike_register"}
    tin.tare_g = Decimal("15.74")
    save_equipment(lab.supervisor, tin)
    assert against_the_register(sheet) == []


def test_one_sentence_about_many_cells_is_said_once_and_leads_to_each(lab):
    lab.equipment("C9", "mould", calibrated_days_ago=30, tare_g=Decimal(4287))
    readings = example("compaction")
    sheet = lab.filled("compaction", readings | {"points": [each | {"mould_no": "C9"} for each in readings["points"]]})
    cells = [cell for cell, severity, _meant in against_the_register(sheet) if severity == "deviation"]
    assert len(cells) > 1
    lab.type(sheet, {"reasons.unlike_register": "New base plate"})
    lifecycle.submit(lab.technician, sheet, sheet.version)
    page = lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    weighed = page.partition('id="to-weigh"')[2].partition('class="chip note"')[0].partition("</ul>")[0]
    assert weighed.count("4287 g in the register") == 1
    assert in_order(weighed, *(f'data-goes-to="{cell}"' for cell in cells))
    lifecycle.approve(lab.supervisor, sheet, sheet.version, "vi")
    assert text_of(sheet.reports.get()).count("4287") == 1


def test_the_approver_sees_an_assumed_value_and_has_the_notes_beside_the_button(lab):
    readings = example("compaction", oversize={"percent": 22, "bulk_gravity": 2.72})
    sheet = lab.filled("compaction", readings)
    assert "(assumed)" not in lab.browser(lab.technician).get(f"/sheets/{sheet.pk}/").text
    lifecycle.submit(lab.technician, sheet, sheet.version)
    page = lab.browser(lab.supervisor).get(f"/sheets/{sheet.pk}/").text
    assert page.count(">2 (assumed)<") == 1
    assert "2124 ± 21" in page.partition('id="to-weigh"')[2].partition("</ul>")[0]


def test_a_difference_that_changes_no_result_is_a_note(lab):
    lab.equipment("H1", "tin", tare_g=Decimal("22.50"))
    assert against_the_register(lab.filled("compaction", example("compaction", 1))) == [
        ("points.0.tin_g", "note", "22.50")
    ]


def test_every_table_of_specimens_can_leave_one_out():
    tested = {kind.slug for kind in registry.built_in() if kind.schema.list_limits and not kind.calculator.is_summary}
    assert tested == {slug for slug, _cell in EXCLUSIONS}


@pytest.mark.parametrize(("slug", "cell"), EXCLUSIONS)
def test_a_specimen_that_is_left_out_may_be_incomplete_and_the_report_says_why(lab, slug, cell):
    readings = example(slug, 1 if cell.startswith("sedimentation") else 0)
    if slug == "psychrometer-calibration":
        readings["standards"].insert(0, readings["standards"][0])
    sheet, specimen = lab.filled(slug, readings), cell.removesuffix("excluded_because")
    inputs = sheet.kind.schema.inputs
    own = [path for path in Worksheet(sheet).cells if path.startswith(specimen) and inputs[pattern_of(path)].unit]
    lab.type(sheet, {cell: "Dropped on the floor", own[-1]: ""})
    lab.type(sheet, {each.cell: "One was dropped" for each in Worksheet(sheet).deviations})
    assert (
        "Dropped on the floor"
        in lab.browser(lab.supervisor).get(sheet.get_absolute_url()).text.partition('id="checks"')[2]
    )
    text = text_of(lab.approve(sheet).reports.get())
    assert "Lý do: Dropped on the floor" in text.partition("Không tính vào kết quả:")[2]


def test_a_contradiction_in_a_specimen_that_is_left_out_stays_on_record(lab):
    sheet = lab.filled("compaction")
    lab.type(sheet, {"points.0.dry_g": "400"})
    assert "points.0.dry_g" in problems_of(sheet)
    lab.type(sheet, {"points.0.excluded_because": "Tins mixed up"})
    assert set(problems_of(sheet)) == {"reasons.too_few_points"}


def test_a_clause_is_printed_only_with_its_own_edition(lab):
    sheet = lab.approved("moisture", example("moisture", 3))
    assert "Sai khác: " in text_of(sheet.reports.get())
    assert "§" not in text_of(sheet.reports.get()) + lab.browser(lab.reader).get(sheet.get_absolute_url()).text

    assert "Sai khác, § 4.4:" in text_of(lab.approved("compaction", example("compaction", 2)).reports.get())
    Laboratory.objects.update(designations={"22-tcn-333": "22 TCN 333-05"})
    text = text_of(lab.approved("compaction", example("compaction", 2)).reports.get())
    assert "Sai khác, 22 TCN 333-06, § 4.4:" in text
    assert "Số hiệu điều khoản, công thức và biểu mẫu là theo 22 TCN 333-06." in text
