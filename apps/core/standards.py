"""The standards that a kind of sheet follows, how they are cited, and which ones a text names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from apps.core.cells import pattern_of
from apps.core.text import fold

_SERIES = "tcvn|tcxdvn|tcxd|tccs|tcn|qcvn|astm|bs|iso|en|din|jis|gost|as|is|nf|gb|[tdcm]"
_BODIES = "tcvn|tccs|astm|bs|iso|din|jis|gost"
_NAME = re.compile(
    rf"(?:(?<![a-z])|(?<=aashto))(?P<series>{_SERIES})[ .-]*(?P<number>\d+)"
    rf"|(?<![a-z])(?P<alone>{_BODIES})(?![a-z])"
    r"|(?<!\d)(?!(?:19|20)\d\d(?!\d))(?P<bare>\d{3,})"  # a number that is no year
)


@lru_cache(maxsize=256)
def standards_in(text: str) -> frozenset[str]:
    """Return the series and number of each standard that `text` names, whatever its edition.

    >>> sorted(standards_in("22TCN 333-06; AASHTO T180-19 (2023)")), list(standards_in("TCVN 4195 : 2012"))
    (['t 180', 'tcn 333'], ['tcvn 4195'])
    """
    return frozenset(" ".join(filter(None, found.groups())) for found in _NAME.finditer(fold(text)))


@dataclass(frozen=True)
class Standard:
    """A published test method.

    Attributes:
        key: What the database and the API call it.
        designation: What reports print, unless the laboratory sets another edition.
        ties: The `decimal` rounding mode of its results.
        is_edition_read: Whether the findings' clause numbers are known to be those of `designation`.
        is_bilingual: Whether its form has two languages. Its reports then do, unless the approver chooses otherwise.
        formerly: Earlier numbers of the same method, which count as editions of it.
    """

    key: str
    designation: str
    ties: str
    is_edition_read: bool = True
    is_bilingual: bool = False
    formerly: tuple[str, ...] = ()

    def is_edition(self, text: str) -> bool:
        """Whether `text` names all of this standard, in whatever edition, and no other.

        >>> standard = Standard("t-88", "AASHTO T 27, T 88", "")
        >>> [standard.is_edition(each) for each in ("T27-14, T88-22", "AASHTO T 88", "T 27, T 88, ASTM D422")]
        [True, False, False]
        """
        named = standards_in(text)
        return self.is_alone_in(text) and any(
            standards_in(each) <= named for each in (self.designation, *self.formerly)
        )

    def is_alone_in(self, text: str) -> bool:
        """Whether `text` names this standard or a part of it, and no other."""
        return text == self.designation or (self.is_named_in(text) and standards_in(text) <= self._numbers)

    def completed(self, text: str) -> str:
        """Return `text` with the parts of this standard that it leaves out.

        >>> Standard("t-88", "AASHTO T 27, T 88", "").completed("AASHTO T 88-22")
        'AASHTO T 27, AASHTO T 88-22'
        """
        if self.is_edition(text):
            return text
        parts = (text if standards_in(each) <= standards_in(text) else each for each in self.designation.split(", "))
        return ", ".join(dict.fromkeys(parts))

    def is_named_in(self, text: str) -> bool:
        return bool(standards_in(text) & self._numbers)

    @property
    def _numbers(self) -> frozenset[str]:
        return standards_in("; ".join([self.designation, *self.formerly]))

    def cite(self, clause: str, designation: str) -> str:
        """Return the citation of a clause, naming its edition if the report names another as `designation`.

        >>> standard = Standard("t-215", "T 215-70", "")
        >>> standard.cite("7.2", "T 215-70"), standard.cite("7.2", "T 215-22")
        ('§ 7.2', 'T 215-70, § 7.2')
        """
        if not (clause and self.is_edition_read):
            return ""
        return f"§ {clause}" if designation == self.designation else f"{self.designation}, § {clause}"


@dataclass(frozen=True)
class Standards:
    """Which standard a sheet follows.

    Attributes:
        main: The standard, unless the sheet chooses an alternative.
        chosen_by: The name of the `Choice` that selects one. If that has `starts_from=DEFAULT_STANDARD`, a project
            sets its default.
        alternatives: The standard of each option that does not follow `main`.
        further: Standards that the report also names, each where a cell of the given pattern is filled.
    """

    main: Standard
    chosen_by: str = ""
    alternatives: Mapping[str, Standard] = field(default_factory=dict)
    further: Mapping[str, Standard] = field(default_factory=dict)

    def followed_by(self, cells: Mapping[str, str]) -> Standard:
        return self.alternatives.get(cells.get(self.chosen_by, ""), self.main)

    def further_for(self, cells: Mapping[str, str]) -> list[Standard]:
        filled = set(map(pattern_of, cells))
        return [each for pattern, each in self.further.items() if pattern in filled]
