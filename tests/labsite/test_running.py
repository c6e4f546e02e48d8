"""The product as real processes."""

import json
import sys
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.core.management import CommandError, call_command

from tests.compaction.model_report import READINGS
from tests.laboratory import pdf_pages
from tests.servers import wait_for

FOUND_LABORATORY = """
from apps.accounts.tokens import create_token
from tests.laboratory import Lab
lab = Lab()
print(lab.blank("compaction").pk, *(create_token(user, "test")[1] for user in (lab.technician, lab.supervisor)))
"""
SWEEP = "from apps.sheets import tasks as a; from apps.reports import tasks as b; a.sweep.delay(); b.sweep.delay()"


def call(url, token="", method="GET", body=None):
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = Request(url, body and json.dumps(body).encode(), headers, method=method)
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        content = response.read()
        return json.loads(content) if "json" in response.headers["Content-Type"] else content


def test_a_first_start_has_no_account_no_debug_page_and_a_private_key(servers, tmp_path):
    servers.serve()
    assert b'name="repeated"' in call(f"{servers.url}/")
    assert b"--accent" in call(f"{servers.url}/static/web/base.css")
    with pytest.raises(HTTPError) as missing:
        call(f"{servers.url}/nothing/")
    assert b"URLconf" not in missing.value.read()
    assert (tmp_path / "data/secret-key").stat().st_mode & 0o077 == 0
    assert "Try --host or --port" in servers.manage("serve", "--port", servers.port).stderr


def test_without_pango_the_install_line_is_named(monkeypatch):
    class NoPango:
        def find_spec(self, name, *args):
            if name == "weasyprint":
                raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    with pytest.raises(CommandError, match="apt-get install libpango"):
        call_command("serve")


def test_workers_calculate_and_render_and_make_up_for_a_lost_message(servers):
    servers.use_database_under_test()
    redis = servers.start_redis()
    servers.serve()
    sheet_id, technician, supervisor = servers.manage("shell", "-v0", "-c", FOUND_LABORATORY).stdout.split()
    url = f"{servers.url}/api/v1/sheets/{sheet_id}/"

    servers.kill(redis)
    sheet = call(f"{url}readings/", technician, "PUT", {"version": 1, "readings": READINGS})
    assert (sheet["pending"], sheet["reported"], sheet["readings"]["method"]) == (True, {}, "II-D")

    servers.start_redis()
    servers.start_worker()
    assert servers.manage("shell", "-c", SWEEP).returncode == 0
    assert wait_for(lambda: call(url, technician)["reported"], "the sweep")["optimum_moisture_pct"] == "5.9"

    call(f"{url}submit/", technician, "POST", {"version": sheet["version"]})
    (report,) = call(f"{url}approve/", supervisor, "POST", {"version": sheet["version"]})["reports"]
    wait_for(lambda: call(f"{servers.url}/api/v1/reports/{report}/", supervisor)["sha256"], "the PDF")
    assert "2,38" in pdf_pages(call(f"{servers.url}/api/v1/reports/{report}/pdf/", supervisor))[0]
    assert all(f"{task}[" in servers.log("worker") for task in ("calculate_sheet", "render_report"))
