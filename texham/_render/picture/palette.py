"""Colours, pens and symbols."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham._render.picture.scene import Colour, Layer, Pen, Stamps, Symbol
from texham._render.picture.style import Style
from texham._results.pictures import Floats, Integers

# Okabe and Ito's colours for all kinds of colour vision, less the yellow, which is lost on
# white, and with Paul Tol's indigo and wine in place of black, which is kept for marks.
# The pink is lighter than theirs, since without red cones small dots of it pass for the blue.
PALETTE = tuple(
    Colour(f"#{code}")
    for code in ("0072B2", "D55E00", "009E73", "882255", "E69F00", "332288", "56B4E9", "DD85B5")
)
REGULAR, CHAOTIC, UNDECIDED = PALETTE[0], PALETTE[4], Colour("#A0A0A0")
INK, PAPER, OWN = Colour("ink"), Colour("paper"), Colour("own")
GREY = Colour("#555555")

# Indigo through blue and green to orange: ever lighter, so the order survives in grey.
_RAMP = ((51, 34, 136), (0, 114, 178), (0, 158, 115), (230, 159, 0))

_CELLS = 40
_MOST_ORBITS_COMPARED = 400

# Widths in points for so many dots in a panel, and for so many panel widths of line.
_DOT_WIDTHS = {
    10: 4.2,
    100: 2.4,
    1_000: 1.4,
    6_000: 0.9,
    25_000: 0.62,
    1e5: 0.4,
    1e6: 0.15,
    5e6: 0.08,
}
_LINE_WIDTHS = {6.0: 0.95, 25: 0.65, 100: 0.4, 600: 0.2, 5_000: 0.08}
_MARK_SIZES = {10.0: 1.0, 100: 0.7, 1_000: 0.45}


def own_colour(style: Style) -> Colour | None:
    return None if style.color in ("orbit", "chaos") else OWN


def series_colour(index: int, style: Style) -> Colour:
    return own_colour(style) or PALETTE[index % len(PALETTE)]


def ramp(share: float) -> Colour:
    """For ordered values, from the lowest at 0 to the highest at 1."""
    stops = np.linspace(0, 1, len(_RAMP))
    channels = (round(np.interp(share, stops, values)) for values in zip(*_RAMP, strict=True))
    return Colour(f"#{bytes(channels).hex()}")


def dot_pen(count: int, style: Style) -> Pen:
    return Pen(1, "dot") if style.dot else Pen(_interpolate(count, _DOT_WIDTHS))


def line_pen(length: float, style: Style) -> Pen:
    return Pen(1, "thickness") if style.thickness else Pen(_interpolate(length, _LINE_WIDTHS))


def _interpolate(amount: float, widths: dict[float, float]) -> float:
    logarithms = np.log(list(widths)), np.log(list(widths.values()))
    return math.exp(np.interp(math.log(max(amount, 1)), *logarithms))


def contrasting_colours(points: Floats, orbit: Integers, count: int) -> Integers:
    """For each orbit a place in the palette, such that orbits which lie close together differ."""
    chosen = np.arange(count) % len(PALETTE)
    if not len(PALETTE) < count <= _MOST_ORBITS_COMPARED:
        return chosen
    closeness = _closeness(points, orbit, count)
    for index in range(len(PALETTE), count):
        # The small constant spreads the colours evenly among orbits that have no neighbours.
        clashes = np.bincount(chosen[:index], closeness[index, :index] ** 4 + 1e-6)
        chosen[index] = np.argmin(clashes.round(9))
    return chosen


def _closeness(points: Floats, orbit: Integers, count: int) -> Floats:
    """How far each two orbits overlap once they are blurred, from 0 to 1."""
    column, row = np.minimum((points * _CELLS).astype(np.int64), _CELLS - 1).T
    visited = np.zeros((count, _CELLS, _CELLS))
    visited[orbit, row, column] = 1
    cells = np.arange(_CELLS)
    blur = np.exp(-((cells[:, None] - cells) ** 2) / 2)
    blurred = (blur @ visited @ blur).reshape(count, -1)
    blurred /= np.linalg.norm(blurred, axis=1, keepdims=True).clip(min=1e-9)
    return np.asarray(blurred @ blurred.T)


def _disc(colour: Colour, ems: float) -> Layer:
    return Layer("dots", np.array([[0.5, 0.5]]), colour, Pen(ems, "em"))


def dot_symbol(colour: Colour) -> Symbol:
    return Symbol((_disc(colour, 0.45),), 0.6)


def line_symbol(colour: Colour, segments: Floats | None = None) -> Symbol:
    shape = SAMPLE_LINE if segments is None else segments
    return Symbol((Layer("line", shape, colour, Pen(0.09, "em")),), 1.8)


def stamped(marks: Sequence[tuple[Symbol, Floats]]) -> tuple[Stamps, ...]:
    """Marks shrink as they multiply. The patches come first, so that none erases another mark."""
    factor = _interpolate(sum(len(points) for _, points in marks), _MARK_SIZES)

    def shrunk(layer: Layer) -> Layer:
        return replace(layer, shape=0.5 + (layer.shape - 0.5) * factor, pen=layer.pen.times(factor))

    return tuple(
        Stamps(replace(symbol, layers=tuple(map(shrunk, symbol.layers[part]))), points)
        for part in (slice(1), slice(1, None))
        for symbol, points in marks
    )


def _arrowhead(corners: list[tuple[float, float]]) -> Symbol:
    return Symbol((Layer("area", np.array(corners) + 0.5, INK, Pen(0.01, "em")),), 0.5)


SAMPLE_LINE = np.array([[[0.08, 0.5], [0.92, 0.5]]])
_CROSS = 0.5 + 0.095 * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
_HEAD = [(0.0, 0.0), (-0.25, 0.075), (-0.19, 0.0), (-0.25, -0.075), (0.0, 0.0)]

# The first layer of a mark is the blank patch under it.
STABLE = Symbol((_disc(PAPER, 0.7), _disc(INK, 0.56), _disc(PAPER, 0.36)), 0.7)
UNSTABLE = Symbol((_disc(PAPER, 0.64), Layer("line", _CROSS, INK, Pen(0.11, "em"))), 0.7)
CROSSING = Symbol((_disc(PAPER, 0.54), _disc(INK, 0.4)), 0.6)
ARROWHEADS = _arrowhead(_HEAD), _arrowhead([(y, x) for x, y in _HEAD])
