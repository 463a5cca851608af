"""Curves on which a function of two variables changes sign, with every vertex exact."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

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


def last_inside(field: Field, inner: Floats, outer: Floats) -> Floats:
    """On each segment from a negative point to another, the last point that is negative."""

    def line(rows: Integers, shares: Floats) -> Floats:
        points = inner[rows, None] + shares[..., None] * (outer - inner)[rows, None]
        return field(points[..., 0], points[..., 1])

    count = len(inner)
    shares = narrow(line, np.arange(count), np.zeros(count), np.ones(count), _BITS)[0]
    return np.asarray(inner + shares[:, None] * (outer - inner))
