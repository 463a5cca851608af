"""A figure as plain data, before any format is chosen.

Positions are fractions of a panel's width and height, from its lower left corner.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from texham._diagnostics import Remark
from texham._results.pictures import Floats

Point = tuple[float, float]


@dataclass(frozen=True)
class Colour:
    base: str
    """`#RRGGBB`, or one that only the document knows: `own` (the author's), `ink` or `paper`."""
    strength: int = 100
    """In percent; the rest is white."""

    @property
    def rgb(self) -> tuple[int, ...] | None:
        if not self.base.startswith("#"):
            return None
        channels = bytes.fromhex(self.base[1:])
        return tuple(255 - round((255 - value) * self.strength / 100) for value in channels)

    def faded(self, share: float) -> Colour:
        return Colour(self.base, round(self.strength * share))


@dataclass(frozen=True)
class Pen:
    width: float
    unit: Literal["scale", "em", "dot", "thickness"] = "scale"
    """`scale` is a point in a panel of the usual size; the last two are the author's lengths."""

    def times(self, factor: float) -> Pen:
        return Pen(self.width * factor, self.unit)


@dataclass(frozen=True, eq=False)
class Layer:
    """Dots (n, 2), the segments of lines (n, 2, 2), or the corners of one area (n, 2)."""

    kind: Literal["dots", "line", "area"]
    shape: Floats
    colour: Colour
    pen: Pen


@dataclass(frozen=True, eq=False)
class Symbol:
    """A drawing in a square of two ems, of which it takes up `width` ems."""

    layers: tuple[Layer, ...]
    width: float


@dataclass(frozen=True, eq=False)
class Stamps:
    symbol: Symbol
    points: Floats


@dataclass(frozen=True, eq=False)
class LevelLabel:
    text: str
    places: Floats
    """Rows of two coordinates and a slope in degrees. The first that has room is used."""


@dataclass(frozen=True, eq=False)
class Panel:
    layers: tuple[Layer, ...]
    title: str = ""
    stamps: tuple[Stamps, ...] = ()
    labels: tuple[LevelLabel, ...] = ()


@dataclass(frozen=True, eq=False)
class TickSet:
    labels: tuple[tuple[Point, str], ...]
    """The texts are for math mode."""
    major: tuple[Point, ...] = ()
    minor: tuple[Point, ...] = ()
    layers: tuple[Layer, ...] = ()
    """In 3D, the marks and the grid."""
    flipped: tuple[Point, ...] = ()
    """Where the label stands on the other side of the axis."""


@dataclass(frozen=True, eq=False)
class Axis:
    name: str
    start: Point
    end: Point
    outwards: Point
    """The unit vector from the axis to its labels."""
    tick_sets: tuple[TickSet, ...]
    """From dense to sparse."""
    spacing: float
    """The least space between two labels, in ems."""


@dataclass(frozen=True, eq=False)
class Frame:
    """What all the panels of a figure have in common."""

    kind: Literal["box", "axes", "space"]
    axes: tuple[Axis, ...]
    aspect: float
    """A panel's height over its width."""
    origin: Point | None = None
    """Where the O goes, if the axes cross at zero."""
    layers: tuple[Layer, ...] = ()
    notes: tuple[tuple[Point, str], ...] = ()
    remarks: tuple[Remark, ...] = ()
    shapely: bool = True
    """Whether the aspect means something, so that a given height should decide the width."""
    origin_side: Point = (-1, -1)
    """The quadrant of the O."""


@dataclass(frozen=True, eq=False)
class Scene:
    frame: Frame
    panels: tuple[Panel, ...]
    legend: tuple[tuple[Symbol, str], ...] = ()
    group: int = 1
    """How many consecutive panels belong together, in one row or one frame of an animation."""
