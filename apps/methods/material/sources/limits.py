"""The limits that specifications set on one result of a test."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from apps.core.links import Source
from apps.core.numbers import significant
from apps.methods.grading.calculation.curve import NAMED_SIEVES
from apps.methods.material.schema import TESTS
from apps.samples.specifications import Specification, result_limited_by

CITED = [each for section in TESTS for each in section.fields if isinstance(each, Source)]
_IN_M_DAY = {"permeability.k20_m_day": 1, "permeability.k20_cm_s": 864, "permeability.k20_m_s": 86400}


class Limit(NamedTuple):
    specification: Specification
    least: Decimal | None
    most: Decimal | None


def _names_of(slug: str, path: str, conditions: Mapping[str, str]) -> Iterator[str]:
    """Yield the names by which a specification limits a result. They are those under which a summary takes it."""
    yield path if slug == "material" else f"{slug}.{path}"
    for test in CITED:
        if test.kind == slug and test.where.items() <= conditions.items():
            yield from (name for name, there in test.takes.items() if there == path)


def _in_other_units(specification: Specification, name: str) -> Iterator[Limit]:
    """Yield the limits that are stated on k in another unit, converted to the unit of the result `name`."""
    for each in specification.requirements if name in _IN_M_DAY else ():
        if each["result"] in _IN_M_DAY.keys() - {name}:
            stated, wanted = _IN_M_DAY[each["result"]], _IN_M_DAY[name]
            ends = (Decimal(each[end]) * stated / wanted if each.get(end) else None for end in ("least", "most"))
            yield Limit(specification, *(end and significant(end, 4) for end in ends))


def limits_on(
    slug: str, path: str, conditions: Mapping[str, str], uses: Iterable[tuple[Specification, Decimal | None]]
) -> list[Limit]:
    """Return the limits on a result. Each of `uses` is a work item's specification, with its required K."""
    names, sieve = set(_names_of(slug, path, conditions)), NAMED_SIEVES.get(path) if slug == "grading" else None
    read_at_k = conditions.get("required_k_pct")
    limits = []
    for specification, required_k in uses:
        if read_at_k and required_k not in (None, Decimal(read_at_k)):
            continue
        ends = [
            (each.get("least"), each.get("most"))
            for each in specification.requirements
            if result_limited_by(each) in names
        ]
        bands = (each for each in specification.envelope if Decimal(each["size_mm"]) == sieve)
        ends += [(each.get("least_pct"), each.get("most_pct")) for each in bands]
        limits += [Limit(specification, *(Decimal(end) if end else None for end in pair)) for pair in ends]
        limits += _in_other_units(specification, f"{slug}.{path}")
    return list(dict.fromkeys(limits))
