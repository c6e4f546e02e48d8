"""What an import would do."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from django.utils.text import capfirst

from apps.core.i18n import display
from apps.core.tables.gathering import Remarks
from apps.core.tables.grid import Remark
from apps.core.tables.rows import column_letter
from apps.exchange.models import Import, ImportedRow

SHOWN_ROWS = 20
SHOWN_REMARKS = 200

_AT_ONCE = 900


@dataclass
class Plan:
    remarks: Remarks
    counts: dict[str, int] = field(default_factory=dict)  # by a label such as "New samples"
    headings: Sequence[object] = ()
    rows: Sequence[Sequence[object]] = ()
    apply: Callable[[], None] | None = None  # none if there is nothing new

    def as_json(self) -> dict[str, Any]:
        problems = sorted(self.remarks.problems, key=lambda each: (each.line, each.column or 0))
        return {
            "understood": [[heading, str(capfirst(str(label)))] for heading, label in self.remarks.understood.items()],
            "problems": [_worded(each) for each in problems[:SHOWN_REMARKS]],
            "problem_count": len(problems),
            "notes": [_worded(each) for each in self.remarks.notes[:SHOWN_REMARKS]],
            "counts": [[label, count] for label, count in self.counts.items() if count],
            "headings": [str(capfirst(str(heading))) for heading in self.headings],
            "rows": [["" if value is None else display(value) for value in row] for row in self.rows],
            "has_news": self.apply is not None,
        }


def _worded(remark: Remark) -> dict[str, Any]:
    column = "" if remark.column is None else column_letter(remark.column)
    return {"row": remark.line or None, "column": column, "message": display(remark.message)}


def in_batches(items: Sequence[Any]) -> Iterable[Sequence[Any]]:
    return (items[start : start + _AT_ONCE] for start in range(0, len(items), _AT_ONCE))


class Fingerprints:
    """Rows that are alike within one file are told apart by counting them."""

    def __init__(self, contents: Iterable[object]) -> None:
        seen, self.all = Counter[str](), []
        for content in map(repr, contents):
            seen[content] += 1
            self.all.append(sha256(f"{content} {seen[content]}".encode()).hexdigest())
        self.known = {each for batch in in_batches(self.all) for each in ImportedRow.objects.in_bulk(batch)}

    def is_known(self, index: int) -> bool:
        return self.all[index] in self.known

    def remember(self, job: Import) -> None:
        rows = [ImportedRow(fingerprint=each, source=job) for each in self.all if each not in self.known]
        ImportedRow.objects.bulk_create(rows, batch_size=_AT_ONCE)
