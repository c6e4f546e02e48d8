"""Units as instruments and files spell them."""

import re
from decimal import Decimal
from functools import lru_cache

from apps.core.numbers import rounded

_LBF = "4.4482216152605"

# By the unit that LabDat works in, each other unit and how many of the first it is.
_FACTORS = {
    "N": {"N": "1", "kN": "1000", "daN": "10", "lbf": _LBF, "kip": "4448.2216152605", "kgf": "9.80665"},
    "mm": {"mm": "1", "µm": "0.001", "cm": "10", "m": "1000", "in": "25.4", "mil": "0.0254"},
    "s": {"s": "1", "ms": "0.001", "min": "60", "h": "3600"},
    "kPa": {"kPa": "1", "Pa": "0.001", "MPa": "1000", "bar": "100", "psi": "6.894757293168", "kgf/cm²": "98.0665"},
    "g": {"g": "1", "kg": "1000", "mg": "0.001", "lb": "453.59237", "oz": "28.349523125", "ct": "0.2"},
    "cm³": {"cm³": "1", "mL": "1", "L": "1000", "ft³": "28316.846592"},
    "mV": {"mV": "1", "µV": "0.001", "V": "1000"},
    "°C": {"°C": "1", "°F": "1", "K": "1"},  # see `convert`
    "%": {"%": "1"},
    "g/cm³": {"g/cm³": "1", "kg/m³": "0.001", "pcf": "0.01601846337"},  # not kN/m³: some take g as 10, some as 9.81
}
_SPELLINGS = {
    "N": {"newton": "N", "newtons": "N", "lb": "lbf", "lbs": "lbf", "kips": "kip", "kg": "kgf"}
    | {f"{unit.lower()}/{step}": unit for unit in ("N", "kN", "kgf") for step in ("vạch", "div")},  # a ring's factor
    "mm": {"um": "µm", "micron": "µm", "microns": "µm", "inch": "in", "inches": "in", "mils": "mil", "mét": "m"},
    "s": {
        "sec": "s",
        "secs": "s",
        "second": "s",
        "seconds": "s",
        "giây": "s",
        "msec": "ms",
        "phút": "min",
        "hr": "h",
        "giờ": "h",
    },
    "kPa": {"kn/m2": "kPa", "kn/m²": "kPa", "kgf/cm2": "kgf/cm²", "kg/cm2": "kgf/cm²"},
    "cm³": {"cm3": "cm³", "cc": "cm³", "lít": "L", "ft3": "ft³", "cu ft": "ft³"},
    "g": {"gam": "g", "gm": "g", "gram": "g", "grams": "g"},
    "%": {"pct": "%", "percent": "%", "phần trăm": "%"},
    "g/cm³": {"g/cm3": "g/cm³", "t/m3": "g/cm³", "t/m³": "g/cm³", "kg/m3": "kg/m³", "g/cc": "g/cm³"}
    | {"lb/ft3": "pcf", "lb/ft³": "pcf"},
    "mV": {"uv": "µV"},
    "°C": {"c": "°C", "oc": "°C", "ºc": "°C", "degc": "°C", "f": "°F", "degf": "°F"},
}
# Units that LabDat does not convert, and the signs that only a unit has. They are known so as never to be passed over.
_OTHERS = re.compile(
    r"(?:[a-zµμ]{1,3}|tấn)[23]?/(?:[a-zµμ]{1,3}[23]?|phút|giây)|.*[²³^°‰].*|10[-⁻]\d.*|[x×] ?\d.*|0[.,]0*1 ?\w+"
    r"|t|tấn|tạ|yến|lạng|tons?|tonnes?|pounds?|ounces?|gr|mn|km|dm|ft|feet|foot|yd|yards?|(?:[mcd]?m|ft|in)[23]"
    r"|psf|tsf|ksf|ksi|atm|gal|ppm|vạch|div",
    re.IGNORECASE,
)


def convertible_to(unit: str) -> list[str]:
    return list(_FACTORS.get(_base_of(unit), ()))


def _base_of(unit: str) -> str:
    return next((base for base, factors in _FACTORS.items() if unit in factors), "")


def recognise(text: str, like: str) -> str:
    """Return the unit that `text` spells, among those that convert to `like`, or "".

    >>> recognise("KN", like="N"), recognise("um", like="cm"), recognise("kN", like="mm")
    ('kN', 'µm', '')
    """
    base = _base_of(like)
    names = {unit.casefold(): unit for unit in convertible_to(like)} | _SPELLINGS.get(base, {})
    return names.get(text.strip().casefold(), "")


@lru_cache(maxsize=4096)
def quantity_of(text: str) -> str:
    """Return the unit that LabDat works in for what `text` measures, or "". A kilogram is a mass.

    >>> quantity_of("KG"), quantity_of("uV"), quantity_of("pcs")
    ('g', 'mV', '')
    """
    return next((base for base in ("g", *_FACTORS) if recognise(text, base)), "")


def is_unit(text: str) -> bool:
    """Whether `text` is a unit, even one that LabDat cannot convert.

    >>> is_unit("kg"), is_unit("N/m3"), is_unit("x 10 g"), is_unit("Từ - Đến"), is_unit("Pan")
    (True, True, True, False, False)
    """
    return bool(quantity_of(text) or _OTHERS.fullmatch(text))


def as_measured(value: Decimal, unit: str, to: str) -> Decimal:
    """Convert an instrument's reading to another unit, with no more digits than the instrument can vouch for.

    >>> as_measured(Decimal("0.211"), "kg", "g"), as_measured(Decimal("1.250"), "lb", "g")
    (Decimal('211'), Decimal('566.99'))
    """
    converted = convert(value, unit, to)
    if convertible_to(to) == convertible_to("°C") or convert(Decimal(1), unit, to).as_tuple().digits == (1,):
        return converted
    step = convert(Decimal(1).scaleb(int(value.as_tuple().exponent)), unit, to)
    return rounded(converted, 1 - step.adjusted())


def converted(value: Decimal, unit: str, to: str) -> Decimal | None:
    """Convert between units as people spell them, or return None if they measure different things.

    >>> converted(Decimal(2), "KG", "gam"), converted(Decimal(2), "vạch", "Vạch"), converted(Decimal(2), "g", "mm")
    (Decimal('2E+3'), Decimal('2'), None)
    """
    if unit and unit.casefold() == to.casefold():
        return value
    if (base := quantity_of(unit)) and base == quantity_of(to):
        return convert(value, recognise(unit, base), recognise(to, base))
    return None


def convert(value: Decimal, unit: str, to: str) -> Decimal:
    """Convert `value` to another unit. A power of ten only moves the point, so the digits are kept.

    >>> convert(Decimal("4.3870"), "kg", "g"), convert(Decimal("221.0"), "°F", "°C")
    (Decimal('4387.0'), Decimal('105.0'))
    """
    if unit == to:
        return value
    if unit == "°F":
        return convert(round((value - 32) * 5 / 9, max(-int(value.as_tuple().exponent), 1)), "°C", to)
    if unit == "K":
        return convert(value - Decimal("273.15"), "°C", to)
    if unit == "°C":
        return value * 9 / 5 + 32 if to == "°F" else value + Decimal("273.15")
    factors = _FACTORS[_base_of(to)]
    return value * (Decimal(factors[unit]) / Decimal(factors[to])).normalize()
