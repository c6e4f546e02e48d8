"""Reading typed numbers, and rounding them once for print."""

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from apps.core.messages import Message, UnreadableError, in_turn
from apps.core.messages import phrase as _

MAX_DIGITS = 20

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
# Thousands count as grouped only where no other reading exists: 1.234,5 or 1,234.5 or 1 234.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
# Only a K before it and a percent sign after it: any other letters may be a unit that changes the number.
_DRESSED = re.compile(r"(?:K ?=? ?)?(\d{1,9}(?:[.,]\d{1,9})?) ?%?", re.ASCII | re.IGNORECASE)
# A bare 10-4 or 2.10-4 may be a range, so a plain minus needs a sign of multiplication.
_POWER = re.compile(
    r"(?:(?P<lead>\d+(?:[.,]\d+)?) ?(?:(?P<times>[x×*·])|\.) ?)?"
    r"10(?P<power>\^\(?[+-]?\d{1,2}\)?|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}|(?(times)-\d{1,2}|(?!)))",
    re.ASCII | re.IGNORECASE,
)
_RAISED, _LEVEL = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"
_LOOKALIKES = str.maketrans("\u00a0\u202f\u2212", "  -")
# Drops the last-digit noise of a division or a fit, which would push an exact tie to one side.
_NOISELESS = Context(prec=13)
_WIDE = Context(prec=100)


@lru_cache(maxsize=4096)  # an edit reads the same cells several times
def parse_decimal(text: str) -> Decimal:
    """Return the number in `text`, with the digits typed. A lone comma or point is the decimal mark.

    >>> parse_decimal("326,20"), parse_decimal("4.387"), parse_decimal("1.234,5")
    (Decimal('326.20'), Decimal('4.387'), Decimal('1234.5'))
    """
    digits = text.translate(_LOOKALIKES).strip()
    if not _PLAIN.fullmatch(digits):
        if not (grouped := _GROUPED.fullmatch(digits)):
            raise UnreadableError(_("“%(text)s” is not a number.", text=text[:40]))
        digits = digits.replace(grouped[1], "")
    value = Decimal(digits.replace(",", "."))
    if sum(map(str.isdigit, plain(value).removeprefix("0"))) > MAX_DIGITS:
        raise UnreadableError(_("A number may have %(most)s digits at most.", most=MAX_DIGITS))
    return value if value else abs(value)


def with_exponent(text: str) -> str:
    """Respell a power of ten so that `parse_decimal` reads it. Other text stays as it is.

    >>> [with_exponent(each) for each in ("1,5×10⁻³", "1,5.10^-3", "2 x 10-4", "10^(−4)", "10-4", "2.10-4", "104")]
    ['1,5e-3', '1,5e-3', '2e-4', '1e-4', '10-4', '2.10-4', '104']
    """
    if not (found := _POWER.fullmatch(text.translate(_LOOKALIKES).strip())):
        return text
    return f"{found['lead'] or 1}e{found['power'].translate(str.maketrans(_RAISED, _LEVEL, '^()'))}"


def in_powers(text: str) -> str:
    """Return a number under a thousandth as a power of ten. Other text stays as it is.

    >>> in_powers("0.0000976"), in_powers("0.0015"), in_powers("0.0000")
    ('9.76×10⁻⁵', '0.0015', '0.0000')
    """
    if not (text.startswith("0.000") and Decimal(text)):
        return text
    digits, _e, power = format(Decimal(text), "e").partition("e")
    return f"{digits}×10{power.translate(str.maketrans(_LEVEL, _RAISED))}"


def parse_suggesting(text: str) -> Decimal:
    """Return the number in `text`. If it has other signs too, as in K95 or 95 %, the refusal suggests it."""
    try:
        return parse_decimal(text)
    except UnreadableError as error:
        if not (found := _DRESSED.fullmatch(text)):
            raise
        meant = _("Did you mean %(meant)s?", meant=parse_decimal(found[1]))
        raise UnreadableError(in_turn(error.message, meant)) from error


def out_of_range(value: Decimal, low: Decimal, high: Decimal, unit: str = "", is_whole: bool = False) -> Message:
    """Return the message that says why `value` is refused, and what may have been meant."""
    facts = {"value": value, "unit": f" {unit}".rstrip(), "low": low, "high": high}
    # Three decimals are usually a thousands separator, or kilograms typed for grams.
    if value.as_tuple().exponent == -3 and unit != "%" and low <= (thousands := value.scaleb(3)) <= high:
        return _("Read as %(value)s%(unit)s; did you mean %(meant)s?", meant=thousands, **facts)
    refusal = _("Read as %(value)s%(unit)s, which is outside %(low)s to %(high)s%(unit)s.", **facts)
    meant = _meant(value, low, high, unit)
    if meant is None or (is_whole and meant % 1):
        return refusal
    return in_turn(refusal, _("Did you mean %(meant)s?", meant=rounded(meant, 0) if is_whole else meant))


def _meant(value: Decimal, low: Decimal, high: Decimal, unit: str) -> Decimal | None:
    """Return the value in range that one slip explains: a fraction for a percentage, a stray sign or a moved mark."""
    if unit == "%" and 0 < value < 2 and low <= value.scaleb(2) <= high:
        return value.scaleb(2)
    rivals = [-value] if value < 0 else [value.scaleb(places) for places in range(-3, 4)]
    fitting = [each for each in rivals if low <= each <= high]
    return fitting[0] if len(fitting) == 1 else None


def plain(value: Decimal) -> str:
    """Return `value` as text, with a decimal point and no exponent."""
    return format(value, "f")


def exact(value: float | Decimal) -> Decimal:
    """Return a computed value without its last-digit noise."""
    return _NOISELESS.create_decimal(value if isinstance(value, Decimal) else str(value))


def rounded(value: float | Decimal, places: int, ties: str = ROUND_HALF_UP) -> Decimal:
    """Return `value` rounded as it prints. Limits are judged on this.

    >>> rounded(Decimal("12.25"), 1), rounded(2.675, 2), rounded(-0.001, 1)
    (Decimal('12.3'), Decimal('2.68'), Decimal('0.0'))
    """
    result = exact(value).quantize(Decimal(1).scaleb(-places), ties, _WIDE)
    return result if result else abs(result)


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def standard_deviation(values: Sequence[Decimal]) -> Decimal:
    """Return the sample standard deviation. `statistics.stdev` works in fractions, and takes ten times as long.

    >>> standard_deviation([Decimal(1), Decimal(3), Decimal(5)])
    Decimal('2')
    """
    offsets = [value - values[0] for value in values]  # so that equal values give exactly zero
    middle = mean(offsets)
    return (sum(((each - middle) ** 2 for each in offsets), Decimal(0)) / (len(values) - 1)).sqrt()


def significant(value: float | Decimal, figures: int, ties: str = ROUND_HALF_UP) -> Decimal:
    """Return `value` rounded to so many significant figures.

    >>> significant(0.0119048, 3), significant(0.0099996, 3), significant(Decimal("0.01"), 3)
    (Decimal('0.0119'), Decimal('0.0100'), Decimal('0.0100'))
    """
    nearest = Context(prec=figures, rounding=ties).create_decimal(exact(value))
    return rounded(nearest, figures - 1 - nearest.adjusted()) if nearest else Decimal(0)


def beyond(value: float | Decimal, limit: float | Decimal, places: int, ties: str = ROUND_HALF_UP) -> Decimal:
    """Round `value` for a message that says it is past `limit`, with the further decimals needed to show that.

    >>> beyond(0.0254, Decimal("0.025"), 3), beyond(0.031, Decimal("0.025"), 3)
    (Decimal('0.0254'), Decimal('0.031'))
    """
    shown = (rounded(value, more, ties) for more in range(places, places + 4))
    return next((each for each in shown if each != exact(limit)), rounded(value, places, ties))
