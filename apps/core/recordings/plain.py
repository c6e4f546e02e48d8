"""Lines that hold nothing but numbers, read as one JSON array, which orjson parses faster than NumPy does."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

_OF_NUMBERS = b"0123456789.+-eE "
_PIECE_BYTES = 2**16  # so that each piece's Python floats reuse the memory of the last


def read_plain(text: str, delimiter: str, width: int) -> NDArray[Any] | None:
    """By row and column. None unless every line is ended, and has `width` numbers as JSON writes them.

    >>> read_plain("1;2.5\\n-3; 4e2\\n", ";", 2).tolist()
    [[1.0, 2.5], [-3.0, 400.0]]
    >>> [read_plain(text, ";", 2) for text in ("1;2;3\\n4\\n", "1;\\n", "1;true\\n", "1;2,5\\n", "1;.5\\n")]
    [None, None, None, None, None]
    """
    if not (text.endswith("\n") and text.isascii() and delimiter.isascii()):
        return None
    row = f"{delimiter * (width - 1)}\n".encode()
    packed = bytearray()
    for piece in _pieces(text.encode()):
        frame = piece.translate(None, _OF_NUMBERS)
        if frame != row * (len(frame) // width):
            return None
        listed = piece if delimiter == "," else piece.replace(delimiter.encode(), b",")
        try:
            numbers = orjson.loads(b"[%b]" % listed[:-1].replace(b"\n", b","))
        except orjson.JSONDecodeError:
            return None
        if len(numbers) != len(frame):
            return None
        packed += struct.Struct(f"{len(numbers)}d").pack(*numbers)  # quicker than NumPy takes a list
    return np.frombuffer(packed).reshape(-1, width)


def _pieces(lines: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(lines):
        end = lines.find(b"\n", start + _PIECE_BYTES) + 1 or len(lines)
        yield lines[start:end]
        start = end
