"""Files that the laboratory keeps, in the data folder. A reader never sees half of one."""

import os
import secrets
from hashlib import sha256
from pathlib import Path

from django.conf import settings


def path_of(name: str) -> Path:
    return Path(settings.MEDIA_ROOT) / name


def write(name: str, content: bytes) -> None:
    path = path_of(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def keep(folder: str, content: bytes, suffix: str) -> str:
    """Store `content` under its SHA-256, so that nothing can replace it, and return its name."""
    digest = sha256(content).hexdigest()
    name = f"{folder}/{digest[:2]}/{digest}{suffix}"
    write(name, content)
    return name


def digest_of(name: str) -> str:
    """The SHA-256 that a kept file had when it was stored."""
    return Path(name).stem
