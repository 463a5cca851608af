"""Clipping and cutting. A line is an array of segments, which makes both a matter of masks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from texham._results.pictures import Flags, Floats

# Rounding may put a point of the window's very edge outside it.
_EDGE = 1e-9


def inside(points: Floats) -> Flags:
    """Which points lie in the unit square or cube."""
    return np.asarray(((points >= -_EDGE) & (points <= 1 + _EDGE)).all(axis=-1))


def segments_of(polylines: Iterable[Floats], dimensions: int = 2) -> Floats:
    pieces = [np.stack([line[:-1], line[1:]], axis=1) for line in polylines]
    return np.concatenate([np.empty((0, 2, dimensions)), *pieces])


def clip(segments: Floats) -> Floats:
    """The parts inside the unit square or cube. Liang and Barsky (1984)."""
    segments = segments[np.isfinite(segments).all(axis=(1, 2))]
    cut = ~inside(segments).all(axis=1)
    start, step = segments[cut, 0], segments[cut, 1] - segments[cut, 0]
    with np.errstate(all="ignore"):
        to_low, to_high = (-_EDGE - start) / step, (1 + _EDGE - start) / step
        enter = np.minimum(to_low, to_high).max(axis=1, initial=0.0)
        leave = np.maximum(to_low, to_high).min(axis=1, initial=1.0)
        ends = start[:, None] + np.column_stack([enter, leave])[:, :, None] * step[:, None]
    segments[cut] = ends
    kept = np.array(~cut)
    kept[cut] = enter < leave
    return np.clip(segments[kept], 0.0, 1.0)


def lengths(segments: Floats, aspect: float = 1.0) -> Floats:
    """In panel widths, where the second axis is `aspect` times as long as the first."""
    steps = segments[:, 1] - segments[:, 0]
    steps[:, 1] *= aspect
    return np.asarray(np.linalg.norm(steps, axis=1))


def subdivide(segments: Floats, longest: float) -> Floats:
    counts = np.ceil(lengths(segments) / longest).astype(np.int64).clip(min=1)
    parent = np.repeat(np.arange(len(segments)), counts)
    place = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
    shares = (np.column_stack([place, place + 1]) / counts[parent, None])[:, :, None]
    return np.asarray(segments[parent, :1] * (1 - shares) + segments[parent, 1:] * shares)


def dashed(segments: Floats, pattern: Sequence[float], aspect: float = 1.0) -> Floats:
    """`pattern` gives lengths drawn and skipped in turn. Cutting here serves every format."""
    if not pattern or len(segments) == 0:
        return segments
    joints = np.concatenate([[0.0], np.cumsum(lengths(segments, aspect))])
    changes = np.cumsum(np.tile(pattern, int(joints[-1] / sum(pattern)) + 1))
    cuts = np.union1d(joints, changes[changes < joints[-1]])
    pieces = np.column_stack([cuts[:-1], cuts[1:]])
    pieces = pieces[np.searchsorted(changes, pieces[:, 0], "right") % 2 == 0]
    parent = np.searchsorted(joints, pieces[:, 0], "right") - 1
    shares = ((pieces - joints[parent, None]) / np.diff(joints)[parent, None])[:, :, None]
    return np.asarray(segments[parent, :1] * (1 - shares) + segments[parent, 1:] * shares)
