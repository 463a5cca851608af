"""Poincaré sections as scenes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from texham._render.picture import palette
from texham._render.picture.geometry import inside
from texham._render.picture.numerals import distinct, on_grid
from texham._render.picture.plane import Window, flat_frame
from texham._render.picture.scene import Colour, Layer, Panel, Pen, Scene, Symbol
from texham._render.picture.style import Style
from texham._results.pictures import Extent, Floats, Integers, LevelCurves

if TYPE_CHECKING:
    from texham._render.picture.figures import SectionPanel

_ASPECT = 0.9
_FEW_POINTS = 40
_BOUNDARY_PEN = Pen(0.55)
_MARKS = ((True, palette.STABLE, "stable"), (False, palette.UNSTABLE, "unstable"))


def section_scene(panels: Sequence[SectionPanel], style: Style) -> Scene:
    window = Window.around((panel.section.extents for panel in panels), style)
    # One size of dot for all panels, so that their densities can be compared.
    most = max(len(distinct(on_grid(window.dots(panel.section.points)))) for panel in panels)
    if most <= _FEW_POINTS and not any(panel.section.boundary for panel in panels):
        window = Window.around((map(_roomy, panel.section.extents) for panel in panels), style)
    pen = palette.dot_pen(most, style)
    drawn = tuple(
        part
        for index, panel in enumerate(panels)
        for part in _panels(panel, style.title_of(index), window, pen, style)
    )
    frame = flat_frame(window, _ASPECT, style)
    return Scene(frame, drawn, tuple(_legend(panels, style)), len(drawn) // len(panels))


def _roomy(extent: Extent) -> Extent:
    """A few points would be overlooked in the corners of their own range."""
    low, high = extent.interval
    room = 0.0 if extent.exact else (high - low) / 8
    return replace(extent, interval=(low - room, high + room))


def _panels(panel: SectionPanel, title: str, window: Window, pen: Pen, style: Style) -> list[Panel]:
    shares = window.shares(panel.section.points)
    seen = inside(shares)
    points, orbit = shares[seen], panel.section.orbits.orbit[seen]
    colours, choice = _colours(panel, points, orbit, style)
    dots = [
        Layer("dots", points[choice[orbit] == index], colour, pen)
        for index, colour in enumerate(colours)
    ]
    edge = window.line(panel.section.boundary if style.boundary else ())
    boundary = Layer("line", edge, palette.GREY, _BOUNDARY_PEN)
    stamps = palette.stamped(list(_periodic_marks(panel, window)))
    if panel.integral is None:
        return [Panel((*dots, boundary), title, stamps)]
    curves = _integral_layers(panel.integral, [colours[index] for index in choice], window, style)
    if style.layout == "overlay":
        return [Panel((*dots, *curves, boundary), title, stamps)]
    lead = f"{title}, " if title else ""
    return [
        Panel((*dots, boundary), f"{lead}numerical section", stamps),
        Panel((*curves, boundary), f"{lead}formal integral", stamps),
    ]


def _colours(
    panel: SectionPanel, points: Floats, orbit: Integers, style: Style
) -> tuple[Sequence[Colour], Integers]:
    """The colours in the order of painting, and the one that each orbit takes."""
    count = len(panel.section.orbits.starts)
    if own := palette.own_colour(style):
        return [own], np.zeros(count, dtype=np.int64)
    if style.color == "chaos" and panel.chaos is not None:
        choice = np.where(panel.chaos.chaotic, 1, 2)
        if panel.chaos.undecided is not None:
            choice[panel.chaos.undecided] = 0
        return [palette.UNDECIDED, palette.CHAOTIC, palette.REGULAR], choice
    if style.animation is not None:
        # An orbit that kept changing its colour would flicker.
        return palette.PALETTE, np.arange(count) % len(palette.PALETTE)
    return palette.PALETTE, palette.contrasting_colours(points, orbit, count)


def _integral_layers(
    integral: LevelCurves, orbit_colours: Sequence[Colour], window: Window, style: Style
) -> list[Layer]:
    pen = Pen(0.3 if style.layout == "overlay" else 0.55)
    return [
        Layer(
            "line",
            window.line(level.curves),
            palette.GREY if level.orbit is None else orbit_colours[level.orbit],
            Pen(1, "thickness") if style.thickness else pen,
        )
        for level in integral.levels
    ]


def _periodic_marks(panel: SectionPanel, window: Window) -> Iterator[tuple[Symbol, Floats]]:
    orbits = panel.periodic.orbits if panel.periodic else ()
    for stable, symbol, _ in reversed(_MARKS):
        if points := [orbit.points for orbit in orbits if orbit.stable == stable]:
            places = window.dots(np.concatenate(points))
            yield symbol, _on_both_edges(places, panel.section.extents)


def _on_both_edges(places: Floats, extents: Sequence[Extent]) -> Floats:
    """The two ends of a whole turn are one place, so a mark at either end belongs at both."""
    for index, extent in enumerate(extents):
        low, high = extent.interval
        if extent.angle and extent.exact and math.isclose(high - low, math.tau):
            twins = places[np.abs(places[:, index] - 0.5) > 0.499]
            twins[:, index] = 1 - twins[:, index]
            places = np.concatenate([places, twins])
    return places


def _legend(panels: Sequence[SectionPanel], style: Style) -> Iterator[tuple[Symbol, str]]:
    if style.color == "chaos" and any(panel.chaos for panel in panels):
        yield palette.dot_symbol(palette.REGULAR), "regular"
        yield palette.dot_symbol(palette.CHAOTIC), "chaotic"
        if any(panel.chaos and panel.chaos.undecided is not None for panel in panels):
            yield palette.dot_symbol(palette.UNDECIDED), "escaping"
    found = {orbit.stable for panel in panels if panel.periodic for orbit in panel.periodic.orbits}
    yield from ((symbol, name) for stable, symbol, name in _MARKS if stable in found)
    if style.layout == "overlay" and any(panel.integral for panel in panels):
        colour = palette.own_colour(style) or palette.GREY
        yield palette.dot_symbol(colour), "numerical section"
        yield palette.line_symbol(colour), "formal integral"
