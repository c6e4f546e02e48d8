"""Every type of column comes back from a backup as it went in."""

import json
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection, models

from apps.core.columns import ReadingField
from apps.operations.archive import reading, values, writing

EXAMPLES = {
    models.CharField(): "Mố M1\n",
    models.TextField(): "Đất\r\n",
    models.IntegerField(): 2**40,
    models.BooleanField(): False,
    models.FloatField(): 0.1 + 0.2,
    models.DecimalField(max_digits=9, decimal_places=2): Decimal("1.20"),
    ReadingField(): Decimal("1.20"),
    models.DateField(): date(2027, 1, 3),
    models.DateTimeField(): datetime(2027, 1, 3, 8, 30, 1, 123456, UTC),
    models.TimeField(): time(8, 30, 1, 123456),
    models.DurationField(): timedelta(days=-2, microseconds=7),
    models.UUIDField(): UUID(int=7),
    models.BinaryField(): b"\x00\xff",
    models.GenericIPAddressField(): "192.0.2.1",
    models.FileField(): "a/b.pdf",
    models.JSONField(): {"a": [1, None, "08:30"]},
}


def test_every_type_of_column_comes_back_as_it_was(db):
    columns = [field for model in apps.get_models(include_auto_created=True) for field in model._meta.fields]
    cases, examples = list(EXAMPLES.items()), {type(each): value for each, value in EXAMPLES.items()}
    for column in columns:
        field = column
        while field.is_relation:
            field = field.target_field
        nearest = next((each for each in type(field).__mro__ if each in examples), None)
        assert nearest, f"Show that a backup keeps {column}, a {type(field).__name__}."
        cases.append((column, examples[nearest]))

    def comparable(value):
        return getattr(value, "obj", value) if type(value).__module__.startswith("psycopg") else value

    for field, example in cases:
        for value in (example, None) if field.null else (example,):
            [[restored]] = reading._rows([field], iter([json.dumps([value], default=values.as_text)]))
            assert comparable(restored) == comparable(field.get_db_prep_save(value, connection)), field


def test_a_value_that_cannot_be_written_leaves_no_backup(lab, monkeypatch, tmp_path):
    monkeypatch.setattr(writing, "by_key", lambda *query: [(7, 1j)])
    (folder := tmp_path / "out").mkdir()
    with pytest.raises(CommandError, match=r"Row 7 of .* cannot be backed up: .* complex"):
        call_command("backup", folder / "backup.zip")
    assert not list(folder.iterdir())
