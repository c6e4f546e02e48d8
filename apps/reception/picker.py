"""The widget with which tests are chosen, wherever they are."""

from typing import Any

from django import forms

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.families import Family
from apps.core.kinds import Kind
from apps.core.standards import Standard


def _standards_of(kind: Kind) -> list[Standard]:
    """Return the standards that a test is known by. One in the field is known by those of its apparatus."""
    named = kind.standards
    return [*named.further.values()] if kind.in_place and named.further else [named.main, *named.alternatives.values()]


class TestPicker(forms.CheckboxSelectMultiple):
    """Boxes for tests, by family and with their standards. Families come in the order of the choices."""

    template_name = "reception/picker.html"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context, laboratory = super().get_context(name, value, attrs), Laboratory.current()
        families: dict[Family, list[dict[str, Any]]] = {}
        for _group, (option,), _index in context["widget"]["optgroups"]:
            kind = registry.get(option["value"])
            option["standards"] = list(dict.fromkeys(filter(None, map(laboratory.designation_of, _standards_of(kind)))))
            option["attrs"]["data-on"] = "layer" if kind.in_place else "samples"
            families.setdefault(kind.offer.family, []).append(option)
        return context | {"families": families.items()}


class OneTestPicker(TestPicker):
    input_type = "radio"
    allow_multiple_selected = False
