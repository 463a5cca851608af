"""Roots and extrema of many functions of one variable at once, whatever their scale.

A `Line` takes row numbers and, for each, a row of arguments. Negative values are "inside";
zero, positive values and NaN are "outside".
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from texham._results.pictures import Flags, Floats, Integers

Line = Callable[[Integers, Floats], Floats]

# Wide enough for atoms and galaxies in SI units, while a fourth power still fits a float.
_OCTAVES = 240
_ROUNDING = 1e-13
# With few rows an evaluation costs the same for one argument as for many.
_FREE_ARGUMENTS = 512


def ladder(per_octave: float = 1) -> Floats:
    """Positive numbers of every magnitude, rising, with 1 among them."""
    steps = round(_OCTAVES * per_octave)
    return np.exp2(np.arange(-steps, steps + 1) / per_octave)


def both_ways(offsets: Floats) -> Floats:
    """Rising positive offsets, mirrored about zero."""
    return np.concatenate([-offsets[::-1], [0.0], offsets])


def dips(values: Floats) -> Flags:
    """The local minima along the last axis that are more than rounding noise."""
    left, middle, right = values[..., :-2], values[..., 1:-1], values[..., 2:]
    found = np.zeros(values.shape, bool)
    with np.errstate(invalid="ignore", over="ignore"):
        prominent = np.maximum(left, right) - middle > _ROUNDING * np.abs(middle)
    found[..., 1:-1] = (middle < left) & (middle <= right) & prominent
    return found


def survey(line: Line, nodes: Floats) -> tuple[Floats, Floats]:
    """Sample each row, moving nodes onto the extrema that could hide a pair of roots."""
    nodes = np.array(nodes)
    values = line(np.arange(len(nodes)), nodes)
    for sign in (1, -1):
        rows, columns = np.nonzero(dips(sign * values) & (sign * values >= 0))
        if len(rows):
            around = nodes[rows[:, None], columns[:, None] + np.arange(-1, 2)]
            nodes[rows, columns], values[rows, columns] = extremum(line, rows, around, sign)
    order = np.argsort(nodes, axis=1, kind="stable")
    return np.take_along_axis(nodes, order, 1), np.take_along_axis(values, order, 1)


def extremum(line: Line, rows: Integers, around: Floats, sign: int) -> tuple[Floats, Floats]:
    """Place and value of the minimum (for `sign` -1, maximum) near the middle of three nodes."""
    half = int(np.clip(_FREE_ARGUMENTS // (2 * len(rows)), 2, 16))
    shares = np.linspace(0, 1, half + 1)[1:]
    each = np.arange(len(rows))[:, None]
    for _ in range(math.ceil(50 / math.log2(half))):
        low, middle, high = around[:, :1], around[:, 1:2], around[:, 2:]
        below, above = middle + (low - middle) * shares[::-1], middle + (high - middle) * shares
        nodes = np.hstack([below, middle, above])
        values = np.nan_to_num(sign * line(rows, nodes), nan=np.inf, neginf=-np.inf)
        best = np.clip(values.argmin(axis=1), 1, 2 * half - 1)[:, None]
        best[values[:, half] <= values[each, best][:, 0]] = half
        around = nodes[each, best + np.array([-1, 0, 1])]
    return around[:, 1], line(rows, around[:, 1:2])[:, 0]


def narrow(
    line: Line, rows: Integers, inside: Floats, outside: Floats, bits: int = 64
) -> tuple[Floats, Floats]:
    """Shrink brackets by so many bits, or to neighbouring floats, keeping the innermost root."""
    parts = int(np.clip(_FREE_ARGUMENTS // max(1, len(rows)), 2, 32))
    shares = np.arange(1, parts) / parts
    each = np.arange(len(rows))
    for _ in range(math.ceil(bits / math.log2(parts))):
        if np.all(np.nextafter(inside, outside) == outside):
            break
        nodes = inside[:, None] + (outside - inside)[:, None] * shares
        within = np.logical_and.accumulate(line(rows, nodes) < 0, axis=1).sum(axis=1)
        nodes = np.column_stack([inside, nodes, outside])
        inside, outside = nodes[each, within], nodes[each, within + 1]
    return inside, outside


def roots(line: Line, nodes: Floats, values: Floats, bits: int = 64) -> tuple[Integers, Floats]:
    """Rows and places of all roots in a survey. Poles and edges of the domain are left out."""
    negative = values < 0
    rows, columns = np.nonzero(negative[:, 1:] != negative[:, :-1])
    inner = columns + negative[rows, columns + 1]
    outer = 2 * columns + 1 - inner
    ends = np.column_stack(narrow(line, rows, nodes[rows, inner], nodes[rows, outer], bits))
    residuals = np.abs(line(rows, ends))
    before = np.maximum(np.abs(values[rows, inner]), np.abs(values[rows, outer]))
    genuine = np.isfinite(residuals).all(axis=1) & ~(residuals.max(axis=1, initial=0) > 2 * before)
    places = np.where(residuals[:, 0] < residuals[:, 1], ends[:, 0], ends[:, 1])
    return rows[genuine], places[genuine]


def first_exit(line: Line, nodes: Floats, bits: int) -> Floats:
    """Where each row, inside at its first node, first leaves; infinite if it never does."""
    found, values = survey(line, nodes)
    falling = nodes[:, 0] > nodes[:, -1]
    found[falling], values[falling] = found[falling, ::-1], values[falling, ::-1]
    within = np.logical_and.accumulate(values < 0, axis=1).sum(axis=1)
    exits = np.where(falling, -np.inf, np.inf)
    rows = np.flatnonzero(within < nodes.shape[1])
    last = np.maximum(within[rows] - 1, 0)
    exits[rows] = narrow(line, rows, found[rows, last], found[rows, within[rows]], bits)[1]
    return exits
