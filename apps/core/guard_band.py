"""Judging a printed result against its limits, with a guard band on both sides of each limit."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from apps.core.findings import Finding, Severity, StoredGuardBand
from apps.core.messages import phrase as _

CONDITIONAL_PASS, CONDITIONAL_FAIL = "conditional-pass", "conditional-fail"
CONDITIONAL = (CONDITIONAL_FAIL, CONDITIONAL_PASS)  # the worse first


@dataclass(frozen=True)
class GuardBand:
    """A band of `multiple` times U. `uncertainties` has U as printed, by the path of the result that is judged."""

    multiple: Decimal
    uncertainties: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, stored: StoredGuardBand | None) -> "GuardBand | None":
        """Return the band that an outcome was judged with, if any."""
        if stored and "uncertainties" in stored:
            return cls(Decimal(stored["multiple"]), stored["uncertainties"])
        return None

    def width(self, path: str) -> Decimal | None:
        return self.multiple * Decimal(self.uncertainties[path]) if path in self.uncertainties else None

    def judge(self, path: str, value: Decimal, least: Decimal | None, most: Decimal | None = None) -> str:
        """Return one of the four verdicts. Without U, a failure stands and a pass is only conditional.

        >>> band = GuardBand(Decimal(1), {"k": "2"})
        >>> [band.judge("k", Decimal(k), Decimal(95)) for k in (92, 93, 95, 97)]
        ['fail', 'conditional-fail', 'conditional-pass', 'pass']
        """
        margins = [*([] if least is None else [value - least]), *([] if most is None else [most - value])]
        if not margins:
            return "pass"
        margin, width = min(margins), self.width(path)
        if width is None:
            return CONDITIONAL_PASS if margin >= 0 else "fail"
        if not -width <= margin < width:
            return "pass" if margin >= 0 else "fail"
        return CONDITIONAL_PASS if margin >= 0 else CONDITIONAL_FAIL

    def findings(self, verdicts: Iterable[tuple[str, str | None]]) -> Iterator[Finding]:
        """Yield a deviation if some verdicts, each after its result's path, are conditional for want of U."""
        if count := sum(verdict in CONDITIONAL and path not in self.uncertainties for path, verdict in verdicts):
            message = _(
                "A guard band is agreed, but some results have no uncertainty (%(count)s), so their verdicts are only "
                "conditional. Have a budget approved that covers them, or say why there is none.",
                count=count,
            )
            yield Finding("no_uncertainty_for_band", Severity.DEVIATION, "", message)
