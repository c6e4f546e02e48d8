"""The one verdict by which lists and headings show a sheet or a report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.core.kinds import Kind
from apps.samples.models import LayerState
from apps.samples.models.layer import LAYER_VERDICTS

_OF_LAYER = {"accepted": "pass", "failed": "fail", "untested": "withheld"}
_FAILING = ("fail", "conditional-fail")


@dataclass(frozen=True)
class Verdict:
    code: str
    label: str

    @property
    def tone(self) -> str:
        """How it is coloured. Whatever is neither a plain pass nor a failure is a warning."""
        return "good" if self.code == "pass" else "bad" if self.code in _FAILING else "warn"


def verdict_of(kind: Kind, reported: Mapping[str, str], layer_state: str | None = None) -> Verdict | None:
    """Return a sheet's verdict. Where its report ends with another one on the whole layer, that takes its place."""
    results = kind.schema.results
    name = next((name for name in kind.headline if "fail" in results[name].options and name in reported), None)
    own = Verdict(reported[name], results[name].display(reported[name])) if name else None
    if not layer_state or (own and own.code == _OF_LAYER.get(layer_state, layer_state)):
        return own
    if layer_state == LayerState.UNTESTED:
        return Verdict(_OF_LAYER[layer_state], _("No point lies within the layer"))
    return Verdict(_OF_LAYER.get(layer_state, layer_state), f"{_('Layer')}: {LAYER_VERDICTS[layer_state]}")


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    return max(filter(None, verdicts), key=lambda each: ("good", "warn", "bad").index(each.tone), default=None)
