"""A surface in three dimensions, drawn as if it were translucent.

Neither TPIC nor PostScript has transparency. So the surface is painted first, and what lies
behind it is painted over it in a paler shade.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from texham._render.picture.geometry import segments_of
from texham._render.picture.scene import Colour, Layer, Pen
from texham._render.picture.space import Camera
from texham._results.pictures import Flags, Floats

_COLOUR = Colour("#5A6B7D")
_LIT, _UNLIT = 12, 30
_LIGHT = np.array([-0.3, -0.4, 0.87])
_PIXELS = 400


def surface_layers(polygons: Sequence[Floats], camera: Camera) -> Iterator[Layer]:
    """The polygons from back to front, shaded by their slope, and then the surface's rim."""
    for polygon in sorted(polygons, key=lambda corners: float(camera.nearness(corners).mean())):
        lighting = abs(float(_normal(polygon) @ _LIGHT))
        colour = Colour(_COLOUR.base, round(_UNLIT + (_LIT - _UNLIT) * lighting**0.5))
        # The outline closes the seams that viewers leave between polygons.
        yield Layer("area", camera.project(_closed(polygon)), colour, Pen(0.3))
    yield Layer("line", camera.project(_rim(polygons)), _COLOUR.faded(0.7), Pen(0.4))


def _closed(polygon: Floats) -> Floats:
    return np.concatenate([polygon, polygon[:1]])


def _normal(polygon: Floats) -> Floats:
    normal = np.cross(polygon, np.roll(polygon, -1, axis=0)).sum(axis=0)
    return np.asarray(normal / max(float(np.linalg.norm(normal)), 1e-300))


def _rim(polygons: Sequence[Floats]) -> Floats:
    """The sides that belong to one polygon only."""
    sides = segments_of(map(_closed, polygons), 3).round(6)
    counts = Counter(tuple(sorted(map(tuple, side))) for side in sides.tolist())
    return np.array([side for side, count in counts.items() if count == 1]).reshape(-1, 2, 3)


class DepthMap:
    """For each small square of the panel, the plane of the nearest polygon there."""

    def __init__(self, polygons: Sequence[Floats], camera: Camera) -> None:
        self._camera = camera
        self._nearest = np.full((_PIXELS, _PIXELS), -np.inf)
        self._planes = np.zeros((_PIXELS, _PIXELS, 3))
        for polygon in polygons:
            self._add(camera.project(polygon), camera.nearness(polygon))

    def hides(self, points: Floats) -> Flags:
        flat = self._camera.project(points)
        column, row = (flat * _PIXELS).astype(np.int64).clip(0, _PIXELS - 1).T
        plane = self._planes[column, row]
        surface = (plane[:, :2] * flat).sum(axis=1) + plane[:, 2]
        covered = np.isfinite(self._nearest[column, row])
        return np.asarray(covered & (self._camera.nearness(points) < surface - 1e-6))

    def _add(self, corners: Floats, nearness: Floats) -> None:
        equations = np.column_stack([corners, np.ones(len(corners))])
        plane, _, rank, _ = np.linalg.lstsq(equations, nearness, rcond=1e-6)
        if rank < 3:  # Seen edge on, it hides nothing.
            return
        low = (corners.min(axis=0) * _PIXELS).astype(int).clip(0, _PIXELS)
        high = (corners.max(axis=0) * _PIXELS + 1).astype(int).clip(0, _PIXELS)
        patch = slice(low[0], high[0]), slice(low[1], high[1])
        x = (np.arange(low[0], high[0])[:, None] + 0.5) / _PIXELS
        y = (np.arange(low[1], high[1])[None, :] + 0.5) / _PIXELS
        # A point is inside if a ray from it crosses an odd number of sides.
        within = np.zeros((x.size, y.size), dtype=bool)
        for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            if y0 != y1:
                within ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
        here = plane[0] * x + plane[1] * y + plane[2]
        nearer = within & (here > self._nearest[patch])
        self._nearest[patch][nearer] = here[nearer]
        self._planes[patch][nearer] = plane
