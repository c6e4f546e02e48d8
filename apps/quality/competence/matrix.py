"""Who could do and approve each method at the end of a day."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.db import models
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import KIND_FIELDS, MAIN_OFFICE, Station, User
from apps.accounts.roles import Permission
from apps.accounts.scope import EVERYWHERE, Scope
from apps.audit.models import Action, Entry
from apps.core import registry
from apps.own_methods.models import Method
from apps.quality.competence.models import NOTICE, Competence, Right, end_of
from apps.quality.competence.services import rights_of
from apps.reports.printing.papers import paper_response

PEOPLE_ON_A_PAGE = 6


class State(models.TextChoices):
    NONE = "none", _("Not authorised")
    NO_EVIDENCE = "no-evidence", _("No evidence")
    VALID = "valid", _("Authorised")
    EXPIRING = "expiring", _("Expires soon")
    EXPIRED = "expired", _("Expired")


@dataclass(frozen=True)
class Cell:
    person: User
    kind: str
    right: Right
    state: State
    record: Competence | None


@dataclass(frozen=True)
class Table:
    """Some people of one station across, and the methods down."""

    station: Station | None
    people: list[tuple[User, list[Right]]]
    rows: list[tuple[StrOrPromise, list[Cell]]]

    @property
    def name(self) -> str:
        return str(self.station or MAIN_OFFICE)

    @property
    def has_self_granted(self) -> bool:
        return any(cell.record and cell.record.is_self_granted for _title, cells in self.rows for cell in cells)


def _people_at(moment: datetime) -> list[User]:
    """Return the users as they were, by taking back what the history has logged since. They are not to be saved."""
    people, stations = User.objects.select_related("station").in_bulk(), {str(s): s for s in Station.objects.all()}
    later = Entry.objects.filter(subject_type=User._meta.label_lower, subject_id__in=people, at__gte=moment)
    for entry in later.filter(action__in=[Action.CREATED, Action.CHANGED]).order_by("-pk"):
        person = people[entry.subject_id]
        if entry.action == Action.CREATED:
            person.is_active = False
        elif entry.field == "is_active":
            person.is_active = entry.old == "True"
        elif entry.field in KIND_FIELDS.values():
            setattr(person, entry.field, json.loads(entry.old or "null"))
        elif entry.field in ("roles", "role"):
            person.roles = re.findall(r"[a-z-]+", entry.old)
        elif entry.field == "station":  # by name, so one that was since renamed is not found
            person.station = stations.get(entry.old, Station(name=entry.old)) if entry.old else None
    return sorted((each for each in people.values() if rights_of(each)), key=lambda each: each.full_name)


class Matrix:
    def __init__(self, day: date | None = None) -> None:
        self.day = day or timezone.localdate()
        moment = end_of(self.day)
        later = Method.objects.exclude(revisions__approved_at__lt=moment).values_list("slug", flat=True)
        self.kinds = dict(registry.choices())
        for slug in later:
            self.kinds.pop(slug, None)
        self.people = _people_at(moment)
        self._records = {(each.person_id, each.kind, each.right): each for each in Competence.objects.as_at(moment)}

    def cell(self, person: User, kind: str, right: Right) -> Cell:
        record = self._records.get((person.pk, kind, right))
        if not record:
            state = State.NO_EVIDENCE if person.is_given(Permission(right), kind) else State.NONE
        elif not record.valid_until or record.valid_until - self.day >= NOTICE:
            state = State.VALID
        else:
            state = State.EXPIRED if record.valid_until < self.day else State.EXPIRING
        return Cell(person, kind, right, state, record)

    def table(self, people: list[User]) -> Table:
        columns = [(person, rights_of(person)) for person in people]
        rows = [
            (title, [self.cell(person, kind, right) for person, rights in columns for right in rights])
            for kind, title in self.kinds.items()
        ]
        return Table(people[0].station, columns, rows)

    def tables(self, scope: Scope = EVERYWHERE, most_people: int = 1000) -> Iterator[Table]:
        """Yield the main office's tables, then each station's."""
        by_station: dict[str, list[User]] = {}
        for person in self.people:
            if scope.key in ("all", str(person.station_id) if person.station else "main"):
                by_station.setdefault(str(person.station or ""), []).append(person)
        for _name, people in sorted(by_station.items(), key=lambda pair: pair[0]):
            for start in range(0, len(people), most_people):
                yield self.table(people[start : start + most_people])

    def cells(self, scope: Scope = EVERYWHERE) -> Iterator[Cell]:
        return (cell for table in self.tables(scope) for _title, cells in table.rows for cell in cells)

    def paper(self, scope: Scope = EVERYWHERE) -> HttpResponse:
        tables = list(self.tables(scope, PEOPLE_ON_A_PAGE))
        station = Station.objects.filter(pk=scope.key).first() if scope.key.isdecimal() else None
        context = {"day": self.day, "tables": tables, "has_stations": any(each.station for each in self.people)}
        return paper_response("competence/paper.html", context, f"competence-{self.day}.pdf", station)
