"""A material's names and its verdict, from the results of its tests."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from apps.core.findings import Calculation, Finding, Severity
from apps.core.fitting import trace
from apps.core.messages import phrase as _
from apps.grading.calculation.curve import envelope_traces, is_guessed
from apps.material.calculation import classes, judging
from apps.material.calculation.classes import MissingError, Soil
from apps.material.calculation.judging import Check
from apps.material.calculation.readings import Readings

_Name = TypeVar("_Name")


@dataclass(frozen=True)
class Results:
    aashto_group: str | None
    group_index: Decimal | None
    uscs_symbol: str | None
    tcvn_name: str | None
    checks: list[Check]
    verdict: str | None
    # For each name that is withheld, the value that it lacks.
    aashto_lacks: str | None
    uscs_lacks: str | None
    tcvn_lacks: str | None


def _named(rule: Callable[[Soil], _Name], soil: Soil) -> tuple[_Name | None, str | None]:
    try:
        return rule(soil), None
    except MissingError as error:
        return None, error.args[0]


def calculate(readings: Readings) -> Calculation[Results]:
    values = readings.values
    for prefix in ("", "cone_"):
        liquid, plastic = (values.get(f"{prefix}{name}_limit_pct") for name in ("liquid", "plastic"))
        if liquid is not None and plastic is not None:
            values.setdefault(f"{prefix}plasticity_index", max(liquid - plastic, Decimal(0)))
    guessed = [name for name, (size, _share) in readings.named_sieves.items() if is_guessed(readings.grading, size)]
    soil = Soil(values := {name: value for name, value in values.items() if name not in guessed})
    (group, group_lacks), (index, index_lacks) = _named(classes.aashto_group, soil), _named(classes.group_index, soil)
    (symbol, symbol_lacks), (name, name_lacks) = _named(classes.uscs_symbol, soil), _named(classes.tcvn_name, soil)

    judged = values | ({} if index is None else {"group_index": index})
    if readings.required_k_pct not in (None, readings.cbr_k_pct):
        judged.pop("cbr_at_required_pct", None)
    if _is_on_another_density(readings):
        judged = {name: value for name, value in judged.items() if not name.startswith("cbr_at_")}
    checks = [
        judging.of_requirement(each, judged, readings.grading) for each in readings.requirements if each and each.result
    ]
    checks += [judging.of_band(each, readings.grading) for each in readings.envelope if each]
    checks += [judging.of_group(group, readings.groups)] if readings.groups else []

    results = Results(
        group,
        index,
        symbol,
        name,
        checks,
        judging.verdict_of(checks),
        group_lacks or index_lacks,
        symbol_lacks,
        name_lacks,
    )
    liquid, plasticity = values.get("liquid_limit_pct"), values.get("plasticity_index")
    traces = {
        "curve": trace(readings.grading),
        "plasticity": trace([(liquid, plasticity)] if liquid and plasticity else []),
        **envelope_traces(readings.envelope),
    }
    return Calculation(results, list(_findings(readings, results)), traces=traces)


def _is_on_another_density(readings: Readings) -> bool:
    reference, own = readings.cbr_density_g_cm3, readings.max_dry_density_g_cm3
    return bool(reference and own and reference != own)


def _findings(readings: Readings, results: Results) -> Iterator[Finding]:
    if not readings.values.keys() - {"required_k_pct"}:
        message = _("The sample has no results yet. They arrive here as its tests are approved.")
        yield Finding("no_results", Severity.ERROR, "", message)
        return
    for system, lacks in (
        ("AASHTO M 145", results.aashto_lacks),
        ("USCS", results.uscs_lacks),
        ("TCVN 9362", results.tcvn_lacks),
    ):
        if lacks:
            message = _("There is no name by %(system)s, since this value is missing.", system=system)
            yield Finding("not_classified", Severity.NOTE, "", message, lacks)
    if missing := sum(each.verdict == judging.MISSING for each in results.checks):
        message = _(
            "Results that the specification needs are missing (%(count)s), so the material cannot pass. "
            "Have those tests approved first.",
            count=missing,
        )
        yield Finding("results_missing", Severity.DEVIATION, "", message)
    if readings.cbr_at_required_pct and readings.required_k_pct not in (None, readings.cbr_k_pct):
        message = _(
            "The CBR test was read at another K than the %(k)s %% now required. Amend it.", k=readings.required_k_pct
        )
        yield Finding("cbr_at_another_k", Severity.DEVIATION, "", message, "cbr_at_required_pct")
    if _is_on_another_density(readings):
        message = _(
            "The CBR test rests on a maximum dry density of %(reference)s g/cm³, "
            "and the compaction test gives %(own)s. Its ratios are not judged until the two agree.",
            reference=readings.cbr_density_g_cm3,
            own=readings.max_dry_density_g_cm3,
        )
        yield Finding("cbr_on_another_density", Severity.DEVIATION, "", message, "cbr_density_g_cm3")
