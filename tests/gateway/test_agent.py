import json
import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.gateway.agent import cli
from apps.gateway.agent.formats import FORMATS, parse
from tests.servers import ROOT, wait_for

# By make: its line for a settled mass, with a slot for the sign and one for the digits, and lines that hold no mass.
MAKES = {
    "mettler": ("S S {0}{1} g", ["S D     17.25 g", "S +", "S -", "S I", "ES", "T S     17.25 g", "S S   12 pcs"]),
    "sartorius": (
        "N     {0} {1:>8} g  ",
        ["+    17.25    ", "      H       ", "T     +    17.25 g  ", "Qnt   +  12 pcs"],
    ),
    "and": ("ST,{0}{1:0>8}  g", ["US,+00017.25  g", "OL,+999999.9  g", "QT,+00000012 PC", "ST,+00017.25  %"]),
    "ohaus": ("   {0}{1} g     ", ["  17.25 g    ?", "  17.25 g ? 00:00:15", "  17.25 g T", "  12 PCS", "Err 8.3"]),
    "kern": (" {0} {1:>9} g  ", ["       17.25    ", "           Error", "          12 pcs"]),
    "shinko": ("{0}{1:0>7} G S", ["+0017.25 G U", "+99999.9 G E", "+0000012PC S", "+0017.25 GTS"]),
}


@pytest.mark.parametrize("make", FORMATS)
@given(sign=st.sampled_from("+-"), digits=st.integers(1, 10**6), places=st.integers(0, 4))
def test_a_settled_mass_keeps_its_digits(make, sign, digits, places):
    size = f"{Decimal(digits).scaleb(-places):f}"
    assert parse(make, MAKES[make][0].format(sign, size) + "\r\n") == (sign.strip("+") + size, "g")


@pytest.mark.parametrize("make", FORMATS)
def test_other_lines_never_become_a_mass(make):
    assert [parse(make, line) for line in MAKES[make][1]] == [None] * len(MAKES[make][1])


@pytest.mark.parametrize("make", FORMATS)
@given(noise=st.characters(exclude_categories=["Nd"], exclude_characters=".,[]/"), at=st.integers(1, 5))
def test_noise_among_the_digits_never_gives_another_mass(make, noise, at):
    assert parse(make, MAKES[make][0].format("+", "1234.5"[:at] + noise + "1234.5"[at:])) is None


@pytest.mark.parametrize(
    ("make", "line", "mass"),
    [
        ("sartorius", "+   17.2[5]g  ", ("17.25", "g")),
        ("shinko", "+0017.2/5 G S", ("17.25", "g")),
        ("shinko", "+01.7250KG S", ("1.7250", "kg")),
        ("and", "ST,+00017.25,  g", ("17.25", "g")),
        ("and", "ST,+00017,25  g", ("17.25", "g")),
        ("kern", " -      0.00 g  ", ("0.00", "g")),
    ],
)
def test_dialects(make, line, mass):
    assert parse(make, line) == mass


def test_printing_needs_neither_a_server_nor_django(tmp_path):
    (tmp_path / "lines").write_bytes(b"\xef\xbb\xbfS S     100.00 g\r\nS D 1 g\r\n\xff\r\nS S 0.211 kg\r")
    script = "import sys; sys.modules['django'] = None; from apps.gateway.agent.cli import main; main()"
    command = [sys.executable, "-c", script, "--format", "mettler", "--replay", tmp_path / "lines", "--print"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert printed == '{"value": "100.00", "unit": "g"}\n{"value": "0.211", "unit": "kg"}\n'


def test_mistakes_are_named(tmp_path):
    replay = ["--format", "kern", "--replay", str(tmp_path / "absent"), "--state", str(tmp_path)]
    with pytest.raises(SystemExit, match="No such file"):
        cli.main([*replay, "--print"])
    with pytest.raises(SystemExit, match="not enrolled"):
        cli.main(replay)


ENROL_TEN = """
from apps.gateway.services.credentials import issue_code
from tests.laboratory import Lab
lab = Lab()
print(*(issue_code(lab.supervisor, lab.equipment(f"B{n}", calibrated_days_ago=9)) for n in range(10)))
"""
STORED = """
import json
from apps.gateway.models import Reading
print(json.dumps(list(Reading.objects.values_list("device__equipment__code", "value"))))
"""


@pytest.mark.one_engine
def test_ten_thousand_readings_outlive_a_killed_server_and_killed_agents(servers, tmp_path):
    servers.use_migrated_database()
    web = servers.serve()
    codes, masses = servers.shell(ENROL_TEN).split(), [f"{step / 100:.2f}" for step in range(1, 1001)]
    (tmp_path / "lines").write_text("".join(f"S S {mass} g\r\n" for mass in masses))

    def start(number, pace):
        replay = ["--format", "mettler", "--replay", tmp_path / "lines", "--pace", str(pace)]
        return servers.agent(f"agent-{number}", "--enrol", codes[number], *replay)

    def wait_until_each_says(text, times=1):
        wait_for(lambda: all(servers.log(f"agent-{number}").count(text) >= times for number in range(10)), text)

    agents = [start(number, 0.1) for number in range(10)]
    wait_until_each_says("inbox", 30)
    servers.kill(web)
    wait_until_each_says("will be sent again")
    for agent in agents:
        servers.kill(agent)

    web, agents = servers.serve(), [start(number, 0.05) for number in range(10)]
    wait_until_each_says("inbox", 60)
    for agent in agents:
        servers.kill(agent)
    assert 900 <= len(json.loads(servers.shell(STORED))) < 10_000

    agents = [start(number, 0) for number in range(10)]
    assert [agent.wait(300) for agent in agents] == [0] * 10
    assert sorted(json.loads(servers.shell(STORED))) == sorted([f"B{n}", mass] for n in range(10) for mass in masses)
