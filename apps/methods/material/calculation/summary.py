"""A material's names and its verdict, from the results of its tests."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal
from typing import TypeVar

from apps.arithmetic.fitting import trace
from apps.core.checks import Check
from apps.core.conditions import split_conditions
from apps.core.findings import Calculation, Finding, Problem, Severity, blanks
from apps.core.guard_band import GuardBand
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.methods.atterberg.calculation.limits import index_problems
from apps.methods.grading.calculation.curve import envelope_traces, is_guessed, share_problems
from apps.methods.material.calculation import classes, cobbles, judging
from apps.methods.material.calculation.classes import MissingError, Soil
from apps.methods.material.calculation.group_name import group_name
from apps.methods.material.calculation.readings import Readings

PRODUCT_PLACES = 1

_Name = TypeVar("_Name")

SAME_DENSITY = Check(
    "cbr_on_another_density",
    _("that the CBR rests on this compaction test"),
    "",
    fails_with={"cbr_density_g_cm3": "1.95", "requirements.0.result": "swell_pct", "requirements.0.most": "3"},
)
REFERENCE = Check(
    "unsuitable_reference",
    _("the method of the compaction test"),
    "",
    fails_with={"compaction_method": "I-A", "requirements.0.result": "swell_pct", "requirements.0.most": "3"},
)
CHECKS = (cobbles.CHECK, SAME_DENSITY, REFERENCE)

_MOULD = re.compile(r"\bI{0,2}([A-D])\b(?!\s*\d)")  # the letter in "II-D", "IID" or "T 180, method D"


@dataclass(frozen=True)
class Results:
    aashto_group: str | None
    group_index: Decimal | None
    uscs_symbol: str | None
    uscs_name: str | None
    tcvn_name: str | None
    plasticity_product: Decimal | None
    checks: list[judging.Judgement]
    others: list[judging.Judgement | None]  # the checks of results named `KIND.RESULT` again, row by row
    verdict: str | None
    # For each name that is withheld, the value that it lacks.
    aashto_lacks: str | None
    uscs_lacks: str | None
    tcvn_lacks: str | None


def _name_or_missing(rule: Callable[[Soil], _Name], soil: Soil) -> tuple[_Name | None, str | None]:
    try:
        return rule(soil), None
    except MissingError as error:
        return None, error.args[0]


def validate(readings: Readings) -> Iterator[Problem]:
    yield from share_problems(readings.values)
    yield from cobbles.problems(readings)
    for prefix in ("", "cone_"):
        yield from index_problems(readings.values, prefix)
    for table, names in (("curve", ("size_mm", "passing_pct")), ("envelope", ("size_mm",))):
        for at, row in enumerate(getattr(readings, table)):
            if row:
                yield from blanks(row, f"{table}.{at}", *names)


def _known_values(readings: Readings) -> dict[str, Decimal]:
    """Return the whole sample's values, with those that follow from them, and without shares in a wide gap."""
    guessed = [name for name, (size, _share) in readings.named_sieves.items() if is_guessed(readings.grading, size)]
    values = {name: value for name, value in readings.values.items() if name not in guessed}
    for prefix in ("", "cone_"):
        liquid, plastic = (values.get(f"{prefix}{name}_limit_pct") for name in ("liquid", "plastic"))
        if liquid is not None and plastic is not None:
            values.setdefault(f"{prefix}plasticity_index", max(liquid - plastic, Decimal(0)))
    if (share := cobbles.passing_pct(readings)) is not None:
        values[cobbles.SHARE] = share
    index, fines = values.get(classes.INDEX), values.get(classes.FINES)
    if index == 0 or (index and fines is not None):
        values["plasticity_product"] = rounded(index * (fines or 0), PRODUCT_PLACES, ROUND_HALF_EVEN)
    return values


def calculate(readings: Readings, band: GuardBand | None = None) -> Calculation[Results]:
    values = _known_values(readings)
    part = Soil(cobbles.set_aside(values, readings.grading))

    def classify_part(rule: Callable[[Soil], _Name]) -> tuple[_Name | None, str | None]:
        return (None, cobbles.SHARE) if cobbles.are_unmeasured(readings) else _name_or_missing(rule, part)

    (group, group_lacks), (index, index_lacks) = classify_part(classes.aashto_group), classify_part(classes.group_index)
    (symbol, _lacks), (uscs_name, uscs_lacks) = classify_part(classes.uscs_symbol), classify_part(group_name)
    name, name_lacks = _name_or_missing(classes.tcvn_name, Soil(values))

    judged = values | ({} if index is None else {"group_index": index})
    if readings.required_k_pct not in (None, readings.cbr_k_pct):
        judged.pop("cbr_at_required_pct", None)
    if _is_on_another_density(readings):
        judged = {name: value for name, value in judged.items() if not name.startswith("cbr_at_")}
    checks = [
        judging.judge_requirement(each, judged, readings.grading)
        for each in readings.requirements
        if each and each.result
    ]
    others = [judging.judge_other(each) if each and each.result else None for each in readings.others]
    checks += filter(None, others)
    checks += [judging.judge_band(each, readings.grading) for each in readings.envelope if each]
    checks += [judging.judge_group(group, readings.groups)] if readings.groups else []
    of_band: list[Finding] = []
    if band:
        paths = [f"checks.{index}.found" for index in range(len(checks))]
        again = {id(each): judging.guarded(each, path, band) for each, path in zip(checks, paths, strict=True)}
        checks, others = list(again.values()), [each and again[id(each)] for each in others]
        of_band += band.findings(zip(paths, (each.verdict for each in checks), strict=True))

    results = Results(
        group,
        index,
        symbol,
        uscs_name,
        name,
        values.get("plasticity_product"),
        checks,
        others,
        judging.verdict_of(checks),
        group_lacks or index_lacks,
        uscs_lacks,
        name_lacks,
    )
    liquid, plasticity = values.get("liquid_limit_pct"), values.get("plasticity_index")
    traces = {
        "curve": trace(readings.grading),
        "plasticity": trace([(liquid, plasticity)] if liquid and plasticity else []),
        **envelope_traces(readings.envelope),
    }
    return Calculation(results, [*_findings(readings, results), *of_band], traces=traces)


def _is_on_another_density(readings: Readings) -> bool:
    reference, own = readings.cbr_density_g_cm3, readings.max_dry_density_g_cm3
    return bool(reference and own and reference != own)


def _findings(readings: Readings, results: Results) -> Iterator[Finding]:
    yield from _untested_stresses(readings)
    yield from _model_findings(readings, results)
    has_soil_tests = bool(readings.values.keys() - {"required_k_pct"})
    if not (has_soil_tests or any(each and each.found is not None for each in readings.others)):
        message = _("The sample has no results yet. They arrive here as its tests are approved.")
        yield Finding("no_results", Severity.ERROR, "", message)
        return
    if has_soil_tests:
        yield from cobbles.findings(readings)
    else:
        yield cobbles.CHECK.not_applicable(_("The summary has no result that classifies a soil."))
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
    if readings.cbr_at_required_pct is not None and readings.required_k_pct not in (None, readings.cbr_k_pct):
        message = _(
            "The CBR test was read at another K than the %(k)s %% now required. Amend it.", k=readings.required_k_pct
        )
        yield Finding("cbr_at_another_k", Severity.DEVIATION, "", message, "cbr_at_required_pct")
    if any(name.startswith("cbr_at_") for name in readings.values):
        yield from _density_findings(readings)
        yield from _reference_findings(readings)
    else:
        yield from (check.not_applicable(_("The summary reports no CBR.")) for check in (SAME_DENSITY, REFERENCE))


def _untested_stresses(readings: Readings) -> Iterator[Finding]:
    for index, row in enumerate(readings.others):
        if row and row.source and row.found is None and split_conditions(row.result)[1]:
            message = _(
                "The approved T 307 test gives no modulus at a limit's stresses, "
                "since they lie outside those tested, or it has no constants."
            )
            yield Finding("stresses_not_tested", Severity.NOTE, "", message, f"others.{index}.found")
            return


def _model_findings(readings: Readings, results: Results) -> Iterator[Finding]:
    for index, (row, check) in enumerate(zip(readings.others, results.others, strict=True)):
        if not (row and check):
            continue
        if check.found != row.found:
            message = _(
                "The specimen measured %(measured)s MPa at about a limit's stresses, which breaks that limit. "
                "That value is judged in place of the model's.",
                measured=row.measured,
            )
            yield Finding("measured_breaks_limit", Severity.DEVIATION, "", message, f"others.{index}.found")
        if row.poor_fit is not None and row.found is not None:
            message = _(
                "Mr is read from a model that fits poorly (R² is %(r)s), so it passes no limit. "
                "Look for a stray sequence, or test another specimen.",
                r=row.poor_fit,
            )
            yield Finding("poor_fit", Severity.DEVIATION, "", message, f"others.{index}.found")


def _density_findings(readings: Readings) -> Iterator[Finding]:
    if _is_on_another_density(readings):
        message = _(
            "The CBR test rests on a maximum dry density of %(reference)s g/cm³, "
            "and the compaction test gives %(own)s. Its ratios are not judged until the two agree.",
            reference=readings.cbr_density_g_cm3,
            own=readings.max_dry_density_g_cm3,
        )
        yield Finding(SAME_DENSITY.code, Severity.DEVIATION, "", message, "cbr_density_g_cm3")
    else:
        yield from SAME_DENSITY.lacking(readings, "", "max_dry_density_g_cm3", "cbr_density_g_cm3")


def _reference_findings(readings: Readings) -> Iterator[Finding]:
    """Hold a typed CBR to the rule of a CBR sheet: method D, or B on a soil that all passes 4.75 mm."""
    letters = _MOULD.findall(readings.compaction_method.upper())
    if readings.cbr_source:
        yield REFERENCE.not_applicable(_("The CBR comes from an approved sheet, which has this check."))
    elif not letters:
        unmade = REFERENCE.not_made("compaction_method")  # with no compaction test at all, one reason serves
        yield unmade if readings.max_dry_density_g_cm3 else replace(unmade, code=SAME_DENSITY.not_made("").code)
    elif letters[-1] != "D" and not (letters[-1] == "B" and readings.passing_4_75_mm_pct == 100):
        message = _(
            "The CBR rests on a compaction test by method %(method)s, and needs I-D or II-D "
            "(annex A of 22 TCN 333-06). Check the method.",
            method=readings.compaction_method,
        )
        yield Finding(REFERENCE.code, Severity.DEVIATION, "", message, "compaction_method")
