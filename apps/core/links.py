"""Cells that name another record, and so bring values into their neighbours. `sheets.links` follows them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from django.utils.translation import gettext_lazy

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
    """The number of a tin, a mould or the like, which need not be in the register."""

    category: str
    max_length: int = MAX_CODE_LENGTH
    # Neighbour -> the register's field. These are copied when the number is typed, and may be typed over.
    copies: Mapping[str, str] = field(default_factory=dict)
    # Neighbour -> a cell or result of the approved calibration sheet that held on the test date, or `checked_on`.
    takes: Mapping[str, str] = field(default_factory=dict)
    otherwise: str = ""  # the cell that must say where the values come from, if there is no such sheet


TIN_NUMBER = Apparatus(
    "tin_no",
    gettext_lazy("Tin number"),
    category="tin",
    copies={"tin_g": "tare_g"},
    aliases=["Hộp số", "Ký hiệu hộp", "Tên hộp"],
)


@dataclass(frozen=True, kw_only=True)
class Source(Input):
    """The id of an approved sheet of the same project."""

    kind: str
    takes: Mapping[str, str]  # neighbour -> a cell or result of that sheet, as it printed
    otherwise: str = ""  # the cell that must say where the values come from, if no sheet is chosen
    # "first": the sample's own latest such test is named unasked. "only": no other sample's may be named, and what it
    # does not give stays blank.
    own: Literal["", "first", "only"] = ""
    among_several: str = ""  # with "only", the cell that must say why, if the sample has other such tests
    alone_gives: Collection[str] = ()  # those of `takes` that stay blank if the sheet that is named lacks them
    where: Mapping[str, str] = field(default_factory=dict)  # cells that the sheet must have
    # Choices on this sheet that call for the sample's own test. Without them, none is named unasked.
    when: Mapping[str, str] = field(default_factory=dict)
    prefers: Mapping[str, Collection[str]] = field(default_factory=dict)  # cells of the test to name before a later one

    widget = "choice"

    def parse(self, text: str) -> int:
        if not _SHEET_ID.fullmatch(text):
            raise UnreadableError(_("“%(text)s” is not the id of a sheet.", text=text[:40]))
        return int(text)

    def json_schema(self) -> dict[str, Any]:
        return {"oneOf": [{"type": "integer", "minimum": 1}, {"type": "string"}]}
