"""Long columns of numbers as text, with no loop in Python."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from texham._results.pictures import Flags, Floats, Integers

Column: TypeAlias = "NDArray[np.bytes_]"

GRID = 10_000
"""Positions are written in this many parts of a panel's side, as the TeX half expects."""


def on_grid(points: Floats, aspect: float = 1.0) -> Integers:
    return np.rint(points * (GRID, GRID * aspect)).astype(np.int64)


def distinct(points: Integers) -> Integers:
    """Points of the grid in reading order, each once."""
    cells = np.sort(points[:, 1] * (GRID + 1) + points[:, 0])
    row, column = np.divmod(cells[np.diff(cells, prepend=-1) > 0], GRID + 1)
    return np.column_stack([column, row])


def numerals(values: Integers) -> Column:
    if len(values) == 0:
        return values.astype("S1")
    low, high = int(values.min()), int(values.max())
    text = f"S{max(len(str(low)), len(str(high)))}"
    if len(values) < high - low:
        return values.astype(text)
    return np.arange(low, high + 1).astype(text)[values - low]


def either(flags: Flags, if_true: bytes, if_false: bytes) -> Column:
    return np.where(flags, np.bytes_(if_true), np.bytes_(if_false))


def rows(*columns: Column | bytes) -> bytes:
    """The entries of the columns, row after row. Plain bytes stand in every row."""
    arrays = [np.asarray(column) for column in columns]
    table = np.empty(
        np.broadcast_shapes(*(array.shape for array in arrays)),
        dtype=[("", array.dtype) for array in arrays],
    )
    for name, array in zip(table.dtype.names or (), arrays, strict=True):
        table[name] = array
    # NumPy pads short entries with zero bytes.
    return table.tobytes().translate(None, b"\0")


def paths(segments: Integers, longest: int) -> tuple[Integers, Flags]:
    """Joins segments into paths of at most `longest`: all vertices, and which ones begin a path."""
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    index = np.arange(len(segments))
    begins = np.ones(len(segments), dtype=bool)
    begins[1:] = (segments[1:, 0] != segments[:-1, 1]).any(axis=1)
    begins = (index - np.maximum.accumulate(index * begins)) % longest == 0
    written = np.column_stack([begins, np.ones_like(begins)])
    first = np.column_stack([begins, np.zeros_like(begins)])
    return segments[written], first[written]
