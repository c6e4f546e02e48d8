"""The offer to install Pango, on a PATH that holds only stand-ins."""

import os
import pty
import shutil
import subprocess

import pytest

from tests.servers import ROOT

INSTALLING = ["apt-get update", "apt-get install --yes libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"]


@pytest.mark.parametrize(
    ("typed", "differences", "expected"),
    [
        ("y", {}, [f"sudo {each}" for each in INSTALLING]),
        ("yes", {"id": "echo 0"}, INSTALLING),
        ("", {}, []),
        ("n", {}, []),
        (None, {}, []),  # no terminal
        ("y", {"python3": "exit 0"}, []),  # Pango loads
        ("y", {"apt-get": None}, []),
        ("y", {"sudo": None}, []),
    ],
)
def test_it_is_installed_only_where_it_is_missing_and_after_a_yes(tmp_path, typed, differences, expected):
    (log := tmp_path / "log").touch()
    commands = {name: f'echo {name} "$@" >>{log}' for name in ("apt-get", "sudo")}
    for name, code in (commands | {"python3": "exit 1", "id": "echo 1000"} | differences).items():
        if code:
            (tmp_path / name).write_text(f"#!/bin/sh\n{code}\n")
            (tmp_path / name).chmod(0o700)
    keyboard, terminal = pty.openpty()
    os.write(keyboard, f"{typed}\n".encode())
    streams = {"input": b"y\n"} if typed is None else {"stdin": terminal}
    command = [shutil.which("bash"), ROOT / "scripts/offer-pango"]
    subprocess.run(command, env={"PATH": str(tmp_path)}, stdout=terminal, check=True, timeout=60, **streams)
    os.close(keyboard)
    os.close(terminal)
    assert log.read_text().splitlines() == expected
