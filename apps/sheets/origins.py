"""Where the cells came from that nobody typed."""

from collections.abc import Container
from typing import NotRequired, TypedDict


class Origin(TypedDict):
    """An entry of `Sheet.origins`."""

    name: str  # of the file or the instrument
    at: str
    cells: dict[str, str]  # what it gave
    sha256: NotRequired[str]  # of a file, whose cells cannot be typed over


def by_cell(origins: dict[str, Origin]) -> dict[str, Origin]:
    return {path: origin for origin in origins.values() for path in origin["cells"]}


def without_cells(origins: dict[str, Origin], paths: Container[str]) -> dict[str, Origin]:
    kept = {}
    for key, origin in origins.items():
        if cells := {path: text for path, text in origin["cells"].items() if path not in paths}:
            kept[key] = Origin(**{**origin, "cells": cells})
    return kept
