"""Everything that a report prints about a sheet, as JSON that later edits cannot reach."""

from typing import Any

from django.conf import settings
from django.utils import translation

from apps.accounts.models import Laboratory
from apps.core.fields import canonical
from apps.sheets.worksheet import Worksheet


def _values(record: object, *names: str) -> dict[str, str]:
    return {name: "" if (value := getattr(record, name)) is None else canonical(value) for name in names}


def take_snapshot(worksheet: Worksheet) -> dict[str, Any]:
    sheet, sample = worksheet.sheet, worksheet.sheet.sample
    with translation.override(settings.LANGUAGE_CODE):
        sample_values = _values(
            sample,
            *("number", "mark", "request", "material", "source", "place", "condition"),
            *("sampled_on", "sampled_by", "sampler_name", "received_on"),
        )
    return {
        "kind": sheet.kind,
        "standard": Laboratory.current().designation_of(sheet.spec.standard),
        "client": _values(sample.project.client, "name", "address"),
        "project": _values(sample.project, "name", "contract", "location"),
        "work_item": str(sample.work_item or ""),
        "sample": sample_values,
        "cells": worksheet.cells,
        "outcome": sheet.outcome,
        "testers": [str(user) for user in sheet.contributors.all()],
        "approver": str(sheet.approved_by or ""),
    }
