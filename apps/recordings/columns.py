"""A stored file's numbers. They are cached, since a reviewer opens one cycle after another."""

import json
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256

import numpy as np

from apps.core import files
from apps.core.recordings.columns import Columns
from apps.core.recordings.layouts import Plan
from apps.core.recordings.reading import read_columns
from apps.recordings.models import Recording


def columns_of(recording: Recording, progress: Callable[[float], None] = lambda share: None) -> Columns:
    key = sha256(json.dumps([recording.file, recording.plan], sort_keys=True).encode()).hexdigest()
    name = f"{files.CACHE}/{key}.npz"
    with suppress(FileNotFoundError), np.load(files.path_of(name)) as stored:
        values = dict(stored)
        lines, is_cut_off = values.pop("_lines"), bool(values.pop("_is_cut_off"))
        is_time_counted = bool(values.pop("_is_time_counted", False))
        return Columns(values, lines, is_cut_off, is_time_counted)
    columns = read_columns(recording.table, recording.heading, recording.rig, Plan.from_json(recording.plan), progress)
    with files.writing(name) as file:
        np.savez(
            file,
            allow_pickle=False,
            _lines=columns.lines,
            _is_cut_off=columns.is_cut_off,
            _is_time_counted=columns.is_time_counted,
            **columns.values,
        )
    return columns
