"""The table `points`: a row for each point of a field density sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core import registry
from apps.core.bulk import id_batches
from apps.core.guard_band import CONDITIONAL
from apps.exchange.exports.result_tables.selection import Selection
from apps.exchange.exports.result_tables.tests_made import TestMade, chainage_columns, heading, line_of, read_tests
from apps.layers import spots
from apps.layers.calculation import rules
from apps.layers.calculation.retests import Spot, failures_among, places_among
from apps.layers.field_sheets import KIND
from apps.methods.compaction.models import FieldDensityTest, FieldPoint
from apps.samples.models import Layer, Sample
from apps.sheets.models import COMPLETED, Sheet, Status

_SHEETS_AT_ONCE = 200
_ALONG_ROAD = ("work_item", "layer__place_key", "layer__from_m", "layer__number", "id")
_MEASURED = ("hole_cm3", "wet_density_g_cm3", "moisture_pct", "dry_density_g_cm3", "oversize_pct")
_REFERENCE = ("method", "optimum_moisture_pct", "max_dry_density_g_cm3")


class _Turn(NamedTuple):
    """A point's part among the tests of its layer."""

    spot: Spot
    is_retest: bool = False
    last_retest: Spot | None = None
    is_allowed: bool = False  # it falls short, but within the contract's allowance


def rows(selection: Selection) -> Iterator[list[Any]]:
    sheets = selection.sheets().filter(kind_slug=KIND)
    has_uncertainty = sheets.filter(snapshot__has_key="uncertainty").exists()
    yield _headings(selection) + [heading("K, U (k = 2)", "%")] * has_uncertainty
    writer = _Writer(selection, has_uncertainty)
    if selection.tested_to:  # no point is older than its sheet
        sheets = sheets.filter(tested_on__lte=selection.tested_to)
    for ids in id_batches(sheets.order_by(*(f"sample__{name}" for name in _ALONG_ROAD), "pk"), _SHEETS_AT_ONCE):
        yield from writer.rows([test for test in read_tests(ids) if selection.has_source(test.sample["source"])])


def _headings(selection: Selection) -> list[Any]:
    schema = registry.get(KIND).schema
    fields = [*(schema.results[f"points.*.{name}"] for name in _MEASURED), *map(schema.inputs.__getitem__, _REFERENCE)]
    return [
        *map(
            heading,
            (_("Project"), _("Work item"), _("place"), _("Road or ramp"), _("Layer"), _("Point"), _("Chainage")),
        ),
        heading(_("Chainage"), "m"),
        *map(heading, (_("Offset"), _("Date tested"), _("Source of material"), _("Material"))),
        *(heading(field.label, field.unit) for field in fields),
        heading(_("Corrected maximum dry density"), "g/cm³"),
        heading(_("Dry density without the oversize"), "g/cm³"),
        *(heading("K", "%"), heading(_("Required K"), "%"), heading(_("Verdict")), heading(_("Retest"))),
        *(heading(_("K of its last retest"), "%"), heading(_("Counts"))),
        *map(heading, (_("Sample"), _("Report no."), _("Revision"), _("Remarks"))),
        *selection.last_columns(heading(_("Station")), heading(_("Status"))),
    ]


class _Writer:
    """Makes the rows of a batch of sheets. It translates its words once."""

    def __init__(self, selection: Selection, has_uncertainty: bool) -> None:
        self.selection, self.has_uncertainty, self.answers = selection, has_uncertainty, (_("No"), _("Yes"))
        verdicts = registry.get(KIND).schema.results["points.*.verdict"].options
        self.verdicts = {name: str(label) for name, label in verdicts.items()}

    def rows(self, tests: Sequence[TestMade]) -> Iterator[list[Any]]:
        ids, turns, points = [test.pk for test in tests], _turns(tests), defaultdict(list)
        stored: Any = FieldPoint.objects.filter(parent__in=ids).order_by("parent_id", "position")
        for sheet, *point in stored.values_list(
            "parent", "position", "chainage", "offset", "layer", "day", "excluded_because"
        ):
            points[sheet].append(point)
        cells = FieldDensityTest.objects.filter(pk__in=ids).values_list(
            "pk", "correction", "required_k_pct", *_REFERENCE
        )
        references = {pk: values for pk, *values in cells}
        for test in tests:
            if test.pk in points:
                yield from self._of_sheet(test, points[test.pk], references[test.pk], turns[test.pk])

    def _of_sheet(
        self, test: TestMade, points: list[Any], cells: list[Any], turns: dict[int, _Turn]
    ) -> Iterator[list[Any]]:
        selection, site, reported, (correction, required, *reference) = self.selection, test.site, test.reported, cells
        line = line_of(site.place)
        last = selection.last_columns(test.station, str(Status(test.status).label))
        usual_m, of_sheet = site.place.from_m if site.place.from_m == site.place.to_m else None, test.remarks()
        for index, chainage_m, offset, layer, own_day, left_out_because in points:
            at_m, day = usual_m if chainage_m is None else chainage_m, own_day or test.tested_on
            if not (selection.has_day(day) and selection.has_place(site.place, site.position, at_m)):
                continue
            path, turn, chainage = f"points.{index}.", turns.get(index + 1), chainage_columns(at_m)
            *measured, corrected, k_pct = (
                Decimal(text) if (text := reported.get(path + name)) else None
                for name in (*_MEASURED, "corrected_density_g_cm3", "k_pct")
            )
            verdict, retest = reported.get(path + "verdict", ""), turn.last_retest if turn else None
            remarks = [*of_sheet, *filter(None, [left_out_because or _remark(test, verdict, turn)])]
            if path + "borrowed_share" in reported:
                remarks.append(_("The share is the laboratory test's"))
            yield [
                *(test.project, test.work_item, site.text or chainage[0], line),
                site.layer_number or (int(layer) if layer.isascii() and layer.isdigit() else layer),
                *(index + 1, *chainage, offset, day, test.sample["source"], test.sample["material"]),
                *measured,
                *reference,
                *((None, corrected) if correction == "second" else (corrected, None)),
                *(k_pct, required, self.verdicts.get(verdict), self.answers[turn.is_retest] if turn else None),
                *(retest.k_pct if retest else None, self.answers[turn is not None and retest is None]),
                *(test.sample_number, test.report.number, test.report.revision, "; ".join(remarks)),
                *last,
                *[Decimal(text) if (text := test.expanded.get(path + "k_pct")) else None] * self.has_uncertainty,
            ]


def _remark(test: TestMade, verdict: str, turn: _Turn | None) -> str:
    """Return what a point's layer makes of it, where its own verdict does not say."""
    if turn is None:
        return _("It does not count for its layer") if verdict and test.status in COMPLETED else ""
    if turn.is_allowed:
        return _("Short, but allowed")
    if verdict == "short" and not turn.last_retest:
        return _("The contract's allowance does not cover it")
    is_overtaken = (verdict == "pass" and not turn.spot.passed) or (
        verdict in CONDITIONAL and verdict != turn.spot.conditional
    )
    return _("The work item now asks for a higher K") if is_overtaken else ""


def _turns(tests: Sequence[TestMade]) -> defaultdict[int, dict[int, _Turn]]:
    """Return the points that count, by sheet and number. Retests are sought in a layer, or else in a sample."""
    layers, alone = {test.layer_id for test in tests} - {None}, {test.sample_id for test in tests if not test.layer_id}
    samples = Sample.objects.filter(Q(layer__in=layers) | Q(pk__in=alone))
    groups = defaultdict[Layer | str, list[Spot]](list)
    for sheet in spots.completed(Sheet.objects.filter(sample__in=samples, kind_slug=KIND)):
        for spot in sheet.spots:
            groups[sheet.layer or spot.sample].append(spot)
    turns = defaultdict[int, dict[int, _Turn]](dict)
    for layer, own in groups.items():
        extent = spots.extent_of(layer) if isinstance(layer, Layer) else None
        failures = rules.failures(own, extent) if extent else failures_among(own)
        allowed = {each.latest for each in failures if each.is_allowed}
        for place in places_among(rules.counted(own, extent) if extent else own):
            for spot in place:
                last = None if spot is place[-1] else place[-1]
                turns[spot.sheet][spot.number] = _Turn(spot, spot is not place[0], last, spot in allowed)
    return turns
