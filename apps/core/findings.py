"""What a method says about its readings: problems with cells, findings, and results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, NotRequired, TypedDict, TypeVar

from apps.core.messages import Message
from apps.core.messages import phrase as _

Results = TypeVar("Results")
Trace = Sequence[tuple[float, ...]]  # points, each with its x and y first

UNROUNDED = "unrounded."  # before a result's name, in what `Calculator.compare` is given


class Severity(StrEnum):
    ERROR = "error"  # no valid result: the sheet cannot be submitted
    DEVIATION = "deviation"  # the standard was not followed: it needs a written reason
    NOTE = "note"  # worth a look


@dataclass(frozen=True)
class Finding:
    """An error, deviation or note that a calculation raises.

    The first sentence of `message` states the fact, and reports print it. The rest says what to do.
    """

    code: str
    severity: Severity
    clause: str
    message: Message
    cell: str = ""
    suggestion: str = ""  # what may have been meant in that cell; only a person puts it there


@dataclass(frozen=True)
class Problem:
    """A cell that is refused, or that is needed and still blank."""

    cell: str
    message: Message
    blank: bool = False


@dataclass(frozen=True)
class Calculation(Generic[Results]):
    results: Results
    findings: Sequence[Finding] = ()
    guidance: Sequence[Message] = ()  # what to do next at the bench; never printed on a report
    traces: Mapping[str, Trace] = field(default_factory=dict)  # what the charts plot


class StoredFinding(TypedDict):
    code: str
    severity: str
    clause: str
    cell: str
    message: dict[str, str]  # by language
    suggestion: NotRequired[str]


class StoredCheck(TypedDict):
    code: str
    state: str
    cells: NotRequired[list[str]]  # the blanks that kept it from being made
    evidence: NotRequired[dict[str, str]]  # why it does not apply, by language


class StoredGuardBand(TypedDict):
    multiple: str  # of U
    agreement: str
    uncertainties: NotRequired[dict[str, str]]  # absent while the verdicts are before the band


class Outcome(TypedDict):
    """A calculation as JSON, which is how sheets and snapshots keep it."""

    results: dict[str, Any]  # unrounded
    reported: dict[str, str]  # printed text by path, with a decimal point
    findings: list[StoredFinding]
    guidance: list[dict[str, str]]
    traces: dict[str, list[list[float]]]
    checks: NotRequired[list[StoredCheck]]  # absent until there are readings, and from older snapshots
    guard_band: NotRequired[StoredGuardBand]  # only where the project has agreed on one


def needed(cell: str) -> Problem:
    return Problem(cell, _("This value is needed."), blank=True)


def blanks(row: object, prefix: str, *names: str) -> Iterator[Problem]:
    """Yield a problem for each of `names` that `row` lacks."""
    for name in names:
        if getattr(row, name) is None:
            yield needed(f"{prefix}.{name}".removeprefix("."))


def any_given(row: object, *names: str) -> bool:
    return any(getattr(row, name) is not None for name in names)


@dataclass(frozen=True)
class Agreement:
    """How one result of a test compares with its repeat."""

    within: bool
    clause: str
    message: Message


def one_way(
    row: object, prefix: str, direct: str, measured: Sequence[str], *, is_needed: bool, is_measured: bool = False
) -> Iterator[Problem]:
    """Yield problems unless a value is either typed as `direct` or follows from all of `measured`, but not both.

    With neither, it asks for `direct`, or for `measured` if the value `is_measured` as a rule.
    """
    if not any_given(row, *measured):
        if is_needed and getattr(row, direct) is None:
            yield from blanks(row, prefix, *(measured if is_measured else [direct]))
    elif getattr(row, direct) is None:
        yield from blanks(row, prefix, *measured)
    else:
        message = _("Give this value, or the measurements that it comes from, but not both.")
        yield Problem(f"{prefix}.{direct}".removeprefix("."), message)
