from collections.abc import Container, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.core.documents import cell_text
from apps.core.fields import Input, Number
from apps.core.i18n import display
from apps.core.messages import UnreadableError
from apps.methods.material.calculation.classes import AASHTO_GROUPS
from apps.methods.material.calculation.judging import groups_in, is_among
from apps.methods.material.other_results import limitable, limitable_named
from apps.methods.material.schema import JUDGED, SCHEMA
from apps.samples.specifications import STRESSES, Specification
from apps.sheets.models import Sheet
from apps.sheets.services.cells import refresh

COLUMNS = {"requirements": ("result", "least", "most", *STRESSES), "envelope": ("size_mm", "least_pct", "most_pct")}


@transaction.atomic
def save_specification(actor: User, specification: Specification, reason: str = "") -> None:
    """Validate and save a specification, and update its open sheets. Approved ones keep their limits."""
    require(actor, Permission.MAINTAIN)
    specification.groups = _clean_groups(specification.groups)
    specification.requirements = _clean_table("requirements", specification.requirements, other_names(specification))
    bands = _clean_table("envelope", specification.envelope)
    specification.envelope = sorted(bands, key=lambda band: -Decimal(band["size_mm"]))
    _check_envelope(specification.envelope)
    if not (specification.groups or specification.requirements or specification.envelope):
        raise ValidationError(_("Give at least one limit, sieve or group."))
    if audit.save(actor, specification, reason):
        refresh(actor, Sheet.objects.filter(sample__work_item__specification=specification))


def other_names(specification: Specification) -> list[str]:
    """Return the names, as `KIND.RESULT`, that a specification may limit. It may keep those of a retired method."""
    stored = Specification.objects.filter(pk=specification.pk).first()
    held = [each["result"] for each in (stored.requirements if stored else ()) if "." in each["result"]]
    return list(dict.fromkeys([*limitable(), *held]))


def _clean_groups(text: str) -> str:
    groups = [each[0].upper() + each[1:].lower() for each in groups_in(text.replace("–", "-"))]
    if unknown := [
        each for each in groups if each == "A" or not any(is_among(group, [each]) for group in AASHTO_GROUPS)
    ]:
        message = _("“%(text)s” is not one of: %(options)s.") % {
            "text": unknown[0][:40],
            "options": ", ".join(AASHTO_GROUPS),
        }
        raise ValidationError({"groups": message})
    return ", ".join(dict.fromkeys(groups))


def _clean_table(table: str, rows: Sequence[Mapping[str, Any]], known: Container[str] = ()) -> list[dict[str, str]]:
    """Return a table's rows as a sheet's cells spell them. Blank rows are dropped, but errors count them."""
    if len(rows) > (most := SCHEMA.tables[table].most):
        raise ValidationError({table: _("Expected a list of %(most)s entries at most.") % {"most": most}})
    cleaned: dict[object, dict[str, str]] = {}
    for number, row in enumerate(rows, start=1):
        try:
            if texts := {name: text for name in COLUMNS[table] if (text := cell_text(row.get(name)))}:
                key, entry = _clean_row(table, texts, known)
                if cleaned.setdefault(key, entry) is not entry:
                    raise ValidationError(_("An earlier row is for the same thing."))
        except ValidationError as error:
            title = _("Limits on results") if table == "requirements" else _("Grading envelope")
            raise ValidationError({table: f"{title}, {_('Row').lower()} {number}: {error.messages[0]}"}) from error
    return list(cleaned.values())


def _clean_row(table: str, texts: Mapping[str, str], known: Container[str]) -> tuple[object, dict[str, str]]:
    """Return what a row limits, with the stresses at which it does, and the row as it is stored."""
    subject, least, most = COLUMNS[table][:3]
    if subject not in texts or not texts.keys() & {least, most}:
        raise ValidationError(_("Say what is limited, and give at least one limit."))
    measure, stresses = JUDGED.get(texts[subject]), dict[str, Input]()
    if table == "requirements" and texts[subject] in known:
        table, limited = "others", limitable_named(texts[subject])
        stresses, plausible = {each.name: each for each in limited.read_at}, limited.field.plausible
        measure = plausible and Number("", "", unit=limited.field.unit, low=plausible[0], high=plausible[1])
    if texts.keys() & STRESSES != stresses.keys():
        raise ValidationError(_("Give both stresses.") if stresses else _("Only a limit on Mr has stresses."))
    fields = {name: stresses.get(name) or SCHEMA.inputs[f"{table}.*.{name}"] for name in texts}
    try:
        values: dict[str, Any] = {name: fields[name].parse(text) for name, text in texts.items()}
        stored = {name: fields[name].spell(value) for name, value in values.items()}
        for name in (least, most):
            if isinstance(measure, Number) and values.get(name):
                measure.parse(stored[name])  # 1750 for a density would fail every sample
    except UnreadableError as error:
        raise ValidationError(display(error.message)) from error
    if least in values and most in values and values[least] > values[most]:
        raise ValidationError(_("Give the lower end first, then the upper."))
    return tuple(values[name] for name in (subject, *stresses)), stored


def _check_envelope(bands: Sequence[Mapping[str, str]]) -> None:
    ceiling = Decimal(100)
    for band in bands:
        if Decimal(band.get("least_pct", 0)) > ceiling:
            message = _("No grading can fit: more must pass %(size)s mm than may pass a coarser sieve.")
            raise ValidationError({"envelope": message % {"size": display(Decimal(band["size_mm"]))}})
        ceiling = min(ceiling, Decimal(band.get("most_pct", 100)))
