from apps.reports.printing.document import issued_document
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle, rechecks, results
from tests.laboratory import text_of
from tests.methods.permeability.sand import SAND, earlier_release


def test_an_upgrade_adds_it_to_open_sheets_and_flags_nothing(lab):
    with earlier_release():
        old, waiting = lab.approved("permeability", SAND), lab.submitted("permeability", SAND)
    rechecks.follow_release()
    rechecks.run_batch()
    results.calculate_if_pending(waiting.pk)
    waiting.refresh_from_db()
    assert (old.rechecks.get().is_done, Sheet.objects.to_review().exists()) == (True, False)
    assert (waiting.status, waiting.outcome["reported"]["k20_m_day"]) == ("submitted", "101")
    assert "m/ngày" not in text_of(old.reports.get())
    lifecycle.approve(lab.supervisor, waiting, waiting.version)
    assert "101 m/ngày" in issued_document(waiting.reports.get()).html()
