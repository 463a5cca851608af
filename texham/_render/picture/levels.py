"""Where the value of a level curve is written: along a straight stretch that has room beside it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from texham._render.picture.geometry import lengths
from texham._render.picture.lettering import half_size
from texham._render.picture.scene import LevelLabel
from texham._results.pictures import Floats

_MOST_LABELS = 14
_PLACES_TRIED, _PLACES_OFFERED = 120, 10
_MOST_OBSTACLES = 6000


def level_labels(
    levels: Mapping[float, Floats], texts: Mapping[float, str], size: tuple[float, float]
) -> tuple[LevelLabel, ...]:
    """For a panel of about this size. The work is done in points."""
    lines = {value: line * size for value, line in sorted(levels.items()) if len(line)}
    samples = {value: _evenly_along(line, 600) for value, line in lines.items()}
    labels: list[LevelLabel] = []
    taken = np.empty((0, 2))
    for value in list(lines)[:: math.ceil(len(lines) / _MOST_LABELS) or 1]:
        half = np.array(half_size(texts[value])) + 1
        places = _evenly_along(lines[value], _PLACES_TRIED)
        angles, crookedness = _courses(places, samples[value], 1.3 * half[0])
        others = [points for other, points in samples.items() if other != value]
        to_edge = np.minimum(places, size - places).min(axis=1)
        score = (
            2 * _clearance(places, angles, others, half).clip(max=1.5)
            + _clearance(places, angles, [taken], half[[0, 0]]).clip(max=3.5) / 2
            + 3 * (to_edge / (half[0] + 5)).clip(max=1)
            - 4 * crookedness
            - 0.4 * np.abs(angles)
        )
        best = _spread(np.column_stack([places, np.degrees(angles)]), score, half[0])
        best = _beside_if_small(best, samples[value], half)
        taken = np.concatenate([taken, best[:1, :2]])
        labels.append(LevelLabel(texts[value], best / (*size, 1)))
    return tuple(labels)


def _evenly_along(line: Floats, count: int) -> Floats:
    steps = lengths(line)
    travelled = np.cumsum(steps)
    wanted = (np.arange(count) + 0.5) / count * travelled[-1]
    index = np.searchsorted(travelled, wanted)
    left = ((travelled[index] - wanted) / steps[index].clip(min=1e-12))[:, None]
    return np.asarray(line[index, 0] * left + line[index, 1] * (1 - left))


def _courses(places: Floats, curve: Floats, reach: float) -> tuple[Floats, Floats]:
    """The curve's slope round each place, and a measure that is 0 if it is straight there."""
    offsets = curve - places[:, None]
    offsets *= np.linalg.norm(offsets, axis=2, keepdims=True) < reach
    moments = offsets.transpose(0, 2, 1) @ offsets
    angles = np.arctan2(2 * moments[:, 0, 1], moments[:, 0, 0] - moments[:, 1, 1]) / 2
    across, along = np.linalg.eigvalsh(moments).T
    return angles, np.sqrt(across.clip(min=0) / along.clip(min=1e-12))


def _clearance(places: Floats, angles: Floats, obstacles: Sequence[Floats], half: Floats) -> Floats:
    """How many times larger a label at each place could be before it touched an obstacle."""
    points = np.concatenate([np.empty((0, 2)), *obstacles])
    points = points[:: 1 + len(points) // _MOST_OBSTACLES]
    turned = (points @ (1, 1j) - (places @ (1, 1j))[:, None]) * np.exp(-1j * angles)[:, None]
    reach = np.maximum(np.abs(turned.real) / half[0], np.abs(turned.imag) / half[1])
    return np.asarray(reach.min(axis=1, initial=np.inf))


def _spread(places: Floats, score: Floats, apart: float) -> Floats:
    """The best places, and no two close together."""
    chosen: list[Floats] = []
    ranked = places[np.argsort(-score.round(6), kind="stable")]
    while len(ranked) and len(chosen) < _PLACES_OFFERED:
        chosen.append(ranked[0])
        ranked = ranked[np.hypot(*(ranked - ranked[0])[:, :2].T) > apart]
    return np.array(chosen)


def _beside_if_small(places: Floats, curve: Floats, half: Floats) -> Floats:
    """A label would hide much of a small closed curve, so it stands above or below one."""
    near = curve[(np.abs(curve - places[0, :2]) < 3 * half[0]).all(axis=1)]
    if len(near) == 0 or np.ptp(near, axis=0).max() > 1.5 * half[0]:
        return places
    low, high = near.min(axis=0), near.max(axis=0)
    middle = (low[0] + high[0]) / 2
    return np.array([[middle, high[1] + half[1], 0], [middle, low[1] - half[1], 0]])
