"""A sheet's history entries, in the words of its grid."""

import json
import re
from dataclasses import replace
from functools import cache, cached_property

from django.utils.translation import gettext as _

from apps.audit.history import EntryText, describe_entry, describe_former_field
from apps.audit.models import Action, Entry
from apps.core.cells import indexes_in, pattern_of
from apps.core.fields import Field
from apps.core.links import Source
from apps.core.schema import REASON
from apps.sheets.models import Sheet, Status

_CONFIRMED = re.compile(r'(?P<name>.*?): (?P<picks>\{("\w+": ".*")?\})', re.DOTALL)


class SheetWording:
    """A `Wording` for the entries of `sheet` and its earlier revisions."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.schema, self.revisions = sheet, sheet.kind.schema, sheet.lineage()
        self._source = cache(_name_of_sheet)

    def __call__(self, entry: Entry) -> EntryText:
        revision = next(each.revision for each in self.revisions if each.pk == entry.subject_id)
        about = f"{_('Revision')} {revision}" if len(self.revisions) > 1 else ""
        answers_return = entry.action == Action.CHANGED and entry.reason in self._comments
        return replace(self._line(entry), noun=_("the sheet"), about=about, answers_return=answers_return)

    @cached_property
    def _comments(self) -> set[str]:
        """The comments of the sheet's returns. An edit after one is logged with it, unless it has its own reason."""
        return set(Entry.objects.about(*self.revisions).filter(action=Action.RETURNED).values_list("reason", flat=True))

    def _line(self, entry: Entry) -> EntryText:
        if not entry.field:
            return self._of_columns(entry) if entry.action == Action.CONFIRMED else describe_entry(entry)
        if entry.field == "status":
            return EntryText(entry, _("Status"), str(Status(entry.old).label), str(Status(entry.new).label))
        if entry.field == "station":
            return EntryText(entry, _("Place of test"), entry.old, entry.new)
        if entry.field == "snapshot":
            return EntryText(entry, "", "", "", folded=[(_("SHA-256 of what was approved"), entry.new)])
        field = self.schema.input_at(entry.field) or self.schema.results.get(pattern_of(entry.field))
        if field is None:
            return describe_former_field(entry)
        old, new = (self._shown(field, text) for text in (entry.old, entry.new))
        if field is REASON:
            return self._of_reason(EntryText(entry, str(field.label), old, new))
        return EntryText(entry, str(field.label), old, new, place=self._place(entry.field), unit=field.unit)

    def _shown(self, field: Field, text: str) -> str:
        if isinstance(field, Source) and re.fullmatch("[0-9]{1,15}", text):
            return self._source(int(text))
        return text and field.wording(field.display(text))

    def _place(self, path: str) -> str:
        places = []
        for name, index in indexes_in(path):
            table = self.schema.tables.get(pattern_of(name))
            counted = f"{str(table.label).lower()} {index + table.first}" if table else None
            places.append(counted or _("no. %(number)s") % {"number": index + 1})
        return ", ".join(places)

    def _of_reason(self, line: EntryText) -> EntryText:
        code = line.entry.field.partition(".")[2]
        findings = (finding for each in self.revisions for finding in (each.outcome or {}).get("findings", ()))
        clause = next((finding["clause"] for finding in findings if finding["code"] == code), "")
        standard = self.sheet.standard
        return replace(line, place=standard.cite(clause, standard.designation), folded=[(_("Code of the check"), code)])

    def _of_columns(self, entry: Entry) -> EntryText:
        if not (found := _CONFIRMED.fullmatch(entry.new)):
            return describe_entry(entry)
        layouts = self.sheet.kind.instruments.rig.layouts if self.sheet.kind.instruments.rig else ()
        labels = {channel.name: str(channel.label) for layout in layouts for channel in layout.channels}
        try:
            picks = json.loads(found["picks"])
        except ValueError:  # a file's own name can look like the start of them
            return describe_entry(entry)
        columns = [(labels.get(name, name), column.removesuffix(" []")) for name, column in picks.items()]
        return EntryText(entry, "", "", found["name"], folded=columns)


def _name_of_sheet(pk: int) -> str:
    sheet = Sheet.objects.filter(pk=pk).first()
    if sheet is None:
        return _("a sheet that does not exist")
    return f"{sheet} · {_('Revision')} {sheet.revision}" if sheet.revision > 1 else str(sheet)
