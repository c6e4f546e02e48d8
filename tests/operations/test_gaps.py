"""No number that somebody holds is given again after a restore."""

from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from apps.accounts.models import Counter, Restoration
from apps.audit.models import Entry
from apps.operations import after_restore, gaps, ids
from apps.reports.models import own_report
from apps.sheets.services import lifecycle
from tests.delivery.test_links import link_to
from tests.laboratory import pdf_of

NUMBERS = "/api/v1/status/numbers/"


@pytest.fixture
def restore(lab, settings, tmp_path):
    """Does to the laboratory what a restore does once the rows are loaded."""
    settings.DATA_DIR = tmp_path
    lab.api(lab.administrator).patch("/api/v1/laboratory/", {"sample_pattern": "{seq}/{yy}", "report_pattern": "{seq}"})

    def restore(backed_up_at=None):
        after_restore.expect(tmp_path / "backup.zip", (backed_up_at or timezone.now()).isoformat())
        after_restore.finish_restore()
        ids.follow_counters()

    return restore


def running(record):
    return int(record.number.partition("/")[0])


def amended(lab, sheet):
    return lab.approve(lifecycle.amend(lab.technician, sheet, "A slip of the pen"))


def test_numbers_ids_and_revisions_skip_ahead_and_the_history_says_so(lab, restore):
    old = lab.approved()
    restore()
    new = lab.approved()
    assert (running(new.sample), running(own_report(new))) == (1101, 1101)
    assert min(new.pk - old.pk, new.sample.pk - old.sample.pk) > 20_000
    assert own_report(amended(lab, new)).revision == 2
    assert own_report(amended(lab, twelfth := amended(lab, old))).revision == 13
    assert own_report(twelfth).revision == 12
    logged = dict(Entry.objects.about(Restoration.objects.get()).values_list("field", "new"))
    assert (logged["last_report_in_backup"], logged["last_report"]) == ("1", "1100")


def test_the_gap_grows_with_the_backups_age_and_the_busiest_day_and_a_new_year_has_one(lab, restore, monkeypatch):
    monkeypatch.setattr(gaps, "AT_LEAST_A_DAY", 1)
    for _ in range(10):
        lab.sample()
    now = datetime(timezone.localdate().year + 1, 1, 11, tzinfo=timezone.get_current_timezone())
    monkeypatch.setattr(timezone, "now", lambda: now)
    restore(now - timedelta(days=300))
    restoration = Restoration.objects.get()
    assert (running(lab.sample()), restoration.last_report) == (1000 + 10 * 20 + 1, 1000 + 300 * 1)


def test_an_administrator_is_asked_and_may_close_the_gap(lab, restore):
    api, browser = lab.api(lab.administrator), lab.browser(lab.administrator)
    assert api.get(NUMBERS).status_code == 404
    old = lab.approved()
    restore()
    assert "/status/numbers/" in browser.get("/status/warnings/").text
    assert "next report 1101" in browser.get("/status/numbers/").text
    assert list(api.patch(NUMBERS, {"last_report": 0}).json()["errors"]) == ["last_report"]
    browser.post("/status/numbers/", {"last_sample": 7, "last_report": 1, "skipped_revisions": 0, "seen": 1})
    new = lab.approved()
    assert (running(new.sample), running(own_report(new)), own_report(amended(lab, old)).revision) == (8, 2, 2)
    assert "skipped ahead" not in browser.get("/status/warnings/").text


def test_the_skipped_numbers_are_not_saved_unawares(lab, restore):
    restore()
    browser, names = lab.browser(lab.administrator), ("last_sample", "last_report", "skipped_revisions")
    page = browser.get("/status/numbers/")
    assert [page.context["form"][name].value() for name in names] == [None] * 3
    assert "If you cannot tell, give 1100." in page.text
    refused = browser.post("/status/numbers/", {"last_sample": "99999999999", "seen": 1})
    assert (tuple(refused.context["form"].errors), "Did you mean" in refused.text) == (names, False)


def test_outsiders_are_not_told_that_anything_is_in_force_until_a_restore_is_confirmed(lab, restore):
    old, stranger, browser = lab.approved(), lab.browser(), lab.browser(lab.administrator)
    (pk, link), (revoked, gone) = link_to(lab, old), link_to(lab, old)
    pdf_of(report := own_report(old))
    restore(datetime(2026, 3, 1, 20, 30, tzinfo=UTC))
    restore()  # of a backup that was taken before anyone had confirmed the first

    def as_of(report):
        return stranger.get(f"/api/v1/verify/{report.token}/").json()["as_of"]

    page = stranger.get(link)
    assert (page.status_code, "suspended" in page.text, f"{link}{report.pk}/" in page.text) == (503, True, False)
    assert {stranger.get(f"{link}{part}/").url for part in ("all", report.pk)} == {link}
    assert "suspended" in browser.get(f"/deliveries/{pk}/").text
    page = stranger.get(report.verification_path).text
    assert ("is in force" in page, "as of 02/03/2026 03:30" in page) == (False, True)
    assert as_of(report) == "2026-03-02T03:30:00+07:00"
    assert (stranger.get(link_to(lab, old)[1]).status_code, as_of(own_report(lab.approved()))) == (200, None)

    browser.post(f"/deliveries/{revoked}/revoke/")
    check = browser.get("/status/numbers/")
    assert [each.pk for each in check.context["links"]] == [pk]
    assert f'href="/users/{lab.technician.pk}/"' in check.text
    lab.api(lab.administrator).patch(NUMBERS, {"last_sample": 9})
    assert (stranger.get(link).status_code, "Redo the voids" in browser.get("/status/warnings/").text) == (503, True)

    lab.api(lab.administrator).patch(NUMBERS, {"is_confirmed": True})
    assert ([stranger.get(each).status_code for each in (link, gone)], as_of(report)) == ([200, 410], None)
    assert "is in force" in stranger.get(report.verification_path).text
    assert "/status/numbers/" not in browser.get("/status/warnings/").text


def test_a_counter_that_is_in_use_goes_only_forwards(lab, restore):
    restore()
    first, api = running(lab.sample()), lab.api(lab.administrator)
    api.patch(NUMBERS, {"last_sample": 3})
    assert running(lab.sample()) == first + 1
    api.patch(NUMBERS, {"last_sample": 5000})
    assert running(lab.sample()) == 5001


def test_a_second_restore_of_one_backup_skips_past_the_first(lab, restore):
    backed_up_at = timezone.now()
    restore(backed_up_at)
    first = Restoration.objects.get()
    Restoration.objects.all().delete()
    Counter.objects.all().delete()
    restore(backed_up_at)
    second = Restoration.objects.get()
    assert (second.last_sample - first.last_sample, second.skipped_revisions) == (1100, 20)


def test_a_restore_that_was_cut_off_is_finished_at_the_next_start(lab, restore, tmp_path):
    after_restore.expect(tmp_path / "gone/backup.zip", timezone.now().isoformat())
    for _ in range(2):
        call_command("migrate", verbosity=0)
    assert running(lab.sample()) == 1101


def test_a_stations_numbers_skip_too_even_if_the_restore_lost_the_station(lab, restore):
    kept = lab.station("A", sample_pattern="{seq}/A", report_pattern="{seq}/{yy}/A")
    lab.approved(station=kept)
    restore()
    lost = lab.station("B", sample_pattern="{seq}/B")
    assert running(lab.sample(station=lost)) == 1101
    api, browser = lab.api(lab.administrator), lab.browser(lab.administrator)
    assert "A: The next sample is 1101/A" in browser.get(Restoration.objects.get().get_absolute_url()).text
    assert api.patch(NUMBERS, {"stations": {kept.pk: {"last_sample": 0}}}, format="json").status_code == 400

    given = {"last_sample": 0, "last_report": 0, "skipped_revisions": 0, "is_confirmed": "on"}
    given |= {f"last_{name}_{station.pk}": 7 for name in ("sample", "report") for station in (kept, lost)}
    restoration = Restoration.objects.get()
    assert browser.post(restoration.get_absolute_url(), given | {"seen": restoration.version}).status_code == 302
    new = lab.approved(station=kept)
    assert (running(new.sample), running(own_report(new)), running(lab.sample(station=lost))) == (8, 8, 1102)
    assert running(lab.sample(station=lab.station("C", sample_pattern="{seq}/C"))) == 1
