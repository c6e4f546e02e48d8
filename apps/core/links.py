"""Fields that name another record, whose values fill other cells. `sheets.links` looks those records up."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from django.utils.translation import gettext_lazy

from apps.core.cells import neighbour
from apps.core.fields import Input, Text
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _

MAX_CODE_LENGTH = 20

_SHEET_ID = re.compile(r"[1-9][0-9]{0,14}")


@dataclass(frozen=True, kw_only=True)
class EquipmentList(Text):
    """Codes from the register, with commas between."""

    widget = "equipment"

    @staticmethod
    def codes(text: str) -> list[str]:
        return list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,;\n]", text)))))


@dataclass(frozen=True, kw_only=True)
class Apparatus(Text):
    """The number of a tin, a mould or the like, which need not be in the register.

    Attributes:
        copies: Neighbouring cells, each with the register's field that fills it when the number is typed. They may be
            typed over.
        takes: Neighbouring cells, each with the cell or result that fills it from the calibration sheet in force on the
            test date, or with `checked_on`.
        otherwise: The cell that must say where those values come from, if there is no such sheet.
    """

    category: str
    max_length: int = MAX_CODE_LENGTH
    copies: Mapping[str, str] = field(default_factory=dict)
    takes: Mapping[str, str] = field(default_factory=dict)
    otherwise: str = ""


TIN_NUMBER = Apparatus(
    "tin_no",
    gettext_lazy("Tin number"),
    category="tin",
    copies={"tin_g": "tare_g"},
    aliases=["Hộp số", "Ký hiệu hộp", "Tên hộp"],
)


@dataclass(frozen=True, kw_only=True)
class Source(Input):
    """The id of an approved sheet, as a rule of the same project, whose values fill and lock other cells.

    Attributes:
        kind: The slug of that sheet's kind.
        takes: Neighbouring cells, each with the cell or printed result of that sheet that fills it.
        otherwise: The cell that must say where the values come from, if no sheet is named.
        own: With "first", the sample's own latest such test is named automatically. With "only", no other sample's test
            may be named either, and what the test does not give stays blank.
        among_several: With "only", the cell that must explain the choice, if the sample has other such tests.
        alone_gives: Those cells of `takes` that stay blank if the named sheet lacks them.
        where: Cells that the named sheet must have.
        when: The choices that this sheet must have for the sample's own test to be named automatically.
        prefers: Cells that make one of several tests the one to name, even before a later test.
        any_project: The sheet may be another project's, as when one pit serves several.
        result_in: In a table whose rows cite different tests, the neighbouring cell that holds `KIND.RESULT`. That
            gives each row's `kind`, and the result, for which `takes` has only prefixes. See `limits.Limitable`.
    """

    kind: str
    takes: Mapping[str, str]
    otherwise: str = ""
    own: Literal["", "first", "only"] = ""
    among_several: str = ""
    alone_gives: Collection[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    when: Mapping[str, str] = field(default_factory=dict)
    prefers: Mapping[str, Collection[str]] = field(default_factory=dict)
    result_in: str = ""
    any_project: bool = False

    widget = "choice"

    def at(self, path: str, cells: Mapping[str, str]) -> Self:
        """Return the field as it is for the cell at `path`."""
        if not self.result_in:
            return self
        kind, _point, result = cells.get(neighbour(path, self.result_in), "").partition(".")
        return replace(self, kind=kind, takes={name: prefix + result for name, prefix in self.takes.items()})

    def parse(self, text: str) -> int:
        if not _SHEET_ID.fullmatch(text):
            raise UnreadableError(_("“%(text)s” is not the id of a sheet.", text=text[:40]))
        return int(text)

    def json_schema(self) -> dict[str, Any]:
        return {"oneOf": [{"type": "integer", "minimum": 1}, {"type": "string"}]}
