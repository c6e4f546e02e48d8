"""A revision of a method as a `Kind`, which the rest of LabDat treats like any other."""

from decimal import ROUND_HALF_UP
from typing import Any

from apps.core.cells import nest
from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.kinds import (
    Calculator,
    Example,
    Examples,
    Importing,
    InPlace,
    Instruments,
    Kind,
    Reporting,
    Storage,
    Worked,
)
from apps.core.standards import Standard, Standards
from apps.own_methods import typed
from apps.own_methods.calculation import calculating
from apps.own_methods.calculation.rows import checks_of
from apps.own_methods.charts import charts_of
from apps.own_methods.models import Readings, Revision
from apps.own_methods.schema import in_either_language, schema_of
from apps.sheets.snapshot import digest_of


def _comparing(revision: Revision) -> Comparing:
    """Return when a method's tests compare: in every choice, and in all that gives their numbers a meaning."""
    definition = revision.definition
    choices = [each.name for each in definition.inputs if each.options and not each.is_per_specimen]
    quantities = sorted(
        (each.name, each.unit, each.is_percent, [str(cell) for cell in each.cells])
        for each in (*definition.inputs, *definition.results)
        if not each.is_text
    )
    return Comparing(conditions=choices, calculation=digest_of([revision.program_json, quantities]))


def kind_of(revision: Revision) -> Kind:
    definition, slug, proofs = revision.definition, revision.method.slug, revision.proofs
    calculator = calculating.Calculator(definition, revision.program, proofs)
    kind = Kind(
        slug=slug,
        key=revision.key,
        version=revision.number,
        title=in_either_language(definition.title, definition.title_en),
        schema=schema_of(definition, may_leave_out=calculator.flow.may_leave_out),
        headline=[each.name for each in definition.results if each.is_headline],
        charts=charts_of(definition),
        offer=Offer(Family.FIELD if definition.is_in_place else Family.OWN),
        in_place=InPlace() if definition.is_in_place else None,
        standards=Standards(Standard(slug, definition.standard, ROUND_HALF_UP, is_edition_read=False)),
        calculator=Calculator(
            dict[str, Any],
            calculator.validate,
            calculator.calculate,
            list(checks_of(definition).values()),
            unrounded=calculator.unrounded,
        ),
        comparing=_comparing(revision),
        storage=Storage(Readings, is_one_column=True),
        reporting=Reporting("own_methods/report.html"),
        examples=Examples(
            [Example("", nest(each.readings)) for each in proofs],
            [Worked(each.name, nest(each.readings), each.results) for each in proofs],
        ),
        importing=Importing(also_stated=[each.name for each in definition.results if not each.is_per_specimen]),
        instruments=Instruments(equipment=definition.equipment, is_each_needed=True),
    )
    return typed.adapt(kind, definition)
