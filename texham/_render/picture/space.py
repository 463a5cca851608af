"""The view of the unit cube, and the frame of a picture in three dimensions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from texham._render.picture import palette
from texham._render.picture.plane import Window
from texham._render.picture.scene import Axis, Colour, Frame, Layer, Pen, Point, TickSet
from texham._render.picture.style import Style
from texham._render.picture.ticks import Scale
from texham._results.pictures import Floats

_DEFAULT_VIEW = (66.0, 32.0)
_CORNERS = np.array(list(product((0.0, 1.0), repeat=3)))
_HEIGHT = 0.85
"""Of the box, whose base is a unit square."""
_MARK = 0.025
_SHORTEST_AXIS = 0.1
_GRID, _EDGES = Colour("#DEDEDE"), Colour("#A0A0A0")


@dataclass(frozen=True, eq=False)
class Camera:
    """A parallel projection, with the angles of gnuplot's and Maxima's `view`."""

    screen: Floats
    """The columns are what points to the right and upwards on the page."""
    towards: Floats
    corner: Floats
    size: Floats
    """The panel's lower left corner and its sides, on the screen."""

    @classmethod
    def looking_from(cls, view: tuple[float, float] | None) -> Camera:
        tilt, turn = map(math.radians, view or _DEFAULT_VIEW)
        right = np.array([math.cos(turn), math.sin(turn), 0.0])
        away, third = np.array([-right[1], right[0], 0.0]), np.array([0.0, 0.0, _HEIGHT])
        screen = np.column_stack([right, away * math.cos(tilt) + third * math.sin(tilt)])
        towards = third * math.cos(tilt) - away * math.sin(tilt)
        outline = _CORNERS @ screen
        room = 1.2 * _MARK
        return cls(screen, towards, outline.min(axis=0) - room, np.ptp(outline, axis=0) + 2 * room)

    def project(self, points: Floats) -> Floats:
        return np.asarray((points @ self.screen - self.corner) / self.size)

    def nearness(self, points: Floats) -> Floats:
        return np.asarray(points @ self.towards)

    @property
    def far_sides(self) -> Floats:
        """For each coordinate, its value on the wall that is further from the viewer."""
        return (self.towards < -1e-9).astype(float)


def spatial_frame(window: Window, camera: Camera, style: Style) -> Frame:
    edges = [_labelled_edge(index, camera) for index in range(3)]
    axes = tuple(
        _axis(name, scale, index, edge, camera, gridded=style.frame == "box")
        for index, (name, scale, edge) in enumerate(
            zip(style.labels, window.scales, edges, strict=True)
        )
    )
    layers = [Layer("line", camera.project(np.array(edges)), palette.INK, Pen(0.45))]
    if style.frame == "box":
        walls = np.concatenate([_across_walls(index, [0.0, 1.0], camera) for index in range(3)])
        layers.insert(0, Layer("line", camera.project(walls), _EDGES, Pen(0.4)))
    notes = tuple((_point(camera.project(place)), text) for place, text in window.notes(style))
    aspect = float(camera.size[1] / camera.size[0])
    return Frame("space", axes, aspect, None, tuple(layers), notes, tuple(window.remarks(style)))


def _point(pair: Floats) -> Point:
    return float(pair[0]), float(pair[1])


def _outwards(index: int, camera: Camera) -> Floats:
    """The unit normal of an axis on the page: downwards for a level axis, else to the left."""
    along = camera.screen[index]
    normal = np.array([along[1], -along[0]]) / max(float(np.hypot(*along)), 1e-9)
    return np.asarray(normal if normal @ (0.01, 1) < 0 else -normal)


def _labelled_edge(index: int, camera: Camera) -> Floats:
    """Of the four edges along an axis, the one on the outline of the box, as a segment."""
    starts = _CORNERS[_CORNERS[:, index] == 0]
    reach = starts @ camera.screen @ _outwards(index, camera) + 1e-6 * camera.nearness(starts)
    start = starts[np.argmax(reach)]
    return np.array([start, start + np.eye(3)[index]])


def _across_walls(index: int, shares: list[float], camera: Camera) -> Floats:
    """The lines on the far walls on which one coordinate has the given values."""
    lines = np.tile(camera.far_sides, (len(shares), 2, 2, 1))
    lines[..., index] = np.array(shares)[:, None, None]
    for wall, other in enumerate(other for other in range(3) if other != index):
        lines[:, wall, :, other] = (0.0, 1.0)
    return lines.reshape(-1, 2, 3)


def _axis(name: str, scale: Scale, index: int, edge: Floats, camera: Camera, gridded: bool) -> Axis:
    outwards = _outwards(index, camera)
    start, end = camera.project(edge)
    if np.hypot(*camera.screen[index]) < _SHORTEST_AXIS:  # It points at the viewer.
        return Axis("", _point(start), _point(end), (0.0, -1.0), (TickSet(()),), 0.0)
    mark = _MARK * outwards / camera.size

    def tick_sets() -> Iterator[TickSet]:
        for ticks in scale.choices:
            shares = [scale.share(value) for value in ticks.major]
            feet = start + np.array(shares).reshape(-1, 1) * (end - start)
            grid = camera.project(_across_walls(index, shares if gridded else [], camera))
            layers = (
                Layer("line", grid, _GRID, Pen(0.35)),
                Layer("line", np.stack([feet, feet + mark], axis=1), palette.INK, Pen(0.45)),
            )
            labels = tuple(
                (_point(start + scale.share(tick.value) * (end - start) + mark), tick.label)
                for tick in ticks.labelled
            )
            yield TickSet(labels, layers=layers)

    ends = _point(start + mark), _point(end + mark)
    return Axis(name + scale.suffix, *ends, _point(outwards), tuple(tick_sets()), scale.spacing / 3)
