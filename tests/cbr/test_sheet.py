from datetime import timedelta

from django.utils import timezone

from apps.overview.day import tiles
from apps.overview.work import queues_for
from apps.sheets.services import lifecycle
from tests.laboratory import cells_of, example, pdfs_on_demand, problems_of

pytestmark = pdfs_on_demand


def test_it_takes_the_samples_compaction_test_whenever_that_is_approved(lab):
    sample = lab.sample()
    early = lab.blank("cbr", on=sample)
    test = lab.approved("compaction", example("compaction", 1), on=sample)
    for sheet in (early, lab.blank("cbr", on=sample)):
        assert cells_of(sheet).items() >= {"source": str(test.pk), "max_dry_density_g_cm3": "1.78"}.items()
        assert list(sheet.sources.all()) == [test]
    lifecycle.void(lab.supervisor, test, "Wrong sample")
    assert cells_of(early).keys().isdisjoint({"source", "max_dry_density_g_cm3"})


def test_a_density_from_elsewhere_is_kept_and_needs_a_word(lab):
    sheet = lab.filled("cbr", example("cbr", source_note=""))
    lab.approved("compaction", example("compaction", 1), on=sheet.sample)
    assert cells_of(sheet)["max_dry_density_g_cm3"] == "1.97"
    assert list(problems_of(sheet)) == ["source_note"]


def test_the_end_of_soaking_is_on_the_home_page_until_the_hours_are_given(lab):
    sheet = lab.blank("cbr")
    lab.type(sheet, {"specimens.0.soaked_at": (timezone.now() - timedelta(hours=97)).isoformat(timespec="minutes")})
    assert {queue.key for queue in queues_for(lab.technician)} == {"soaking", "drafts"}
    assert {tile.key: tile.count for tile in tiles()}.items() >= {"soaking": 1, "weighing": 0}.items()
    assert "Soaking ends" in lab.browser(lab.technician).get("/").text
    lab.type(sheet, {"specimens.0.soaked_h": "97"})
    assert "soaking" not in {queue.key for queue in queues_for(lab.technician)}


def test_the_steps_are_filled_in_and_can_change_until_a_load_is_read(lab):
    sheet = lab.blank("cbr")
    assert cells_of(sheet)["specimens.2.readings.3.penetration_mm"] == "2.54"
    lab.type(sheet, {"specimens.0.blows": "10", "steps": "metric"})
    assert cells_of(sheet)["specimens.2.readings.3.penetration_mm"] == "2.0"
    lab.type(sheet, {"specimens.0.readings.0.load_kn": "0.2"})
    lab.type(sheet, {"steps": "inch"})
    assert cells_of(sheet)["specimens.0.readings.0.penetration_mm"] == "0.5"


def test_the_rings_factor_comes_from_the_register(lab):
    lab.equipment("VL-1", "proving-ring", calibrated_days_ago=5, kn_per_division="0.0254")
    sheet = lab.filled("cbr", example("cbr", kn_per_division=None, ring_no="VL-1"))
    assert cells_of(sheet)["kn_per_division"] == "0.0254"
    lab.type(sheet, {"kn_per_division": "0.0245"})
    assert "unlike_register" in {each["code"] for each in sheet.outcome["findings"] if each["severity"] == "deviation"}
