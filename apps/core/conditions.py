"""Naming a result together with the conditions at which it is read, as in `modulus_mpa(14, 41)`."""

from collections.abc import Sequence


def with_conditions(result: str, conditions: Sequence[str]) -> str:
    return f"{result}({', '.join(conditions)})" if conditions else result


def split_conditions(name: str) -> tuple[str, list[str]]:
    """Return a result's name, and the conditions at which it is read.

    >>> split_conditions("modulus_mpa(13.8, 41)"), split_conditions("k20_cm_s")
    (('modulus_mpa', ['13.8', '41']), ('k20_cm_s', []))
    """
    result, _bracket, conditions = name.removesuffix(")").partition("(")
    return result, conditions.split(", ") if conditions else []
