from threading import Event

import pytest

from apps.demo import building
from apps.demo.progress import Stage, progress


@pytest.fixture
def under_way(db, monkeypatch):
    for name, value in {"is_unfinished": True, "has_failed": False, "stage": Stage.OPEN, "ended": Event()}.items():
        monkeypatch.setattr(progress, name, value)


def test_people_see_the_progress_in_place_of_any_page_and_then_move_on(under_way, client):
    client.post("/language/", {"language": "en"})
    for page in (client.get("/"), client.get("/demo/progress/"), client.get("/setup/", HTTP_ACCEPT="text/html")):
        assert '<li aria-current="step">Leaving work on the bench' in page.text
        assert page.text.count('class="done"') == 2
    assert [client.get(path).status_code for path in ("/health/", "/health/ready/")] == [200, 503]
    progress.is_unfinished = False
    assert client.get("/demo/progress/")["HX-Refresh"] == "true"


def test_a_program_waits_for_the_end(under_way, client, monkeypatch):
    monkeypatch.setattr(progress.ended, "wait", lambda: setattr(progress, "is_unfinished", False))
    assert client.get("/api/v1/me/").status_code == 401


def test_a_failure_is_shown_and_stops_the_server(under_way, client, monkeypatch, caplog):
    monkeypatch.setattr(building, "build", lambda *_: 1 / 0)
    monkeypatch.setattr(building, "_FAILURE_SHOWN_S", 0)
    built, stopped = Event(), Event()
    building.start("", print, built.set, stopped.set)
    assert stopped.wait(60)
    assert not built.is_set()
    assert "ZeroDivisionError" in caplog.text
    assert "Không tạo được bản dùng thử" in client.get("/").text
    assert client.post("/setup/").status_code == 503
    assert client.get("/api/v1/me/").json()["code"] == "unavailable"
