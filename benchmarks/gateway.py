"""A batch of 1,000 readings through the whole of Django, against the database storing the same rows."""

import json
from datetime import timedelta
from pathlib import Path
from statistics import median
from uuid import uuid4

from django.db import connection, transaction
from django.test import Client
from django.utils import timezone

from apps.gateway.models import Reading
from benchmarks import laboratory
from benchmarks.measuring import judge_ratio, seconds

ROUNDS = 21


def run(folder: Path) -> None:
    with laboratory.scratch_database(folder):
        _device, token = laboratory.Bench().balance()
        client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
        own, bare = zip(*((_post(client), _insert_again()) for _round in range(ROUNDS)), strict=True)
        assert Reading.objects.filter(outcome="inbox").count() == 2000 * ROUNDS
        judge_ratio(f"1,000 readings on {connection.vendor}, against executemany", median(own), median(bare), 5)


def _post(client: Client) -> float:
    start = timezone.localtime() - timedelta(hours=1)
    readings = [
        {
            "id": uuid4().hex,
            "taken_at": (start + timedelta(seconds=step)).isoformat(),
            "value": f"{15 + step / 100:.2f}",
            "unit": "g",
            "stable": True,
        }
        for step in range(1000)
    ]
    body = json.dumps({"readings": readings})
    return seconds(lambda: client.post("/api/v1/gateway/readings/batch/", body, "application/json"))


def _insert_again() -> float:
    """The rows just stored, under new ids, through the driver alone."""
    names = [field.column or "" for field in Reading._meta.fields if field.name not in ("id", "uid")]
    table, columns = Reading._meta.db_table, ", ".join(names)
    is_sqlite = connection.vendor == "sqlite"
    as_stored = ", ".join(f"+{name}" if is_sqlite else name for name in names)  # so that SQLite's dates stay text
    cursor = connection.connection.cursor()
    rows = [
        (uuid4().hex, *row) for row in cursor.execute(f"SELECT {as_stored} FROM {table} ORDER BY id DESC LIMIT 1000")
    ]
    slots = ", ".join(["?" if is_sqlite else "%s"] * (len(names) + 1))
    insert = transaction.atomic(
        lambda: cursor.executemany(f"INSERT INTO {table} (uid, {columns}) VALUES ({slots})", rows)
    )
    return seconds(insert)
