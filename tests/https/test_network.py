"""The embedded server and Compose's proxy, each over real TLS."""

import os
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

from apps.gateway.agent import cli
from apps.gateway.agent.spool import Spool
from tests.https.network import ADDRESS, NetworkSite
from tests.laboratory import PASSWORD
from tests.servers import find_chromium, free_port
from tests.stack import Caller, Stack

pytestmark = [pytest.mark.embedded_only, pytest.mark.xdist_group("https")]


@pytest.fixture(scope="module", params=["embedded", "compose"])
def network(request, tmp_path_factory):
    with NetworkSite(tmp_path_factory.mktemp("network")) as site:
        getattr(site, f"start_{request.param}")()
        yield site
        site.web.terminate()
        assert site.web.wait(60) == 0
        assert "Traceback" not in site.log("web")


def log_in(browser, address):
    browser.get(f"{address}/trust/")
    form = {"username": "supervisor", "password": PASSWORD, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    return browser.post(f"{address}/login/", form, headers={"Origin": address}, allow_redirects=False)


def test_the_console_the_page_and_the_file_have_one_fingerprint(network):
    browser = network.visitor()
    assert f"{network.plain}/trust/" in network.printed
    assert network.fingerprint in browser.get(f"{network.plain}/trust/").text
    file = browser.get(f"{network.plain}/trust/labdat.crt").content
    assert sha256(file).hexdigest().upper() == network.fingerprint
    assert "PRIVATE" not in network.authority.read_text()


def test_a_login_never_crosses_in_the_clear(network):
    browser = network.visitor()
    page = browser.get(f"{network.plain}/samples/1/?tab=2")
    assert page.history[0].headers["Location"] == f"{network.url}/samples/1/?tab=2"
    assert ('href="/trust/"' in page.text, "Strict-Transport-Security" in page.headers) == (True, False)
    refused = log_in(browser, network.plain)
    assert (refused.status_code, network.url in refused.text, "sessionid" in browser.cookies) == (403, True, False)
    assert log_in(browser, network.url).status_code == 302
    assert "sessionid" not in browser.get(f"{network.plain}/trust/").request.headers["Cookie"]
    assert browser.get(f"{network.url}/api/v1/me/").json()["username"] == "supervisor"


def test_a_visitor_cannot_claim_to_have_come_by_https(network):
    claims = dict.fromkeys(["X-Forwarded-Proto", "X-Forwarded-Scheme", "X_Forwarded_Scheme"], "https")
    assert network.visitor().get(f"{network.plain}/api/v1/me/", headers=claims).json()["code"] == "https_required"


def test_printed_and_sent_addresses_open_without_trust(network):
    client = network.visitor()
    client.verify = True
    with pytest.raises(requests.exceptions.SSLError):
        client.get(f"{network.url}/health/")
    pdf = client.get(f"{network.plain}/d/{network.link_token}/1/").content
    checked = f"v/{network.report_token}/"
    for path in (checked, f"api/v1/verify/{network.report_token}/", f"d/{network.link_token}/", "health/ready/"):
        assert client.get(f"{network.plain}/{path}").status_code == 200
    form = {"csrfmiddlewaretoken": client.cookies["csrftoken"]}
    assert client.post(f"{network.plain}/{checked}", form, files={"file": pdf}).status_code == 200
    verdict = client.post(f"{network.plain}/api/v1/verify/{network.report_token}/", files={"file": pdf})
    assert verdict.json()["verdict"] == "same"


def test_a_program_is_told_its_new_address_and_may_send_in_chunks(network):
    program = network.visitor(network.api_token)
    refused = program.get(f"{network.plain}/api/v1/clients/1/")
    assert (refused.status_code, f"{network.plain}/trust/" in refused.json()["detail"]) == (403, True)
    url, headers = f"{network.url}/api/v1/clients/1/", {"Content-Type": "application/json"}
    assert program.patch(url, iter([b'{"version": 1, ', b'"name": "Chunked"}']), headers=headers).ok
    assert program.call("GET", "clients/1/")["name"] == "Chunked"
    for megabytes in (3, 60):  # the second is more than the sockets between proxy and server can hold
        assert program.patch(url, iter([b" " * 2**20] * megabytes), headers=headers).status_code == 413


def test_stalled_handshakes_and_bodies_hold_nobody_up(network):
    context = ssl.create_default_context(cafile=network.authority)
    with ExitStack() as held:
        for _each in range(40):
            shaking, sending = (
                held.enter_context(socket.create_connection((ADDRESS, network.secure_port))) for _both in range(2)
            )
            shaking.sendall(b"\x16\x03\x01")
            held.enter_context(sending := context.wrap_socket(sending, server_hostname=ADDRESS))
            sending.sendall(f"POST /api/v1/gateway/enrol/ HTTP/1.1\r\nHost: {ADDRESS}\r\n".encode())
            sending.sendall(b"Content-Type: application/json\r\nContent-Length: 99\r\n\r\n{")
        assert network.visitor().get(f"{network.url}/health/", timeout=30).ok


def test_an_agent_trusts_by_fingerprint_and_loses_nothing_on_the_way(network, tmp_path):
    state, enrol = ["--state", str(tmp_path)], ["--server", network.url, "--enrol", network.enrolment_code]
    with pytest.raises(SystemExit, match=r"Cannot trust .* --fingerprint"):
        cli.main([*state, *enrol])
    with pytest.raises(SystemExit, match="another fingerprint"):
        cli.main([*state, *enrol, "--fingerprint", "0" * 64])
    cli.main([*state, *enrol, "--fingerprint", network.fingerprint])

    (tmp_path / "lines").write_text("S S 15.24 g\r\n")
    replay = [*state, "--format", "mettler", "--replay", str(tmp_path / "lines")]
    program = Path(sys.executable).with_name("labdat-agent")
    as_before = network.start("agent", program, *replay, "--server", network.plain, ready="Readings are kept")
    network.kill(as_before)
    assert f"{network.plain}/trust/" in network.log("agent")
    assert len(Spool(tmp_path).oldest(9)) == 1

    cli.main([*state, "--server", network.url, "--fingerprint", network.fingerprint])
    cli.main(replay)
    stored = network.visitor(network.api_token).call("GET", "readings/")["results"]
    assert [float(each["value"]) for each in stored] == [15.24]


def test_the_device_page_gives_the_command_with_its_fingerprint(network):
    log_in(browser := network.visitor(), network.url)
    form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    page = browser.post(f"{network.url}/equipment/devices/2/code/", form, headers={"Origin": network.url})
    assert f"--server {network.url}/ --fingerprint {network.fingerprint} --enrol" in page.text


@pytest.mark.parametrize("network", ["compose"], indirect=True)
def test_the_proxy_takes_up_a_renewed_certificate(network):
    before = ssl.get_server_certificate((ADDRESS, network.secure_port))
    (network.folder / "data/https/server.pem").unlink()
    network.shell("from apps.https.tasks import sweep; sweep()")
    assert ssl.get_server_certificate((ADDRESS, network.secure_port), ca_certs=network.authority) != before


@pytest.mark.parametrize("network", ["embedded"], indirect=True)
def test_once_chromium_trusts_the_authority_the_roadside_page_opens_offline(network, tmp_path):
    if not (find_chromium() and shutil.which("certutil")):
        pytest.skip("Chromium or certutil (libnss3-tools) is not installed, so no browser trusted the authority")
    (store := tmp_path / ".pki/nssdb").mkdir(parents=True)
    certutil = ["certutil", "-d", f"sql:{store}"]
    subprocess.run([*certutil, "-N", "--empty-password"], check=True)
    with sync_playwright() as playwright:

        def open_roadside(**options):
            env = os.environ | {"HOME": str(tmp_path)}
            page = playwright.chromium.launch(executable_path=find_chromium(), env=env).new_page(**options)
            page.goto(f"{network.plain}/roadside/")
            page.get_by_label("Tên đăng nhập").fill("technician")
            page.get_by_label("Mật khẩu").fill(PASSWORD)
            page.get_by_role("button", name="Đăng nhập").click()
            page.wait_for_url(f"{network.url}/roadside/")
            return page

        page = open_roadside(ignore_https_errors=True)  # as one who clicks through the warning
        expect(page.locator("#plain-network a")).to_be_visible(timeout=20_000)
        subprocess.run([*certutil, "-A", "-n", "LabDat", "-t", "C,,", "-i", network.authority], check=True)
        page = open_roadside()
        page.wait_for_selector("[data-kept]", state="attached")
        page.context.set_offline(True)
        assert page.reload().from_service_worker
        expect(page.locator("#plain-network")).to_be_hidden()


def test_a_laboratorys_own_proxy_works_through_that_of_compose(servers):
    port, stack = free_port(), Stack(servers)
    servers.env |= {"LABDAT_HTTPS": "1", "LABDAT_HOSTS": "lab.example", "LABDAT_PROXY_PORTS": "8000,8443"}
    servers.use_migrated_sqlite()
    stack.start("web")
    stack.start_proxy(ADDRESS, port, free_port())
    with Caller(address := f"http://{ADDRESS}:{port}") as proxy:
        proxy.headers["Host"] = "lab.example"
        assert proxy.get(f"{address}/setup/", allow_redirects=False).headers["Location"] == "https://lab.example/setup/"
        page = proxy.get(f"{address}/setup/", headers={"X-Forwarded-Proto": "https"}, allow_redirects=False)
    assert (page.status_code, "max-age=" in page.headers["Strict-Transport-Security"]) == (200, True)
