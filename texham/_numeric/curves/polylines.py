"""Cutting and thinning polylines. A polyline has one row per point."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from texham._numeric.phase.axes import normalised, wrapping
from texham._results.pictures import Extent, Flags, Floats

# In units of the picture's side: a fortieth of a millimetre on a picture of 12 cm.
SMOOTH = 2e-4


def runs(points: Floats, kept: Flags) -> list[Floats]:
    """The stretches of two or more kept points."""
    changes = np.flatnonzero(np.diff(np.concatenate([[False], kept, [False]])))
    return [points[first:stop] for first, stop in changes.reshape(-1, 2) if stop - first > 1]


def finite_runs(points: Floats) -> list[Floats]:
    return runs(points, np.asarray(np.isfinite(points).all(axis=1)))


def distance_from_chord(points: Floats, first: Floats, last: Floats) -> Floats:
    """How far each point lies from the segment between its `first` and `last`."""
    chord, offset = last - first, points - first
    length = np.maximum((chord**2).sum(axis=-1), 1e-300)
    along = np.clip((offset * chord).sum(axis=-1) / length, 0, 1)
    return np.asarray(np.linalg.norm(offset - along[..., None] * chord, axis=-1))


def essential(points: Floats, tolerance: float = SMOOTH / 2) -> Flags:
    """The points needed to stay within a tolerance: Douglas and Peucker (1973), level by level."""
    kept = np.zeros(len(points), bool)
    kept[[0, -1]] = True
    # A long curve that winds on itself would otherwise lose only one turn per level.
    kept[::256] = True
    while True:
        anchors = np.flatnonzero(kept)
        chord = np.minimum(np.cumsum(kept) - 1, max(len(anchors) - 2, 0))
        after = anchors[np.minimum(chord + 1, len(anchors) - 1)]
        distances = distance_from_chord(points, points[anchors[chord]], points[after])
        farthest = np.maximum.reduceat(distances, anchors)[chord]
        needed = (distances == farthest) & (distances > tolerance)
        if not needed.any():
            return kept
        kept |= needed


def thinned(curve: Floats, extents: Sequence[Extent], tolerance: float = SMOOTH / 2) -> Floats:
    """Without the points that make no visible difference in a picture of these extents."""
    return curve[essential(normalised(curve, extents), tolerance)]


def wrapped(
    curve: Floats, periods: Sequence[float | None], extents: Sequence[Extent]
) -> list[Floats]:
    """Move angles into the picture. The curve runs up to one side, and goes on from the other."""
    curves = [curve]
    for column, (period, extent) in enumerate(zip(periods, extents, strict=True)):
        if period:
            span, middle = wrapping(period, extent)
            curves = [part for each in curves for part in _cut_at_seams(each, column, span, middle)]
    return curves


def _cut_at_seams(curve: Floats, column: int, span: float, middle: float) -> list[Floats]:
    turns = np.round((curve[:, column] - middle) / span)
    after = np.flatnonzero(np.diff(turns)) + 1
    seams = middle + span * (turns[after - 1] + turns[after]) / 2
    steps = curve[after] - curve[after - 1]
    joints = curve[after] - steps * ((curve[after, column] - seams) / steps[:, column])[:, None]
    parts = []
    for index, (first, stop) in enumerate(pairwise([0, *after, len(curve)])):
        lead = joints[max(index - 1, 0) : index]
        part = np.concatenate([lead, curve[first:stop], joints[index : index + 1]])
        part[:, column] -= span * turns[first]
        parts.append(part)
    return parts
