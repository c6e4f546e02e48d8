from datetime import timedelta

from apps.overview import first_steps


def test_skipped_steps_outlast_the_first_report_for_a_week_and_for_an_administrator_only(lab, monkeypatch):
    assert len(first_steps.steps_for(lab.technician)) == 10
    lab.approved()
    left = [step.url for step in first_steps.steps_for(lab.administrator)]
    assert ("/status/backups/" in left, "/sheets/" in left) == (True, False)
    assert first_steps.steps_for(lab.technician) == []
    monkeypatch.setattr(first_steps, "_REMINDED_FOR", timedelta(0))
    assert first_steps.steps_for(lab.administrator) == []
