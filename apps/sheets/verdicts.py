"""The one verdict by which lists and headings show a sheet or a report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.core.kinds import Kind
from apps.samples.models import LayerState
from apps.samples.models.layer import LAYER_VERDICTS

_OF_LAYER = {"accepted": "pass", "failed": "fail", "untested": "withheld"}
_TONES = {"pass": "good", "untold": "plain", "in-doubt": "doubt", "fail": "bad", "conditional-fail": "bad"}
_PASSING = ("pass", "conditional-pass")


@dataclass(frozen=True)
class Verdict:
    code: str
    label: str
    is_in_doubt: bool = False

    @property
    def tone(self) -> str:
        """How it is coloured. Whatever is neither a plain pass nor a failure is a warning."""
        return _TONES.get(self.code, "warn")


def verdict_of(kind: Kind, reported: Mapping[str, str], layer_state: str | None = None) -> Verdict | None:
    """Return a sheet's verdict. Where its report ends with another one on the whole layer, that takes its place."""
    results = kind.schema.results
    name = next((name for name in kind.headline if "fail" in results[name].options and name in reported), None)
    own = Verdict(reported[name], results[name].display(reported[name])) if name else None
    if own and own.code == "short" and layer_state == LayerState.ACCEPTED:
        return Verdict("pass", _("Pass, by allowance"))
    if not layer_state or (own and own.code == _OF_LAYER.get(layer_state, layer_state)):
        return own
    if layer_state == LayerState.UNTESTED:
        return Verdict(_OF_LAYER[layer_state], _("No point lies within the layer"))
    return Verdict(_OF_LAYER.get(layer_state, layer_state), f"{_('Layer')}: {LAYER_VERDICTS[layer_state]}")


def doubted(verdict: Verdict | None, doubt: str) -> Verdict:
    """Return what shows in place of a verdict that cannot be relied on. Only a failure is still told."""
    if verdict and verdict.tone == "bad":
        return Verdict(verdict.code, f"{verdict.label} · {doubt}", is_in_doubt=True)
    return Verdict("in-doubt", doubt, is_in_doubt=True)


def on_layer(verdict: Verdict | None, state: str | None, *, is_blind: bool) -> Verdict | None:
    """Return what shows of a verdict, given the present `state` of the layer that it judges, if it judges one.

    Whoever has a blind repeat in hand sees a colourless pass, since the first test may have changed that state.
    """
    if not verdict or verdict.code not in _PASSING or state is None:
        return verdict
    if is_blind:
        return Verdict("untold", verdict.label)
    return verdict if state in (LayerState.ACCEPTED, verdict.code) else doubted(None, _("Layer no longer accepted"))


def worst(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    order = ("good", "plain", "warn", "doubt", "bad")
    return max(filter(None, verdicts), key=lambda each: order.index(each.tone), default=None)
