"""Reading a JSON document of readings into cells, and describing such documents for OpenAPI."""

import json
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from apps.core.cells import pattern_of
from apps.core.findings import Problem
from apps.core.messages import Message, UnreadableError
from apps.core.messages import phrase as _
from apps.core.schema import REASON, Schema
from apps.core.text import tidy


def load_json(content: bytes) -> Any:
    """Read JSON in UTF-8, -16 or -32, keeping every decimal's digits."""
    try:
        return json.loads(content, parse_float=Decimal, parse_constant=str, object_pairs_hook=_without_repeats)
    except UnreadableError:
        raise
    except json.JSONDecodeError as error:
        message = _("Not valid JSON at line %(line)s, column %(column)s.", line=error.lineno, column=error.colno)
    except UnicodeDecodeError as error:
        message = _("Byte %(position)s is not Unicode text. Save it as UTF-8.", position=error.start + 1)
    except (ValueError, ArithmeticError, RecursionError):
        message = _("The JSON is nested too deeply, or a number in it is too long.")
    raise UnreadableError(message)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        ((name, _count),) = Counter(name for name, _value in pairs).most_common(1)
        raise UnreadableError(_("The field “%(name)s” is given twice.", name=tidy(name)[:40]))
    return found


def cell_text(value: Any) -> str | None:
    """Return a JSON scalar as if it had been typed, or None for any other value."""
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        return None
    return tidy(str(value))


def to_cells(schema: Schema, document: Any) -> tuple[dict[str, str], list[Problem]]:
    """Return the cells that `document` fills, and whatever in it has no place on the sheet."""
    if not isinstance(document, dict):
        return {}, [Problem("input", _("Expected an object with named fields."))]
    cells, problems = {}, []
    for name, node in document.items():
        for path, found in _walk(schema, tidy(name), node):
            if isinstance(found, Message):
                problems.append(Problem(path, found))
            elif path in cells:
                problems.append(Problem(path, _("The field “%(name)s” is given twice.", name=path)))
            elif found:
                cells[path] = found
    return cells, problems


def _walk(schema: Schema, path: str, node: Any) -> Iterator[tuple[str, str | Message]]:
    pattern = pattern_of(path)
    if schema.input_at(path):
        text = cell_text(node)
        yield path, _("Expected a number or text.") if text is None else text
    elif path != REASON.name and not any(known.startswith(f"{pattern}.") for known in schema.inputs):
        yield path[:100], _("This sheet has no such field.")
    elif most := schema.list_limits.get(pattern):
        if isinstance(node, list) and len(node) <= most:
            for index, item in enumerate(node):
                yield from _walk(schema, f"{path}.{index}", item)
        elif node is not None:
            yield path, _("Expected a list of %(most)s entries at most.", most=most)
    elif isinstance(node, dict):
        for name, item in node.items():
            yield from _walk(schema, f"{path}.{tidy(name)}", item)
    elif node is not None:
        yield path, _("Expected an object with named fields.")


def json_schema(schema: Schema) -> dict[str, Any]:
    """Return the OpenAPI description of a document for `schema`."""
    root: dict[str, Any] = {"type": "object", "properties": {}}
    for pattern, field in schema.inputs.items():
        node, parts = root, pattern.split(".")
        for depth, part in enumerate(parts):
            if part == "*":
                node.update(type="array", maxItems=schema.list_limits[".".join(parts[:depth])])
                node = node.setdefault("items", {})
            else:
                node["type"] = "object"
                if field.required and part == field.name:
                    node.setdefault("required", []).append(part)
                node = node.setdefault("properties", {}).setdefault(part, {})
        node.update(field.json_schema(), description=str(field.label_and_unit))
    root["properties"][REASON.name] = {
        "type": "object",
        "description": str(REASON.label),
        "additionalProperties": REASON.json_schema(),
    }
    return root
