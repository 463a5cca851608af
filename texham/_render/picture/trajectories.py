"""Trajectories on two or three axes, as scenes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from texham._render.picture import palette
from texham._render.picture.geometry import lengths, subdivide
from texham._render.picture.numerals import GRID, distinct, on_grid
from texham._render.picture.plane import Window, natural_frame
from texham._render.picture.scene import Layer, Panel, Pen, Scene
from texham._render.picture.space import Camera, spatial_frame
from texham._render.picture.style import Style
from texham._render.picture.surface import DepthMap, surface_layers
from texham._results.pictures import Floats, Trajectories

_MOST_STAMPS = 40

# From the back to the front a line grows darker and thicker.
_DEPTH_STEPS = 8
_STRENGTHS, _WIDTHS = (0.5, 1.0), (0.65, 1.35)
_STRENGTH_BEHIND_SURFACE = 0.42
_LONGEST_SEGMENT = 0.01


def trajectory_scene(panels: Sequence[Trajectories], style: Style) -> Scene:
    window = Window.around((panel.extents for panel in panels), style)
    lines = [[window.line(curves) for curves in panel.curves] for panel in panels]
    longest = max(sum(float(lengths(line).sum()) for line in orbits) for orbits in lines)
    pen = palette.line_pen(longest, style)
    drawn = []
    if len(window.scales) == 2:
        for index, (panel, orbits) in enumerate(zip(panels, lines, strict=True)):
            layers = [_orbit_layer(line, orbit, pen, style) for orbit, line in enumerate(orbits)]
            drawn.append(_marked(layers, window.dots(panel.crossings), index, style))
        return Scene(natural_frame(window, style), tuple(drawn))
    camera = Camera.looking_from(style.view)
    for index, (panel, orbits) in enumerate(zip(panels, lines, strict=True)):
        polygons = [window.shares(polygon) for polygon in panel.surface]
        in_depth = _in_depth(orbits, polygons, camera, pen, style)
        layers = [*surface_layers(polygons, camera), *in_depth]
        drawn.append(_marked(layers, camera.project(window.dots(panel.crossings)), index, style))
    return Scene(spatial_frame(window, camera, style), tuple(drawn))


def _orbit_layer(line: Floats, orbit: int, pen: Pen, style: Style) -> Layer:
    return Layer("line", line, palette.series_colour(orbit, style), pen)


def _marked(layers: Sequence[Layer], crossings: Floats, index: int, style: Style) -> Panel:
    title = style.title_of(index)
    crossings = distinct(on_grid(crossings)) / GRID
    if 0 < len(crossings) <= _MOST_STAMPS and not style.dot:
        return Panel(tuple(layers), title, palette.stamped([(palette.CROSSING, crossings)]))
    dots = Layer("dots", crossings, palette.INK, palette.dot_pen(len(crossings), style))
    return Panel((*layers, dots), title)


def _in_depth(
    orbits: Sequence[Floats], polygons: Sequence[Floats], camera: Camera, pen: Pen, style: Style
) -> Iterator[Layer]:
    """What lies behind the surface, as if seen through it; then the rest, from back to front."""
    # Short segments let a line change its shade just where it passes through the surface.
    lines = [subdivide(line, _LONGEST_SEGMENT) if polygons else line for line in orbits]
    middles = [line.mean(axis=1) for line in lines]
    nearness = [camera.nearness(points) for points in middles]
    every = np.concatenate([np.empty(0), *nearness])
    if len(every) == 0:
        return
    # The least spread keeps a line that faces the viewer from being shaded by rounding errors.
    front, spread = every.max(), max(np.ptp(every), 0.5)
    depth_map = DepthMap(polygons, camera)
    steps = [
        np.where(
            depth_map.hides(points), -1, ((1 - (front - near) / spread) * _DEPTH_STEPS).round()
        )
        for points, near in zip(middles, nearness, strict=True)
    ]
    flat = [camera.project(line) for line in lines]
    for step in range(-1, _DEPTH_STEPS + 1):
        strength = float(np.interp(step, (0, _DEPTH_STEPS), _STRENGTHS))
        width = float(np.interp(step, (0, _DEPTH_STEPS), _WIDTHS))
        for orbit, line in enumerate(flat):
            colour = palette.series_colour(orbit, style)
            shade = colour.faded(_STRENGTH_BEHIND_SURFACE if step < 0 else strength)
            yield Layer("line", line[steps[orbit] == step], shade, pen.times(width))
