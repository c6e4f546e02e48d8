"""A laboratory that an earlier release wrote opens whole.

Each archive holds a data folder, its backup, and what the release's API said. It was made in a checkout of the release
(6b63867 for 0.1.0, b2be9bb for 0.2.0), with `python /path/to/making.py /path/to/RELEASE.tar.xz`. Never make one again
with later code: add another beside it.
"""

from hashlib import sha256

import pytest

from tests.laboratory import in_order
from tests.released import unpack
from tests.released.making import REQUEST
from tests.stack import Caller

REWORDED = {"message", "guidance", "findings", "differences"}
OF_AN_OPEN_SHEET = ("kind", "sample", "status", "readings")  # a later release may correct its results


def lost(old, new, path):
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - REWORDED:
            yield from lost(old[key], new.get(key), f"{path} {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(new) >= len(old):
        for index, item in enumerate(old):
            yield from lost(item, new[index], f"{path} {index}")
    elif old != new:
        yield path, old, new


def lasting(path, record):
    if path.startswith("sheets/") and record["status"] != "approved":
        return {key: record[key] for key in OF_AN_OPEN_SHEET}
    if path.startswith("equipment/"):  # its fitness changes with the date
        return {key: record[key] for key in ("code", "category", "name")}
    return record


@pytest.mark.parametrize("way", ["in place", "from its backup"])
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
@pytest.mark.both_engines
def test_a_released_laboratory_opens_whole(servers, tmp_path, release, way):
    said = unpack(tmp_path, release)
    if way == "from its backup":
        servers.env["LABDAT_DATA"] = str(tmp_path / "new")
        servers.use_database_under_test()
        servers.succeed("restore", tmp_path / "backup.zip")
    servers.serve()
    with Caller(servers.url, said["token"]) as api:
        for path, record in said["records"].items():
            assert list(lost(lasting(path, record), api.call("GET", path), path)) == []
        for report in (path for path in said["records"] if path.startswith("reports/")):
            assert sha256(api.call("GET", f"{report}pdf/")).hexdigest() == said["records"][report]["sha256"]
        if way == "in place" and release != "0.1.0":  # 0.1.0 hashed its keys in another way
            api.headers["Idempotency-Key"] = "released"
            assert api.call("POST", "samples/", REQUEST) == said["first_answer"]
            del api.headers["Idempotency-Key"]
        new = api.call("POST", "samples/", REQUEST)
        assert new["id"] > said["first_answer"]["id"]
        assert (new["id"] > 1000, int(new["number"].split("-")[1]) > 1000) == (way == "from its backup",) * 2
    assert "All is sound" in servers.succeed("verify")


@pytest.mark.embedded_only
def test_what_a_release_passed_on_a_blank_or_under_a_wrong_name_is_for_review(servers, tmp_path):
    unpack(tmp_path, "0.2.0")
    servers.succeed("prepare")
    field, gravity = (line for line in servers.succeed("verify").splitlines() if "TO REVIEW" in line)
    assert in_order(field, "Field density", "Not checked: the oversize share", "now has no value")
    assert in_order(gravity, "Specific gravity", "TCVN 4195:2012")
