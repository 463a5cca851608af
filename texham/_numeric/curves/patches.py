"""The part of a surface that lies in a box, as polygons."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from texham._numeric.lines import narrow
from texham._results.pictures import Floats, Integers, Interval

_CORNERS = np.array(list(product((0, 1), repeat=3)))
_EDGES = np.array([(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit])


def patches(
    function: Callable[[Floats], Floats], level: float, box: Sequence[Interval], cells: int
) -> list[Floats]:
    """One polygon for each cell of a grid in which the function of points passes `level`."""
    low, high = np.transpose(box)
    origins = np.array(list(product(range(cells), repeat=3)))
    ends = ((origins[:, None] + _CORNERS) / cells)[:, _EDGES]
    values = function(low + ends * (high - low)) - level
    negative = values < 0
    cell, edge = np.nonzero((negative[..., 0] != negative[..., 1]) & np.isfinite(values).all(-1))
    first = negative[cell, edge, 1].astype(int)
    inner, outer = ends[cell, edge, first], ends[cell, edge, 1 - first]

    def line(rows: Integers, shares: Floats) -> Floats:
        points = inner[rows, None] + shares[..., None] * (outer - inner)[rows, None]
        return function(low + points * (high - low)) - level

    rows = np.arange(len(cell))
    shares = narrow(line, rows, np.zeros(len(rows)), np.ones(len(rows)), 40)[0][:, None]
    # At a pole or a branch cut the sign changes too, but the function is not small.
    roots = np.abs(line(rows, shares)[:, 0]) <= 1e-3 * np.abs(values[cell, edge]).max(axis=-1)
    corners = (inner + shares * (outer - inner))[roots]
    polygons = np.split(corners, np.flatnonzero(np.diff(cell[roots])) + 1)
    return [low + _in_turn(each) * (high - low) for each in polygons if len(each) >= 3]


def _in_turn(corners: Floats) -> Floats:
    """Ordered by their angle about the centre, in the plane that fits them best."""
    offsets = corners - corners.mean(axis=0)
    first, second, _ = np.linalg.svd(offsets)[2]
    return corners[np.argsort(np.arctan2(offsets @ second, offsets @ first), kind="stable")]
