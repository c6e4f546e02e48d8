"""Setting results against a specification. Each is judged as it prints, and a limit itself passes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal

from apps.core.guard_band import CONDITIONAL_FAIL, CONDITIONAL_PASS, GuardBand
from apps.core.numbers import rounded
from apps.methods.atterberg.calculation.limits import NON_PLASTIC
from apps.methods.grading.calculation.curve import NAMED_SIEVES, Band, Curve, passing_at
from apps.methods.material.calculation.readings import OtherResult, Requirement

PASS, FAIL, MISSING, WITHHELD = "pass", "fail", "missing", "withheld"
DOUBTFUL = "doubtful"  # of one limit, which only a poorly fitted model keeps


@dataclass(frozen=True)
class Judgement:
    """One line of the verdict. `subject` is a result's name, `aashto_group`, or `band` for a sieve of the envelope."""

    subject: str
    verdict: str
    found: Decimal | str | None = None
    least: Decimal | None = None
    most: Decimal | None = None
    size_mm: Decimal | None = None
    is_interpolated: bool = False


def within(value: Decimal | None, least: Decimal | None, most: Decimal | None) -> str:
    """Return the verdict on a value against its limits, either of which may be absent.

    >>> within(Decimal(40), None, Decimal(40)), within(Decimal("5.9"), Decimal(6), None), within(None, None, Decimal(9))
    ('pass', 'fail', 'missing')
    """
    if value is None:
        return MISSING
    return FAIL if (least is not None and value < least) or (most is not None and value > most) else PASS


def judge_requirement(wanted: Requirement, values: Mapping[str, Decimal], curve: Curve = ()) -> Judgement:
    """Judge one result against its limits. A limit that a non-plastic soil lacks counts as zero."""
    name, value = wanted.result, values.get(wanted.result)
    index = "cone_plasticity_index" if name.startswith("cone_") else "plasticity_index"
    if values.get(index) == 0 and (name == index or (name.endswith("_limit_pct") and value is None)):
        return Judgement(name, within(Decimal(0), wanted.least, wanted.most), NON_PLASTIC, wanted.least, wanted.most)
    is_interpolated = name in NAMED_SIEVES and is_read_off(value, NAMED_SIEVES[name], dict(curve))
    verdict = within(value, wanted.least, wanted.most)
    return Judgement(name, verdict, value, wanted.least, wanted.most, is_interpolated=is_interpolated)


def judge_other(row: OtherResult) -> Judgement:
    """Judge a result that may be a model's. A measurement that fails overrules it, and a poor fit passes nothing."""
    verdict, found = within(row.found, row.least, row.most), row.found
    if verdict != FAIL and within(row.measured, row.least, row.most) == FAIL:
        verdict, found = FAIL, row.measured
    elif verdict == PASS and row.poor_fit is not None:
        verdict = DOUBTFUL
    return Judgement(row.result, verdict, found, row.least, row.most)


def is_read_off(share: Decimal | None, size_mm: Decimal | None, sieved: Collection[Decimal]) -> bool:
    """Whether a share comes from the line between two of the sizes that were `sieved`."""
    return share not in (None, 0, 100) and size_mm not in sieved


def judge_band(band: Band, curve: Curve) -> Judgement:
    share = passing_at(curve, band.size_mm) if band.size_mm else None
    printed = None if share is None else rounded(share, 1, ROUND_HALF_EVEN)
    is_interpolated = is_read_off(share, band.size_mm, dict(curve))
    verdict = within(printed, band.least_pct, band.most_pct)
    return Judgement("band", verdict, printed, band.least_pct, band.most_pct, band.size_mm, is_interpolated)


def is_among(group: str, allowed: Iterable[str]) -> bool:
    """Whether an AASHTO group is one of `allowed`, or a subgroup of one.

    >>> is_among("A-1-b", ["A-1", "A-3"]), is_among("A-2-6", ["A-2-4"])
    (True, False)
    """
    return any(f"{group}-".startswith(f"{each}-") for each in allowed)


def groups_in(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()


def judge_group(group: str | None, allowed: str) -> Judgement:
    verdict = MISSING if group is None else PASS if is_among(group, groups_in(allowed)) else FAIL
    return Judgement("aashto_group", verdict, group)


def guarded(check: Judgement, path: str, band: GuardBand) -> Judgement:
    """Return a check judged again with a guard band.

    A class, a group index and NP are no measurements. Nor is it in doubt that nothing, or all, passed a sieve, or that
    a share keeps within 0 and 100 %.
    """
    found, least, most = check.found, check.least, check.most
    if check.verdict not in (PASS, FAIL) or not isinstance(found, Decimal) or check.subject == "group_index":
        return check
    if check.subject == "plasticity_product" and not found:  # of a non-plastic soil
        return check
    if check.subject == "band" or check.subject.startswith("passing_"):
        if found in (0, 100):
            return check
        most = None if most is not None and most >= 100 else most
    return replace(check, verdict=band.judge(path, found, None if least == 0 and found >= 0 else least, most))


def verdict_of(checks: Iterable[Judgement]) -> str | None:
    """Return the material's verdict. One failure fails it, and otherwise a missing or doubtful result withholds it."""
    verdicts = {each.verdict for each in checks}
    verdicts |= {WITHHELD} if verdicts & {MISSING, DOUBTFUL} else set()
    return next((each for each in (FAIL, CONDITIONAL_FAIL, WITHHELD, CONDITIONAL_PASS, PASS) if each in verdicts), None)
