from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.utils import timezone

from apps.core import jobs, registry
from apps.core.errors import ConflictError, StaleError
from apps.core.fields import Number
from apps.core.schema import Schema, Section
from apps.methods.moisture.models import Determination
from apps.sheets import tasks
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle, results
from apps.sheets.storage import check_columns
from apps.sheets.worksheet import Worksheet
from tests.laboratory import at_once, cells_of, history_of


def test_a_refused_cell_counts_for_nothing_until_it_is_mended(lab):
    sheet = lab.filled("compaction")
    lab.type(sheet, {"points.0.mould_g": "4.387"})
    assert "points.0.wet_density_g_cm3" not in sheet.outcome["reported"]
    assert sheet.outcome["reported"]["points.0.moisture_pct"] == "1.3"
    lab.type(sheet, {"points.0.mould_g": "4387"})
    assert (sheet.outcome["reported"]["points.0.wet_density_g_cm3"], sheet.refused) == ("2.14", {})


def test_typing_the_same_value_again_changes_nothing(lab):
    sheet = lab.filled()
    version, entries = sheet.version, len(history_of(sheet))
    lab.type(sheet, {"determinations.0.tin_g": " 15,24 "}, by=lab.supervisor)
    assert (sheet.version, len(history_of(sheet)), sheet.contributors.get()) == (version, entries, lab.technician)


def test_an_unknown_cell_refuses_the_whole_edit(lab):
    sheet = lab.blank()
    for path in ("determinations.8.tin_g", "determinations.-1.tin_g", "determinations.01.tin_g", "status", "reasons.X"):
        with pytest.raises(ValidationError, match="no such field"):
            lab.type(sheet, {"remarks": "kept?", path: "1"})
    assert "remarks" not in cells_of(sheet)


def test_text_is_stored_composed_and_overlong_text_stays_refused(lab):
    sheet = lab.blank()
    lab.type(sheet, {"remarks": "Se\u0301t", "equipment": "x" * 9000})
    assert cells_of(sheet)["remarks"] == "S\u00e9t"
    assert "equipment" in Worksheet(sheet).problems


def test_the_first_edit_dates_the_test_and_impossible_dates_are_refused(lab):
    sheet, today = lab.filled(), timezone.localdate()
    assert sheet.tested_on == today
    for day in (today + timedelta(days=1), sheet.sample.received_on - timedelta(days=1), ""):
        lab.type(sheet, {"tested_on": str(day)})
        assert list(Worksheet(sheet).obstacles()) == ["tested_on"]


def test_a_deviation_needs_its_reason(lab):
    sheet = lab.filled()
    lab.type(sheet, {"determinations.0.dry_g.1": "29,50"})
    with pytest.raises(ValidationError) as refusal:
        lifecycle.submit(lab.technician, sheet, sheet.version)
    assert list(refusal.value.message_dict) == ["reasons.mass_not_constant"]
    lab.type(sheet, {"reasons.mass_not_constant": "Power cut"})
    lifecycle.submit(lab.technician, sheet, sheet.version)
    assert "Power cut" in lab.browser(lab.supervisor).get(sheet.get_absolute_url()).text


def test_a_late_calculation_never_overwrites_a_newer_one(lab):
    sheet = lab.filled()
    late = Sheet.objects.get(pk=sheet.pk)
    lab.type(sheet, {"determinations.0.wet_g": "33,00"})
    results.recalculate(late)
    sheet.refresh_from_db()
    assert sheet.calculated_version == sheet.version > late.version


def test_the_sweep_finishes_a_lost_calculation(lab):
    sheet = lab.filled()
    outcome = sheet.outcome
    Sheet.objects.update(calculated_version=0, outcome=outcome | {"reported": {}})
    tasks.sweep()
    sheet.refresh_from_db()
    assert (sheet.is_pending, sheet.outcome) == (False, outcome)


def test_a_failing_calculation_loses_no_reading_shows_its_cause_and_gives_up(lab, monkeypatch):
    calls = []
    kind = registry.get("moisture")
    broken = replace(kind, calculator=replace(kind.calculator, calculate=lambda readings: calls.append(1) or 1 / 0))
    monkeypatch.setitem(registry._kinds, "moisture", broken)
    sheet = lab.filled()
    for _ in range(5):
        tasks.sweep()
    assert len(calls) == jobs.MAX_ATTEMPTS
    assert cells_of(sheet)["determinations.0.tin_g"] == "15.24"
    assert "ZeroDivisionError" in lab.browser(lab.technician).get(sheet.get_absolute_url()).text
    assert "ZeroDivisionError" in lab.api(lab.technician).get(f"/api/v1/sheets/{sheet.pk}/").json()["calculation_error"]


def test_of_two_saves_at_once_one_is_stale(lab):
    sheet = lab.filled()
    outcomes = at_once(
        *(
            lambda text=text: entry.edit_cells(
                lab.technician, Sheet.objects.get(pk=sheet.pk), sheet.version, {"remarks": text}
            )
            for text in "ab"
        )
    )
    assert {type(each) for each in outcomes} == {dict, StaleError}
    assert len(history_of(sheet, field="remarks")) == 1


def test_two_approvals_at_once_issue_one_report(lab):
    sheet, other = lab.submitted(), lab.user("supervisor", "colleague")
    outcomes = at_once(
        *(
            lambda user=user: lifecycle.approve(user, Sheet.objects.get(pk=sheet.pk), sheet.version)
            for user in (lab.supervisor, other)
        )
    )
    assert {type(each) for each in outcomes} == {type(None), ConflictError}
    assert sheet.reports.count() == 1


@pytest.mark.parametrize("round_", range(5))
@pytest.mark.both_engines
def test_an_edit_against_an_approval_never_changes_what_was_approved(lab, round_):
    sheet = lab.submitted()
    before = cells_of(sheet)

    def fresh():
        return Sheet.objects.get(pk=sheet.pk)

    def take_back_and_edit():
        lifecycle.send_back(lab.supervisor, fresh(), "Look again")
        entry.edit_cells(lab.technician, fresh(), sheet.version, {"determinations.0.wet_g": "33"})

    jobs = [lambda: lifecycle.approve(lab.supervisor, fresh(), sheet.version), take_back_and_edit]
    outcomes = at_once(*(jobs if round_ % 2 else reversed(jobs)))
    assert {type(each) for each in outcomes} == {type(None), ConflictError}
    assert (fresh().status, cells_of(sheet) == before, sheet.reports.count()) in [
        ("approved", True, 1),
        ("returned", False, 0),
    ]


def test_one_amendment_at_a_time_and_a_voided_one_leaves_the_original_in_force(lab):
    sheet = lab.approved()
    amendment = lifecycle.amend(lab.technician, sheet, "First try")
    for refused in (lifecycle.amend, lifecycle.void):
        with pytest.raises(ConflictError):
            refused(lab.supervisor, sheet, "why")
    lifecycle.void(lab.technician, amendment, "Not needed")
    assert sheet.reports.get().status == "current"
    assert lifecycle.amend(lab.technician, sheet, "Second try").revision == 2


@pytest.mark.parametrize("act", [lifecycle.send_back, lifecycle.void, lifecycle.amend])
def test_going_back_needs_a_reason(lab, act):
    with pytest.raises(ValidationError, match="Give a reason"):
        act(lab.supervisor, lab.submitted(), "  ")


def test_the_database_refuses_a_negative_mass(lab):
    lab.filled()
    with pytest.raises(IntegrityError):
        Determination.objects.update(tin_g=Decimal("-0.01"))


def test_a_field_without_a_column_fails_the_system_check(monkeypatch):
    assert check_columns() == []
    schema = Schema(Section("more", "More", [Number("lid_g", "Lid", low=0, high=1)]))
    monkeypatch.setitem(registry._kinds, "moisture", replace(registry.get("moisture"), schema=schema))
    assert "lid_g" in check_columns()[0].msg
