"""Figures as SVG, for notebooks. Without TeX to measure them, labels get fixed margins."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from texham._render.picture import grid
from texham._render.picture.figures import SectionPanel
from texham._render.picture.lettering import svg_text, visible_length
from texham._render.picture.mixing import mixed
from texham._render.picture.numerals import either, numerals, paths, rows
from texham._render.picture.palette import ARROWHEADS
from texham._render.picture.scene import (
    Axis,
    Colour,
    Frame,
    Layer,
    Panel,
    Pen,
    Point,
    Scene,
    Symbol,
    TickSet,
)
from texham._render.picture.sections import section_scene
from texham._render.picture.style import Style
from texham._render.picture.trajectories import trajectory_scene
from texham._results.pictures import Trajectories

# SVG units are a quarter of a pixel, so that whole numbers are fine enough for every point.
_UNITS_PER_PIXEL = 4
_EM = 52
_PANEL_WIDTHS = {1: 1700, 2: 1200}
_NARROW_PANEL = 850
_LEFT, _RIGHT, _TOP, _BOTTOM = 5 * _EM, 3 * _EM, 2 * _EM, 4 * _EM
_ANY_LENGTH = 1_000


def section_svg(panels: Sequence[SectionPanel], style: Style) -> str:
    return _svg(section_scene(panels, style), style)


def trajectories_svg(panels: Sequence[Trajectories], style: Style) -> str:
    return _svg(trajectory_scene(panels, style), style)


@dataclass(frozen=True)
class _Canvas:
    """Draws in a rectangle whose upper left corner is the origin."""

    width: float
    height: float
    style: Style

    def place(self, point: Point) -> Point:
        return point[0] * self.width, (1 - point[1]) * self.height

    def layers(self, layers: Iterable[Layer]) -> str:
        return "".join(self._layer(layer) for layer in layers if len(layer.shape))

    def symbol(self, symbol: Symbol, at: Point) -> str:
        square = _Canvas(2 * _EM, 2 * _EM, self.style)
        return _moved(at[0] - _EM, at[1] - _EM, square.layers(symbol.layers))

    def _layer(self, layer: Layer) -> str:
        points = np.rint((layer.shape - (0, 1)) * (self.width, -self.height)).astype(np.int64)
        if layer.kind == "line":
            points, begins = paths(points, _ANY_LENGTH)
        elif layer.kind == "dots":
            points = np.unique(points, axis=0)
            begins = np.ones(len(points), dtype=bool)
        else:
            begins = np.arange(len(points)) == 0
        x, y = numerals(points[:, 0]), numerals(points[:, 1])
        path = rows(either(begins, b"M", b"L"), x, b" ", y, b"h.1" if layer.kind == "dots" else b"")
        paint = self._paint(layer.colour)
        return (
            f'<path d="{path.decode()}" fill="{paint if layer.kind == "area" else "none"}" '
            f'stroke="{paint}" stroke-width="{self._thickness(layer.pen):.2f}"/>'
        )

    def _thickness(self, pen: Pen) -> float:
        if pen.unit == "scale":
            return pen.width * (2.5 + self.width / 350)
        length = {"dot": self.style.dot, "thickness": self.style.thickness}.get(pen.unit) or "1em"
        return pen.width * (grid.points(length) or 1.0) * _EM / 10

    def _paint(self, colour: Colour) -> str:
        base = {"ink": "black", "paper": "white", "own": self.style.color}.get(colour.base)
        rgb = colour.rgb or mixed(f"{base}!{colour.strength}")
        return f"#{bytes(rgb).hex()}"


def _svg(scene: Scene, style: Style) -> str:
    columns = grid.columns(scene, style)
    width = _PANEL_WIDTHS.get(columns, _NARROW_PANEL)
    canvas = _Canvas(width, width * scene.frame.aspect, style)
    cell_width, cell_height = _LEFT + canvas.width + _RIGHT, _TOP + canvas.height + _BOTTOM
    total_width, top = columns * cell_width, 1.5 * _EM if style.title else 0.0
    parts = [_text(style.title or "", (total_width + _LEFT - _RIGHT) / 2, _EM)]
    frame = "".join(_frame(scene.frame, canvas))
    notes = "".join(_text(text, *canvas.place(at)) for at, text in scene.frame.notes)
    for index, panel in enumerate(scene.panels):
        row, column = divmod(index, columns)
        title = f"({grid.letter(index)}) {panel.title}" if len(scene.panels) > 1 else panel.title
        drawing = frame + _panel(panel, canvas) + notes + _text(title, canvas.width / 2, -_EM)
        parts.append(_moved(column * cell_width + _LEFT, top + row * cell_height + _TOP, drawing))
    total_height = top + math.ceil(len(scene.panels) / columns) * cell_height
    if scene.legend:
        parts.append(_moved(_LEFT, total_height + _EM / 2, "".join(_legend(scene, canvas))))
        total_height += 2 * _EM
    return _document(total_width, total_height, "".join(parts))


def _document(width: float, height: float, drawing: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'width="{width / _UNITS_PER_PIXEL:.0f}" height="{height / _UNITS_PER_PIXEL:.0f}" '
        f'font-family="serif" font-size="{_EM}" text-anchor="middle" '
        'stroke-linecap="round" stroke-linejoin="round">'
        f'<rect width="100%" height="100%" fill="white"/>{drawing}</svg>'
    )


def _moved(x: float, y: float, drawing: str) -> str:
    return f'<g transform="translate({x:.0f} {y:.0f})">{drawing}</g>'


def _text(tex: str, x: float, y: float) -> str:
    """Centred on the point."""
    return f'<text x="{x:.0f}" y="{y + 0.3 * _EM:.0f}">{svg_text(tex)}</text>' if tex else ""


def _text_width(tex: str) -> float:
    return 0.52 * _EM * visible_length(tex)


def _panel(panel: Panel, canvas: _Canvas) -> str:
    stamps = (
        canvas.symbol(stamps.symbol, canvas.place(point))
        for stamps in panel.stamps
        for point in stamps.points
    )
    return canvas.layers(panel.layers) + "".join(stamps)


def _legend(scene: Scene, canvas: _Canvas) -> Iterator[str]:
    x = 0.0
    for symbol, text in scene.legend:
        yield canvas.symbol(symbol, (x + symbol.width * _EM / 2, 0))
        x += (symbol.width + 0.3) * _EM
        yield _text(text, x + _text_width(text) / 2, 0)
        x += _text_width(text) + _EM


def _frame(frame: Frame, canvas: _Canvas) -> Iterator[str]:
    rules = [f"M0 0H{canvas.width:.0f}V{canvas.height:.0f}H0Z"] if frame.kind == "box" else []
    for axis in frame.axes:
        ticks = next((each for each in axis.tick_sets if _fits(each, canvas)), axis.tick_sets[-1])
        yield canvas.layers(ticks.layers)
        yield from _labels(axis, ticks, canvas, at_tip=frame.kind == "axes")
        if frame.kind == "axes":
            rules.append(
                "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(
                    *canvas.place(axis.start), *canvas.place(axis.end)
                )
            )
        for length, points in ((0.4 * _EM, ticks.major), (0.2 * _EM, ticks.minor)):
            inwards = f"l{-length * axis.outwards[0]:.0f} {length * axis.outwards[1]:.0f}"
            rules += [f"M{x:.0f} {y:.0f}{inwards}" for x, y in map(canvas.place, points)]
    yield canvas.layers(frame.layers)
    yield f'<path d="{"".join(rules)}" fill="none" stroke="black" stroke-width="3"/>'
    if frame.kind == "axes":
        for axis, head in zip(frame.axes, ARROWHEADS, strict=True):
            yield canvas.symbol(head, canvas.place(axis.end))
    if frame.origin is not None:
        x, y = canvas.place(frame.origin)
        yield _text("O", x - 0.6 * _EM, y + 0.8 * _EM)


def _fits(ticks: TickSet, canvas: _Canvas) -> bool:
    widest = max((_text_width(f"${text}$") for _, text in ticks.labels), default=0.0)
    places = pairwise(canvas.place(at) for at, _ in ticks.labels)
    return all(
        abs(x1 - x0) > widest + _EM or abs(y1 - y0) > 2 * _EM for (x0, y0), (x1, y1) in places
    )


def _labels(axis: Axis, ticks: TickSet, canvas: _Canvas, at_tip: bool) -> Iterator[str]:
    right, up = axis.outwards

    def girth(tex: str) -> float:
        return abs(right) * _text_width(tex) + abs(up) * _EM

    def outside(tex: str, at: Point, gap: float) -> str:
        x, y = canvas.place(at)
        reach = gap + girth(tex) / 2
        return _text(tex, x + right * reach, y - up * reach)

    labels = [(f"${text}$", at) for at, text in ticks.labels if text]
    yield from (outside(tex, at, 0.35 * _EM) for tex, at in labels)
    middle = (axis.start[0] + axis.end[0]) / 2, (axis.start[1] + axis.end[1]) / 2
    gap = 0.7 * _EM + max((girth(tex) for tex, _ in labels), default=0.0)
    if at_tip:
        x, y = canvas.place(axis.end)
        yield _text(axis.name, x + 0.4 * _EM + _text_width(axis.name) / 2, y)
    elif right < -0.95 and _text_width(axis.name) > 1.8 * _EM:
        x, y = canvas.place(middle)
        turned = f'<g transform="rotate(-90)">{_text(axis.name, 0, 0)}</g>'
        yield _moved(x - gap - _EM / 2, y, turned)
    else:
        yield outside(axis.name, middle, gap)
