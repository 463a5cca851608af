"""Axes through the origin run among the data, so their labels take whichever side is free."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham._render.picture.geometry import subdivide
from texham._render.picture.lettering import half_size
from texham._render.picture.scene import Axis, Frame, Point, Scene
from texham._results.pictures import Floats

_GAP = 4.0
"""From the axis to a label, in points."""
_QUADRANTS = ((-1, -1), (1, -1), (-1, 1), (1, 1))
_STEP = 0.004


def dodging_frame(scene: Scene, width: float, height: float) -> Frame:
    """For panels of about this size, in points."""
    frame, ink = scene.frame, _Ink(scene, width, height)
    axes = tuple(_dodging_axis(axis, ink) for axis in frame.axes)
    if (origin := frame.origin) is None:
        return replace(frame, axes=axes)
    free = (side for side in _QUADRANTS if ink.leaves_free(origin, side, "00"))
    return replace(frame, axes=axes, origin_side=next(free, frame.origin_side))


class _Ink:
    def __init__(self, scene: Scene, width: float, height: float) -> None:
        self._size = np.array([width, height])
        parts = [
            subdivide(layer.shape, _STEP).mean(axis=1) if layer.kind == "line" else layer.shape
            for panel in scene.panels
            for layer in panel.layers
        ]
        occupied = np.zeros((round(1 / _STEP) + 1,) * 2, dtype=bool)
        for points in parts:
            occupied[tuple(np.rint(points / _STEP).astype(np.int64).T)] = True
        self._points: Floats = np.argwhere(occupied) * _STEP * self._size

    def leaves_free(self, at: Point, side: Point, text: str) -> bool:
        half = np.array(half_size(f"${text}$"))
        middle = at * self._size + side * (half + _GAP)
        return not (np.abs(self._points - middle) < half + 1).all(axis=1).any()


def _dodging_axis(axis: Axis, ink: _Ink) -> Axis:
    inwards = -axis.outwards[0], -axis.outwards[1]

    def flipped(labels: Sequence[tuple[Point, str]]) -> tuple[Point, ...]:
        """All of them if they can, since labels on both sides of one axis are hard to follow."""
        shown = [(at, text) for at, text in labels if text]
        may = [at for at, text in shown if ink.leaves_free(at, inwards, text)]
        must = [
            at for at, text in shown if at in may and not ink.leaves_free(at, axis.outwards, text)
        ]
        return tuple(may if must and len(may) == len(shown) else must)

    tick_sets = (replace(ticks, flipped=flipped(ticks.labels)) for ticks in axis.tick_sets)
    return replace(axis, tick_sets=tuple(tick_sets))
