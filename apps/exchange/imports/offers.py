"""What a person may choose for an import: the fields that a heading can mean, and the values that can be given."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core import registry
from apps.core.fields import Choice, Input
from apps.core.i18n import display
from apps.core.links import Source
from apps.core.messages import UnreadableError
from apps.core.schema import Schema
from apps.core.text import tidy
from apps.exchange.imports.models import Import, Subject
from apps.exchange.imports.reading import choices as limits
from apps.exchange.imports.reading.choices import Choices
from apps.exchange.imports.reading.columns import Column
from apps.exchange.imports.subjects import equipment, old_tests, samples
from apps.exchange.imports.subjects.stations import station_columns, stations_by_key

Groups = list[tuple[str, list[tuple[str, str]]]]  # each title, with its fields' names and labels

_SUPPLIED = ("received_on", "client", "project", "material", "category")


def columns_of(job: Import) -> list[Column]:
    if job.subject == Subject.RESULTS:
        return old_tests.columns_of(registry.get(job.kind))
    station = station_columns(stations_by_key())
    of_records = {
        Subject.SAMPLES: samples.KNOWN,
        Subject.EQUIPMENT: [*equipment.KNOWN, *station],
        Subject.TINS: [*equipment.TIN_COLUMNS, *station],
    }
    return of_records.get(Subject(job.subject), [])


def schema_of(job: Import) -> Schema | None:
    return job.sheet.kind.schema if job.sheet else registry.get(job.kind).schema if job.kind else None


def fields_of(job: Import) -> Groups:
    """Return the name and label of each field that a heading may mean, in titled groups."""
    groups = [(job.get_subject_display(), [(each.name, str(capfirst(each.label))) for each in columns_of(job)])]
    for section in schema.sections if (schema := schema_of(job)) else ():
        inputs = (each for each in section.fields if isinstance(each, Input) and not isinstance(each, Source))
        groups.append((str(section.title), [(section.pattern(each), str(each.label)) for each in inputs]))
    return [(title, fields) for title, fields in groups if fields]


def likeliest_first(groups: Groups, likely: Sequence[str]) -> Groups:
    """Return the groups with the `likely` fields moved to one of their own. A shared label gains its title."""
    titled = {name: (title, label) for title, fields in groups for name, label in fields}
    uses = Counter(label for _title, label in titled.values())
    first = [
        (name, label if uses[label] == 1 else f"{label} ({title})")
        for name in likely
        if name in titled
        for title, label in [titled[name]]
    ]
    rest = [(title, [each for each in fields if each[0] not in likely]) for title, fields in groups]
    return [(title, fields) for title, fields in [(_("Likeliest"), first), *rest] if fields]


def values_of(job: Import) -> Iterator[tuple[str, Column | Choice]]:
    """Yield the fields, with their names, for which the user may give one value for the whole file."""
    yield from ((column.name, column) for column in columns_of(job) if column.name in _SUPPLIED)
    for path, field in schema.inputs.items() if job.kind and (schema := schema_of(job)) else ():
        if isinstance(field, Choice) and field.required and "*" not in path:
            yield path, field


def checked(job: Import, choices: Choices) -> Choices:
    """Return the choices tidied, or raise ValidationError if they exceed a limit or name what is not offered."""
    longest = max(map(len, choices.columns), default=0)
    if len(choices.columns) > limits.MAX_COLUMNS or longest > limits.MAX_HEADING_LENGTH:
        message = _("Give %(most)s headings at most, of up to %(length)s characters.")
        raise ValidationError({"columns": message % {"most": limits.MAX_COLUMNS, "length": limits.MAX_HEADING_LENGTH}})
    if len(choices.skip) + len(choices.keep) > limits.MAX_ROWS:
        raise ValidationError({"skip": _("Name %(most)s rows at most.") % {"most": limits.MAX_ROWS}})
    names = {name for _title, fields in fields_of(job) for name, _label in fields}
    if unknown := set(choices.columns.values()) - names - {""}:
        raise ValidationError({"columns": f"{tidy(min(unknown))[:60]}: {_('There is no such field.')}"})
    offered, values = dict(values_of(job)), {}
    for name, text in ((name, tidy(text)) for name, text in choices.values.items() if tidy(text)):
        if not (field := offered.get(name)):
            raise ValidationError({"values": f"{tidy(name)[:60]}: {_('There is no such field.')}"})
        try:
            if isinstance(field, Column):
                field.read(text, "")
            values[name] = field.parse(text) if isinstance(field, Choice) else text
        except UnreadableError as error:
            raise ValidationError({"values": f"{capfirst(field.label)}: {display(error.message)}"}) from error
    return replace(choices, columns={tidy(heading): name for heading, name in choices.columns.items()}, values=values)
