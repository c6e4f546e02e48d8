"""Everything that a report prints about a sheet, as JSON that later edits cannot reach."""

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from hashlib import sha256
from typing import Any

from django.conf import settings
from django.utils import translation

from apps.accounts.models import Laboratory, Station, Typeface
from apps.core.chainage import parse_chainage
from apps.core.fields import canonical
from apps.core.findings import Severity
from apps.core.i18n import in_every_language
from apps.samples.models import Project, Sample
from apps.sheets import signals
from apps.sheets.comparing.repeats import repeats_of
from apps.sheets.issued import issued_reports
from apps.sheets.models import Sheet, Status
from apps.sheets.worksheet import Worksheet


def _values(record: object, *names: str) -> dict[str, str]:
    return {name: "" if (value := getattr(record, name)) is None else canonical(value) for name in names}


def letterhead_of(laboratory: Laboratory, kind: str) -> dict[str, Any]:
    """Return what the reports of `kind` print of the laboratory."""
    names = ("organisation", "name", "code", "address", "phone", "email", "place", "head", "logo", "is_demo")
    optional = {name: getattr(laboratory, name) for name in ("director", "signature_boxes", "footer")}
    optional |= {"form_code": laboratory.form_code_of(kind), "is_sans": laboratory.typeface == Typeface.SANS}
    if station := laboratory.station:
        optional |= {"station": station.name, "decision": station.decision, "is_stations_head": bool(station.head)}
    return (
        {name: getattr(laboratory, name) for name in names}
        | {"site_url": laboratory.public_url}
        | _without_blanks(optional)
    )


def _without_blanks(values: Mapping[str, Any]) -> dict[str, Any]:
    """Drop the blank values, so that a laboratory's snapshots stay as an earlier release took them."""
    return {name: value for name, value in values.items() if value}


def addressee_of(project: Project) -> dict[str, Any]:
    """Return the client and the project that a report is for. A combined report prints them once."""
    parties = _without_blanks(
        _values(project, "owner", "contractor", "consultant") | {"co_signers": project.co_signers}
    )
    return {
        "client": _values(project.client, "name", "address"),
        "project": _values(project, "name", "contract", "location") | parties,
    }


def take_snapshot(worksheet: Worksheet) -> dict[str, Any]:
    sheet, links = worksheet.sheet, worksheet.links
    kind, laboratory = sheet.kind, Laboratory.current()
    further = [laboratory.designation_of(each) for each in kind.standards.further_for(worksheet.cells)]
    with translation.override(settings.LANGUAGE_CODE):
        added: list[Any] = signals.snapshot_requested.send(type(sheet), sheet=sheet)
        return {
            "kind": sheet.kind_slug,
            **_without_blanks({"kind_key": sheet.kind_key, "is_compiled": bool(kind.compiled)}),
            **_without_blanks({"subcontractor": worksheet.cells.get(kind.reporting.subcontractor)}),
            "standard": laboratory.designation_of(kind.standards.followed_by(worksheet.cells)),
            **_without_blanks({"tested_at": _places_of(worksheet, laboratory)}),
            **({"further_standards": further} if further else {}),
            **{name: value for _receiver, entries in added for name, value in entries.items()},
            **(_of_sample(sheet.sample) if sheet.sample else {"sample": {}}),
            "calibrates": sheet.calibrates and _values(sheet.calibrates, "code", "name", "make", "serial"),
            "equipment": [
                _values(item, "code", "title", "category", "calibrated_on")
                for item in links.equipment
                if not item.is_tin
            ],
            "sources": {
                path: _of_source(source)
                | ({"subject": ""} if _is_borrowed(source, sheet) else {})
                | _without_blanks({"has_deviations": kind.calculator.is_summary and _has_deviations(source)})
                | _without_blanks({"subcontractor": (source.snapshot or {}).get("subcontractor")})
                for path, source in links.sources.items()
            },
            "repeats": [
                {"within": each.within, "clause": each.clause, "message": in_every_language(each.message)}
                for repeat in repeats_of(sheet)
                if repeat.other.status == Status.APPROVED
                for each in repeat.agreements
            ],
            "files": [
                {"name": each["name"], "sha256": each["sha256"]} for each in sheet.origins.values() if "sha256" in each
            ],
            "cells": worksheet.cells,
            "outcome": sheet.outcome,
            "calculated_with": sheet.calculated_with,
            "testers": [str(user) for user in sheet.contributors.all()],
            "approver": str(sheet.approved_by or ""),
        }


def _places_of(worksheet: Worksheet, laboratory: Laboratory) -> list[dict[str, str]]:
    """Return where the test was made, or for a summary where its tests were. The main office has no name."""
    sheet = worksheet.sheet
    if not (sheet.station_id or Station.objects.exists()) or worksheet.cells.get(sheet.kind.reporting.subcontractor):
        return []
    if not (sheet.kind.calculator.is_summary or sheet.kind.compiled):
        return [{"name": str(sheet.station or ""), "address": laboratory.at(sheet.station).address}]
    compiled = sheet.kind.compiled
    cited = Sheet.objects.filter(pk__in=compiled.cites(sheet.outcome["results"])) if compiled else sheet.sources
    tests = cited.order_by("pk").values_list("snapshot__tested_at", "snapshot__subcontractor")
    main_office = [{"name": "", "address": laboratory.address}]  # of those approved before there were stations
    places = (place for then, elsewhere in tests if not elsewhere for place in then or main_office)
    return list({place["name"]: place for place in places}.values())


def digest_of(document: object) -> str:
    """Return a SHA-256 that is the same on both engines, though PostgreSQL reorders keys and respells numbers."""
    respelt = json.loads(json.dumps(document), parse_int=float, parse_float=lambda text: float(text) + 0.0)
    return sha256(json.dumps(respelt, sort_keys=True).encode()).hexdigest()


def _of_sample(sample: Sample) -> dict[str, Any]:
    return {
        **addressee_of(sample.project),
        "work_item": str(sample.work_item or ""),
        "sample": _values(
            sample,
            *("number", "mark", "request", "material", "source", "place", "condition"),
            *("sampled_on", "sampled_by", "sampler_name", "received_on", "borehole", "depth_from_m", "depth_to_m"),
        )
        | _without_blanks({"witness": sample.witness}),
        **(_of_origins(sample) if sample.origins else {}),
        "soil": {
            **_values(sample, "classification", "specific_gravity", "max_size_mm"),
            **_values(sample, "liquid_limit_pct", "plastic_limit_pct", "plasticity_index"),
            "is_non_plastic": sample.is_non_plastic,
            "grading": [[canonical(size), canonical(passing)] for size, passing in sample.grading],
        },
    }


def _of_origins(sample: Sample) -> dict[str, Any]:
    """Return the reports that gave the sample's index properties, and the properties that were typed."""
    sources = Sheet.objects.filter(pk__in=sample.origins.values()).order_by("pk")
    typed = [name for name in sample.properties if name not in sample.origins]
    return {"soil_origins": {"reports": list(map(_of_source, sources)), "typed": typed}}


def road_position(sample: Mapping[str, str]) -> tuple[Decimal | None, str]:
    """Return the chainage and the position that a snapshot's `place` starts with.

    >>> road_position({"place": "Km 2+040,5 Trái, 2 m, HK1, 2,5–3 m", "borehole": "HK1", "depth_to_m": "3"})
    (Decimal('2040.5'), 'Trái, 2 m')
    """
    place = sample["place"]
    if sample.get("depth_from_m") or sample.get("depth_to_m"):
        place = place.rpartition(", ")[0]
    if sample["borehole"]:
        place = place.removesuffix(sample["borehole"]).removesuffix(", ")
    if found := re.fullmatch(r"(Km \d+\+\d{3}(?:,\d+)?)(?: (.*))?", place, re.DOTALL):
        return parse_chainage(found[1]), found[2] or ""
    return None, place


def _is_borrowed(source: Sheet, sheet: Sheet) -> bool:
    """Whether `source` is a test of another project's sample, which a report cites by its number alone."""
    return source.sample_id not in (None, sheet.sample_id) and source.project != sheet.project


def _has_deviations(source: Sheet) -> bool:
    return any(each["severity"] == Severity.DEVIATION for each in source.outcome["findings"])


def _of_source(source: Sheet) -> dict[str, Any]:
    report: Any = issued_reports(source)
    return {"sheet": source.pk, "subject": source.subject_code, "report": report.number, "revision": report.revision}
