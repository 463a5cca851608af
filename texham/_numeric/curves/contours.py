"""Curves on which a function of two variables changes sign, with every vertex exact."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

from texham._numeric.curves.polylines import runs
from texham._numeric.lines import narrow
from texham._results.pictures import Floats, Integers

Field = Callable[[Floats, Floats], Floats]

_BITS = 30


def grid_contours(values: Floats, level: float) -> list[Floats]:
    """Polylines in fractional (row, column) indices. They end where values are not finite."""
    from contourpy import LineType, contour_generator

    generator = contour_generator(z=values.T, line_type=LineType.Separate, corner_mask=False)
    return cast("list[Floats]", generator.lines(level))


def outlines(field: Field, x: Floats, y: Floats) -> list[Floats]:
    """The edge of the set where `field` is negative, as far as the grid of `x` and `y` sees it."""
    inside = field(x[:, None], y[None, :]) < 0
    curves = grid_contours(inside.astype(float), 0.5)
    if not curves:
        return []
    halves = np.round(2 * np.concatenate(curves)).astype(int)
    before, after = halves // 2, (halves + 1) // 2
    swapped = inside[after[:, 0], after[:, 1], None]
    inner, outer = np.where(swapped, after, before), np.where(swapped, before, after)
    ends = (np.column_stack([x[nodes[:, 0]], y[nodes[:, 1]]]) for nodes in (inner, outer))
    return np.split(last_inside(field, *ends), np.cumsum([len(each) for each in curves])[:-1])


def level_lines(field: Field, x: Floats, y: Floats, values: Floats, level: float) -> list[Floats]:
    """The curves on which `field`, which has `values` on the grid, equals `level`."""
    curves = grid_contours(np.where(np.isinf(values), np.copysign(1e300, values), values), level)
    if not curves:
        return []
    indices = np.concatenate(curves)
    # Each vertex lies on a side of a cell: one of its indices is whole, to within rounding.
    offsets = np.abs(indices - np.round(indices))
    along = np.eye(2, dtype=int)[offsets.argmax(axis=1)]
    before = np.where(along, np.floor(indices), np.round(indices)).astype(int)
    before = np.minimum(before, np.array(values.shape) - 1 - along)
    ends = np.stack([before, before + along])
    heights = values[ends[..., 0], ends[..., 1]] - level
    points = np.stack([x[ends[..., 0]], y[ends[..., 1]]], axis=-1)
    inner, outer = np.where(heights[0, :, None] < 0, points, points[::-1])
    exact = last_inside(lambda x, y: field(x, y) - level, inner, outer)
    on_node = (heights[0] < 0) == (heights[1] < 0)
    nodes = np.round(indices[on_node]).astype(int)
    exact[on_node] = np.column_stack([x[nodes[:, 0]], y[nodes[:, 1]]])
    # Across a pole or a jump the sign changes too, but the field never takes the value.
    misses = np.abs(field(*exact.T) - level)
    nearby = np.abs(np.where(np.isinf(heights), 0, heights)).max(axis=0)
    genuine = misses <= 1e-3 * nearby + 1e-14 * abs(level)
    cuts = np.cumsum([len(each) for each in curves])[:-1]
    parts = zip(np.split(exact, cuts), np.split(genuine, cuts), strict=True)
    return [run for part, kept in parts for run in runs(part, kept)]


def last_inside(field: Field, inner: Floats, outer: Floats) -> Floats:
    """On each segment from a negative point to another, the last point that is negative."""

    def line(rows: Integers, shares: Floats) -> Floats:
        points = inner[rows, None] + shares[..., None] * (outer - inner)[rows, None]
        return field(points[..., 0], points[..., 1])

    count = len(inner)
    shares = narrow(line, np.arange(count), np.zeros(count), np.ones(count), _BITS)[0]
    return np.asarray(inner + shares[:, None] * (outer - inner))
