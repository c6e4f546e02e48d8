"""The results that a specification names as `KIND.RESULT`: Mr, k, and those of the laboratory's own methods."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.functional import lazy
from django.utils.text import format_lazy
from django_stubs_ext import StrOrPromise

from apps.core import registry
from apps.core.cells import neighbour, pattern_of
from apps.core.conditions import split_conditions
from apps.core.fields import Result
from apps.core.limits import Limitable


def limitable_named(name: str) -> Limitable:
    """Return what a name limits, or raise KeyError. An own method's latest version may have dropped it."""
    slug, point, path = split_conditions(name)[0].partition(".")
    if not point:
        raise KeyError(name)
    return registry.get(slug).limitable.get(path) or Limitable(Result(path, path))


def other_result(name: str) -> Result:
    """Return a result's field, labelled with its method if that is the laboratory's own."""
    field, kind = limitable_named(name).field, registry.get(name.partition(".")[0])
    return replace(field, label=format_lazy("{} · {}", kind.title, field.label)) if kind.key else field


def conditions_in(name: str) -> str:
    """Return the conditions at which a result is read, to follow its label: ", S₃ = 14 kPa, Smax = 41 kPa"."""
    if not (texts := split_conditions(name)[1]):
        return ""
    return "".join(
        f", {each.symbol.replace('_3', '₃').replace('_', '')} = {each.display(text)}\xa0{each.unit}"
        for each, text in zip(limitable_named(name).read_at, texts, strict=False)
    )


def judged_at_conditions(reported: Mapping[str, str]) -> Iterator[tuple[Result, str]]:
    """Yield the results that a summary judged at stated conditions, which no test's own report prints."""
    for path, name in reported.items():
        is_read_off = pattern_of(path) == "checks.*.subject" and split_conditions(name)[1]
        if is_read_off and (text := reported.get(neighbour(path, "found"))):
            field = other_result(name)
            yield replace(field, name=name, label=f"{field.label}{conditions_in(name)}"), text


def limitable() -> list[str]:
    """Return the names of the results that a specification can limit."""
    return [f"{kind.slug}.{path}" for kind in registry.sample_kinds() for path in kind.limitable]


class OtherLabels(Mapping[str, StrOrPromise]):
    """Those results' labels, looked up when they are shown."""

    def __getitem__(self, name: str) -> StrOrPromise:
        return format_lazy("{}{}", other_result(name).label_and_unit, lazy(conditions_in, str)(name))

    def __iter__(self) -> Iterator[str]:
        return iter(limitable())

    def __len__(self) -> int:
        return len(limitable())

    def __bool__(self) -> bool:
        return True  # so that asking whether a field has options needs no database
