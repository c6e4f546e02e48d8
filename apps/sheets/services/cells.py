"""Writing cells to a locked sheet, with all that must follow."""

from collections.abc import Collection, Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils import timezone, translation
from django.utils.formats import localize
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import MAX_REASON_LENGTH, Action, Entry
from apps.core import evaluation, registry
from apps.core.dispatch import send
from apps.core.fields import canonical
from apps.core.findings import Severity
from apps.core.links import Apparatus, EquipmentList, Source
from apps.equipment.categories import ON_A_SCHEDULE
from apps.equipment.models import Equipment
from apps.samples.models import Sample
from apps.sheets import measurements, origins, signals
from apps.sheets.links.own_tests import orphaned_cells, own_sources, required_sources
from apps.sheets.links.records import Links
from apps.sheets.models import COMPLETED, EDITABLE, OPEN, WITHDRAWN, Sheet, Status
from apps.sheets.origins import Origin
from apps.sheets.services.locking import move
from apps.sheets.storage import Store
from apps.sheets.tasks import calculate_sheet


def write(actor: User | None, store: Store, typed: Mapping[str, str], reason: str = "") -> audit.Changes:
    """Store what differs in `typed`, and what the records that it names supply. An instrument has no `actor`.

    Return the old and new text of each cell that changed.
    """
    sheet, before = store.sheet, store.read()
    if actor and actor.is_barred(Permission.ENTER, sheet.kind_slug):
        require(actor, Permission.ENTER, sheet.kind_slug)
    if any(typed.values()) and not typed.get("tested_on") and "tested_on" not in before and _is_untouched(sheet):
        typed = {**typed, "tested_on": canonical(timezone.localdate())}
    typed = {**typed, **sheet.kind.schema.preset(before, typed)}
    typed |= required_sources(sheet, before, typed)
    sent, typed = typed, {path: text for path, text in typed.items() if text != before.get(path, "")}
    following, links = {}, None
    if any(_may_move_links(sheet, path, text) for path, text in typed.items()):
        links = Links(sheet, {path: text for path, text in {**before, **typed}.items() if text})
        following = _following(links, before, sent)
        note_links(links)
    elif sheet.measurements:  # any value may be the one that brings an instrument back, or the last that it gave
        _note_instruments(Links(sheet, {path: text for path, text in {**before, **typed}.items() if text}))
    typed = {path: text for path, text in typed.items() if path not in following}
    following = {path: text for path, text in following.items() if text != before.get(path, "")}
    if not typed and not following:
        return {}
    store.write(typed | following)
    sheet.origins = origins.without_cells(sheet.origins, origins.overwritten(sheet.origins, typed | following))
    if typed:
        audit.log(actor, sheet, Action.CHANGED, _changes(before, typed), reason)
    if links:
        _log_supplied(actor, links, before, following)
    if actor:
        sheet.contributors.add(actor)
    sheet.updated_at = timezone.now()  # no earlier than the entries above, which `merging` compares with it
    recalculate_later(sheet)
    signals.changed.send(Sheet, sheet=sheet, actor=actor)
    return _changes(before, typed | following)


def _following(links: Links, before: Mapping[str, str], sent: Mapping[str, str]) -> dict[str, str]:
    """Return the cells that change because `sent` names other records."""
    following = links.following(Links(links.sheet, before), sent)
    for path in origins.overwritten(links.sheet.origins, following):
        if not (path in links.supplied and links.supplied[path].binding):
            del following[path]  # a tin that was weighed keeps its mass, whatever the register says
    return following


def _is_untouched(sheet: Sheet) -> bool:
    return not Entry.objects.about(*sheet.lineage()).filter(field="tested_on").exists()


def supply(
    actor: User | None, sheet: Sheet, given: Mapping[str, Origin], besides: Mapping[str, str] | None = None
) -> None:
    """Write the cells of a file or an instrument, and note where they came from. Each key's earlier cells go."""
    earlier = [path for key in given if key in sheet.origins for path in sheet.origins[key]["cells"]]
    cells = {path: text for origin in given.values() for path, text in origin["cells"].items()}
    sheet.origins = origins.without_cells(sheet.origins, [*earlier, *cells]) | {
        key: origin for key, origin in given.items() if origin["cells"]
    }
    sheet.save()
    names = ", ".join(dict.fromkeys(origin["name"] for origin in given.values()))
    typed = {**dict.fromkeys(earlier, ""), **(besides or {}), **cells}
    write(actor, Store(sheet), typed, _("From %(origin)s") % {"origin": names})


def supply_measured(
    actor: User | None,
    sheet: Sheet,
    instrument: Equipment,
    given: Mapping[str, Origin],
    besides: Mapping[str, str] | None = None,
) -> None:
    """Write an instrument's values as `supply` does, and remember them as that instrument's."""
    taken = measurements.of_origins(sheet.kind.schema, instrument.pk, given.values())
    sheet.measurements = measurements.extended(sheet.measurements, taken)
    supply(actor, sheet, given, besides)


def withdraw(actor: User | None, sheet: Sheet, key: str) -> None:
    """Clear what `supply` wrote under `key`."""
    if origin := sheet.origins.pop(key, None):
        sheet.save()
        write(actor, Store(sheet), dict.fromkeys(origin["cells"], ""))


def _may_move_links(sheet: Sheet, path: str, text: str) -> bool:
    field = sheet.kind.schema.input_at(path)
    return not text or path == "tested_on" or isinstance(field, Apparatus | EquipmentList | Source)


def _changes(before: Mapping[str, str], cells: Mapping[str, str]) -> audit.Changes:
    return {path: (before.get(path, ""), text) for path, text in cells.items()}


def _log_supplied(actor: User | None, links: Links, before: Mapping[str, str], cells: Mapping[str, str]) -> None:
    by_origin: dict[object, dict[str, str]] = {}
    for path, text in cells.items():
        by_origin.setdefault(links.origin_of(path) if text else None, {})[path] = text
    for origin, group in by_origin.items():
        reason = _("From %(origin)s") % {"origin": origin} if origin else ""
        audit.log(actor, links.sheet, Action.CHANGED, _changes(before, group), reason)


def recalculate_later(sheet: Sheet) -> None:
    sheet.version += 1
    sheet.reset_attempts()
    sheet.save()
    send(calculate_sheet, sheet.pk)


def _note_instruments(links: Links) -> None:
    links.sheet.instruments.set([item for item in links.equipment if item.pk != links.sheet.calibrates_id])


def note_links(links: Links) -> None:
    """Record what the sheet names, so that it can be found from there."""
    sheet = links.sheet
    _note_instruments(links)
    sheet.sources.set(links.used)
    if withdrawn := [source for source in links.used if source.status in WITHDRAWN]:
        sheet.uses.filter(source__in=withdrawn).update(is_in_doubt=True)


def supplied_now(
    sheet: Sheet, before: Mapping[str, str], newcomer: Sheet | None = None
) -> tuple[Links, dict[str, str]]:
    """Return the sheet's links, and the cells that would change, if it took what other records now give."""
    named = own_sources(sheet, before, newcomer)
    links = Links(sheet, {path: text for path, text in {**before, **named}.items() if text})
    cells = dict.fromkeys(orphaned_cells(sheet, before, named), "") | named
    cells |= {path: each.text for path, each in links.supplied.items() if each.binding}
    return links, {path: text for path, text in cells.items() if text != before.get(path, "")}


def would_change_outcome(sheet: Sheet, before: Mapping[str, str], changes: Mapping[str, str]) -> bool:
    """Whether `changes` would alter a printed result, or bring a problem, an error or a deviation."""

    def judged(cells: Mapping[str, str]) -> tuple[dict[str, str], set[str]]:
        validated = evaluation.validate(sheet.kind, {path: text for path, text in cells.items() if text})
        outcome = evaluation.calculate(sheet.kind, validated)
        grave = {each["code"] for each in outcome["findings"] if each["severity"] != Severity.NOTE}
        return outcome["reported"], grave | validated.problems.keys()

    (printed, troubles), (now, more) = judged(before), judged({**before, **changes})
    return not (printed.items() <= now.items() and more <= troubles)


def is_outdated(sheet: Sheet) -> bool:
    """Whether an approved sheet would print otherwise by the values now typed on its sample and work item."""
    if sheet.status != Status.APPROVED:
        return False
    cells = (sheet.snapshot or {})["cells"]
    changes = {path: text for path, text in Links(sheet, cells).stated.items() if text != cells.get(path, "")}
    return bool(changes) and would_change_outcome(sheet, cells, changes)


def take_supplied(actor: User, store: Store, newcomer: Sheet | None = None) -> bool:
    """Bring the cells that other records govern up to date. The caller saves the sheet.

    A submitted sheet goes back to its technician, unless the cause is a `newcomer` that leaves its results as they are.
    """
    sheet, before = store.sheet, store.read()
    links, cells = supplied_now(sheet, before, newcomer)
    store.write(cells)
    _log_supplied(actor, links, before, cells)
    note_links(links)
    if (
        cells
        and sheet.status == Status.SUBMITTED
        and (not newcomer or sheet.kind.calculator.is_summary or would_change_outcome(sheet, before, cells))
    ):
        with translation.override(settings.LANGUAGE_CODE):  # it is for the technician, whatever its author speaks
            cause = _cause(newcomer or actor, links, before, cells)
        move(actor, sheet, Status.RETURNED, Action.RETURNED, cause)
    return bool(cells)


def _cause(actor: User | Sheet, links: Links, before: Mapping[str, str], cells: Mapping[str, str]) -> str:
    def worded(path: str, text: str) -> str:
        return links.schema.wording(path, text) or "—"

    changes = "; ".join(
        f"{links.schema.describe(path)}: {worded(path, before.get(path, ''))} → {worded(path, text)}"
        + (f" ({origin})" if (origin := links.origin_of(path)) else "")
        for path, text in cells.items()
        if len(cells) == 1 or not isinstance(links.schema.input_at(path), Source)  # an id tells nobody anything
    )
    cause = _("%(user)s changed a value after the sheet was submitted. %(changes)s.")
    return (cause % {"user": actor, "changes": changes})[:MAX_REASON_LENGTH]


def locked(sheets: QuerySet[Sheet]) -> QuerySet[Sheet]:
    return sheets.select_for_update(no_key=True, of=["self"]).order_by("pk")


def follow_sample_details(samples: QuerySet[Sample], actor: User, **signal: Any) -> None:
    """Update the open sheets of samples whose details changed, so that an approval under way is stale."""
    for sheet in locked(Sheet.objects.open().filter(sample__in=samples)):
        if take_supplied(actor, Store(sheet)) and sheet.submitted_at:
            sheet.influencers.add(actor)
        recalculate_later(sheet)
    changed = set(signal.get("changes", ()))
    _note_influence_on_closed(samples, actor, changed)
    if "received_on" in changed:  # only now, when no approval can be under way
        _refuse_receipt_after_test(samples)


def refresh(actor: User, sheets: QuerySet[Sheet], newcomer: Sheet | None = None) -> None:
    """Update open sheets after a change that counts as nobody's work on them: a test's result, or a tolerance."""
    for sheet in locked(sheets.filter(status__in=OPEN)):
        if take_supplied(actor, Store(sheet), newcomer):
            recalculate_later(sheet)


def follow_tolerances(actor: User, slugs: Collection[str], **signal: Any) -> None:
    refresh(actor, Sheet.objects.filter(kind_slug__in=slugs))


def _note_influence_on_closed(samples: QuerySet[Sample], actor: User, changed: set[str]) -> None:
    """Note `actor` on closed sheets too, since an amendment or a new sheet would take the new value."""
    kinds = [kind.slug for kind in registry.kinds() if changed & kind.schema.from_sample]
    seen = Sheet.objects.filter(sample__in=samples, kind_slug__in=kinds, submitted_at__isnull=False)
    row = Sheet.influencers.through
    rows = [row(sheet_id=pk, user_id=actor.pk) for pk in seen.exclude(status__in=OPEN).values_list("pk", flat=True)]
    row.objects.bulk_create(rows, batch_size=500, ignore_conflicts=True)


def _refuse_receipt_after_test(samples: QuerySet[Sample]) -> None:
    earlier = Sheet.objects.without_repeats().filter(
        sample__in=samples, status__in=COMPLETED, tested_on__lt=F("sample__received_on")
    )
    if sheet := next((each for each in earlier.for_lists().order_by("tested_on") if not each.kind.in_place), None):
        message = _("%(sheet)s was tested on %(date)s, and its result stands. The sample cannot have come later.")
        raise ValidationError({"received_on": message % {"sheet": sheet, "date": localize(sheet.tested_on)}})


def follow_register_entry(equipment: Equipment, **signal: Any) -> None:
    """Recalculate the open sheets that print an edited item, or are checked against it."""
    is_read = equipment.tare_g is not None or equipment.category in ON_A_SCHEDULE
    reading = equipment.sheets.open() if is_read else equipment.sheets.none()
    for sheet in [*locked(equipment.calibration_sheets.open()), *locked(reading)]:
        recalculate_later(sheet)


def follow_calibrations(equipment: Equipment, actor: User, **signal: Any) -> None:
    """Give drafts the calibration that now holds for their test date."""
    for sheet in locked(equipment.sheets.filter(status__in=EDITABLE)):
        if take_supplied(actor, Store(sheet)):
            recalculate_later(sheet)
