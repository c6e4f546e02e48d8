"""Tests, tins, equipment and reports at a laboratory's stations."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.accounts.stations import save_station
from apps.core.errors import ConflictError, StaleError
from apps.equipment.services import save_equipment
from apps.reports import reissuing
from apps.reports.models import own_report
from apps.reports.printing.drafts import Draft
from apps.reports.services import combine
from apps.samples import services as samples
from apps.sheets.services import lifecycle, moving
from tests.laboratory import cells_of, history_of, text_of


@pytest.fixture
def site(lab):
    return lab.station("Trạm Sông Lam", head="Trưởng trạm A", place="Nghệ An", decision="QĐ 12/2026")


def test_a_laboratory_with_one_place_stores_and_shows_nothing_of_stations(lab):
    sheet = lab.approved()
    assert "tested_at" not in sheet.snapshot
    assert "station" not in own_report(sheet).letterhead
    browser, draft = lab.browser(lab.administrator), lab.blank()
    for page in ("/", "/samples/new/", "/sheets/", "/equipment/new/", "/users/new/", draft.get_absolute_url()):
        assert "Main office" not in (answer := browser.get(page)).text
        assert answer.status_code == 200


def test_a_report_has_the_address_signer_and_number_of_the_place_where_its_test_was_made(lab, site):
    year, there = timezone.localdate().year, lab.approved(language="vi", station=site)
    sent_in = lab.filled(on=there.sample)
    assert lab.api(lab.technician).post(f"/api/v1/sheets/{sent_in.pk}/station/", {"station": None}, "json").data["id"]
    sent_in.refresh_from_db()
    assert "Main office</span></b>, 1 Test Road" in Draft(sent_in).html
    assert own_report(lab.approve(sent_in)).number == f"0001/{year}/LAS-XD 123"

    assert own_report(there).number == f"0001/{year}/T1/LAS-XD 123"
    text = text_of(own_report(there))
    for expected in ("LAS-XD 123", "QĐ 12/2026", "Nơi thí nghiệm: Trạm Sông Lam, Km 76", "Trưởng trạm A", "Nghệ An,"):
        assert expected in text
    assert "1 Test Road" not in text
    with pytest.raises(ValidationError, match="sheets"):
        combine(lab.supervisor, [there, sent_in])
    with pytest.raises(ConflictError):
        moving.set_station(lab.technician, there, None)


def test_revisions_keep_their_number_and_a_moved_test_leaves_a_combined_report(lab, site):
    first, second = lab.approved(station=site), lab.approved(station=site)
    number, combined = own_report(first).number, combine(lab.supervisor, [first, second])
    assert combined.number.startswith("0003/")
    lab.project.contract = "HĐ 5"
    samples.save_project(lab.technician, lab.project)
    (reissued,) = reissuing.reissue(lab.supervisor, [own_report(first)], "Contract")
    assert (reissued.number, reissued.letterhead["address"]) == (number, site.address)

    first.sample.refresh_from_db()
    first.sample.station = None
    samples.update_sample(lab.technician, first.sample)
    draft = lifecycle.amend(lab.technician, first, "Made at the main office")
    assert draft.station == site
    moving.set_station(lab.technician, draft, None)
    assert ": Trạm Sông Lam → <b>Trụ sở chính" in Draft(draft).html
    report = own_report(lab.approve(draft))
    assert (report.number, report.station, report.letterhead["address"]) == (number, None, "1 Test Road")
    assert list(second.reports.current().get(number=combined.number).sheets.all()) == [second]


def test_a_change_of_the_stations_signer_makes_an_approval_stale(lab, site):
    sheet = lab.submitted(station=site)
    site.head = "Trưởng trạm B"
    save_station(lab.administrator, site)
    with pytest.raises(StaleError):
        lifecycle.approve(lab.supervisor, sheet, sheet.version)


def test_a_tin_is_only_ever_that_of_the_sheets_own_station(lab, site):
    for code, station, tare in [("1", None, "15.00"), ("1", site, "20.00"), ("2", None, "16.00"), ("3", site, "21.00")]:
        lab.equipment(code, "tin", station=station, tare_g=Decimal(tare))
    with pytest.raises(ValidationError, match="code") as refusal:
        lab.equipment("1", "tin", station=site)
    assert len(refusal.value.messages) == 1
    sheet = lab.blank(station=site)
    lab.type(sheet, {f"determinations.{index}.tin_no": str(index + 1) for index in range(3)})

    def tares():
        return [cells_of(sheet).get(f"determinations.{index}.tin_g") for index in range(3)]

    assert tares() == ["20.00", None, "21.00"]
    sheet.sample.station = None
    samples.update_sample(lab.technician, sheet.sample, "Registered wrongly")
    assert tares() == ["15.00", "16.00", None]
    (entry,) = history_of(sheet, field="station")
    assert (entry.old, entry.new, entry.reason) == ("Trạm Sông Lam", "Trụ sở chính", "Registered wrongly")
    lab.type(sheet, {"determinations.0.tin_g": "15.02"})  # weighed, so it stays
    moving.set_station(lab.technician, sheet, site)
    assert tares() == ["15.02", None, "21.00"]
    assert "Place of test" in lab.browser(lab.reader).get(f"/sheets/{sheet.pk}/history/").text


def test_another_stations_equipment_is_noticed_and_offered_last(lab, site):
    balance = lab.equipment("A", calibrated_days_ago=9)
    lab.equipment("B", calibrated_days_ago=9, station=site)
    lab.equipment("1", "tin", tare_g=Decimal(15))
    lab.equipment("1", "tin", tare_g=Decimal(20), station=site)
    sheet = lab.filled(station=site)

    def severities(cells):
        lab.type(sheet, cells)
        return [each["severity"] for each in sheet.outcome["findings"] if each["code"] == "equipment_elsewhere"]

    assert severities({"equipment": "B", "determinations.0.tin_no": "9"}) == []
    assert severities({"equipment": "A"}) == ["deviation"]
    assert severities({"equipment": "A, B"}) == ["note"]
    assert severities({"determinations.0.tin_no": "1"}) == ["deviation"]
    offered = lab.browser(lab.technician).get(sheet.get_absolute_url()).context["equipment_on_offer"]
    assert [item.code for item in offered] == ["B", "A"]
    balance.station = site
    save_equipment(lab.supervisor, balance)
    assert severities({}) == []
    assert lab.blank("sand-cone-calibration", on=lab.equipment("P", "sand-cone", station=site)).station == site


def test_the_home_page_and_the_notices_start_on_ones_own_station(lab, site):
    here, there = lab.submitted(), lab.submitted(station=site)
    chief = lab.user("supervisor", "chief")
    chief.station = site
    chief.save()

    def waiting(user, query=""):
        context = lab.browser(user).get(f"/{query}").context
        tile = next(each for each in context["tiles"] if each.key == "submitted")
        listed = lab.browser(user).get(tile.url).context["page"]
        notices = lab.browser(user).get(f"/notices/{query}").context["notices"]
        assert set(listed) == set(context["panels"][0].rows) == {each.about for each in notices}
        return set(listed)

    assert waiting(chief) == {there}
    assert waiting(chief, "?station=main") == {here}
    assert waiting(chief, "?station=all") == waiting(lab.supervisor) == {here, there}


def test_tins_typed_by_someone_whose_station_has_their_namesakes_are_a_deviation(lab, site):
    for station, tare in [(None, "14.00"), (site, "12.00")]:
        lab.equipment("H1", "tin", station=station, tare_g=Decimal(tare))
    sheet = lab.blank(station=site)

    def flagged():
        sheet.refresh_from_db()
        return [each["severity"] for each in sheet.outcome["findings"] if each["code"] == "tins_elsewhere"]

    lab.type(sheet, {"determinations.0.tin_no": "H1"})  # by the main office's technician
    assert flagged() == ["deviation"]
    moving.set_station(lab.technician, sheet, None)
    lab.type(sheet, {"remarks": "Moved"})
    assert (flagged(), cells_of(sheet)["determinations.0.tin_g"]) == ([], "14.00")
