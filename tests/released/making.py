"""Makes a small laboratory with the code of the current folder, and packs it. See test_opening.py."""

import json
import os
import sys
import tarfile
import tempfile
from pathlib import Path

import django

LISTS = ("clients", "projects", "samples", "equipment", "calibrations", "sheets", "reports", "layers")
REQUEST = {"project": 1, "material": "Cát", "tests": ["moisture"]}


def lay_a_road_and_misname_a_standard(lab):
    """A layer that passes with no oversize share, and a report that cites TCVN 4195 over T 100's arithmetic."""
    from apps.accounts.models import Laboratory
    from tests.layers.road import SOUND, Road

    road = Road(lab)
    road.tested(road.open(), *SOUND)
    Laboratory.objects.update(designations={"aashto-t-100": "TCVN 4195:2012"})
    lab.approved("specific-gravity")


def work():
    """What the API then says of every record, and the token to ask it with."""
    from django.db import connection
    from rest_framework.test import APIClient

    from apps.accounts.tokens import create_token
    from apps.core import registry
    from tests.gateway.instrument import Instrument
    from tests.laboratory import Lab

    lab = Lab()
    lab.approved("moisture")
    lab.approved("compaction")
    lab.submitted("moisture")
    lay_a_road_and_misname_a_standard(lab)
    for kind in registry.kinds():
        lab.filled(kind.slug)
    lab.equipment("CAN-2", calibrated_days_ago=10)
    Instrument(lab, "CAN-1", "balance").send()
    token = create_token(lab.supervisor, "released")[1]
    api = APIClient(headers={"Authorization": f"Bearer {token}", "Accept-Language": "en"})
    first = api.post("/api/v1/samples/", REQUEST, headers={"Idempotency-Key": "released"}).json()
    paths = [f"{name}/{row['id']}/" for name in LISTS for row in api.get(f"/api/v1/{name}/").json()["results"]]
    records = {path: api.get(f"/api/v1/{path}").json() for path in paths}
    connection.close()
    return {"token": token, "first_answer": first, "records": records}


def main(target):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        os.environ.update(
            LABDAT_DATA=str(folder / "data"), LABDAT_HOSTS="testserver", DJANGO_SETTINGS_MODULE="labsite.settings"
        )
        sys.path.insert(0, str(Path.cwd()))
        django.setup()
        from django.core.management import call_command
        from django.db import connection

        call_command("migrate", verbosity=0)
        (folder / "said.json").write_text(json.dumps(work()))
        call_command("backup", folder / "backup.zip")
        connection.close()
        with tarfile.open(target, "w:xz") as archive:
            for name in ("data", "backup.zip", "said.json"):
                archive.add(folder / name, name)


if __name__ == "__main__":
    main(sys.argv[1])
