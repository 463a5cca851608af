"""Graphs of functions, and level curves, as scenes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from texham._render.picture import palette
from texham._render.picture.geometry import dashed, lengths
from texham._render.picture.plane import GRAPH_ASPECT, Window, flat_frame, natural_frame
from texham._render.picture.scene import Layer, LevelLabel, Panel, Scene
from texham._render.picture.style import Style
from texham._render.picture.ticks import number
from texham._results.pictures import Floats, Graphs, LevelCurves

# Drawn and skipped lengths, in panel widths. They tell graphs apart where colour does not.
_DASHES = ((), (0.02, 0.014), (0.003, 0.011), (0.024, 0.011, 0.003, 0.011), (0.04, 0.014))
_SAMPLE_DASH_SCALE = 12

_MOST_LABELS = 14
_PLACES_TRIED, _PLACES_OFFERED = 120, 10
_HALF_LABEL = np.array([0.07, 0.03])
"""A typical label reaches this far from its centre, in shares of the panel."""


def plot_scene(panels: Sequence[Graphs | LevelCurves], style: Style) -> Scene:
    window = Window.around((panel.extents for panel in panels), style)
    graphs = [panel for panel in panels if isinstance(panel, Graphs)]
    if graphs:
        return _graph_scene(graphs, window, style)
    return _level_scene(
        [panel for panel in panels if isinstance(panel, LevelCurves)], window, style
    )


def _graph_scene(panels: Sequence[Graphs], window: Window, style: Style) -> Scene:
    def dashes(index: int) -> tuple[float, ...]:
        colours = 1 if palette.own_colour(style) else len(palette.PALETTE)
        return _DASHES[index // colours % len(_DASHES)]

    lines = [[window.line(graph) for graph in panel.graphs] for panel in panels]
    pen = palette.line_pen(max(_total_length(graphs) for graphs in lines) / 2, style)
    drawn = []
    for place, graphs in enumerate(lines):
        shapes = (dashed(line, dashes(index), GRAPH_ASPECT) for index, line in enumerate(graphs))
        layers = (
            Layer("line", shape, palette.series_colour(index, style), pen)
            for index, shape in enumerate(shapes)
        )
        drawn.append(Panel(tuple(layers), style.title_of(place)))
    legend = []
    for index, text in enumerate(style.legend):
        sample = dashed(palette.SAMPLE_LINE, [_SAMPLE_DASH_SCALE * part for part in dashes(index)])
        legend.append((palette.line_symbol(palette.series_colour(index, style), sample), text))
    frame = replace(flat_frame(window, GRAPH_ASPECT, style), shapely=False)
    return Scene(frame, tuple(drawn), tuple(legend))


def _total_length(lines: Sequence[Floats]) -> float:
    return sum(float(lengths(line).sum()) for line in lines)


def _level_scene(panels: Sequence[LevelCurves], window: Window, style: Style) -> Scene:
    lines = [{level.value: window.line(level.curves) for level in panel.levels} for panel in panels]
    values = sorted({value for levels in lines for value in levels})
    colours = {
        value: palette.own_colour(style) or palette.ramp(rank / max(len(values) - 1, 1))
        for rank, value in enumerate(values)
    }
    pen = palette.line_pen(max(_total_length(list(levels.values())) for levels in lines), style)
    texts = _level_texts(values, style)
    drawn = tuple(
        Panel(
            tuple(Layer("line", line, colours[value], pen) for value, line in levels.items()),
            style.title_of(place),
            labels=_level_labels(levels, texts),
        )
        for place, levels in enumerate(lines)
    )
    return Scene(natural_frame(window, style), drawn)


def _level_texts(values: Sequence[float], style: Style) -> dict[float, str]:
    """As the author typed them, or else with as few digits as tell them apart."""
    for digits in range(3, 18):
        texts = {value: number(value, digits) for value in values}
        if len(set(texts.values())) == len(values):
            break
    texts.update((level.value, level.label) for level in style.levels)
    return {value: f"${text}$" for value, text in texts.items()}


def _level_labels(
    levels: Mapping[float, Floats], texts: Mapping[float, str]
) -> tuple[LevelLabel, ...]:
    samples = {value: _evenly_along(line) for value, line in sorted(levels.items()) if len(line)}
    labels: list[LevelLabel] = []
    for value in list(samples)[:: math.ceil(len(samples) / _MOST_LABELS) or 1]:
        places = _evenly_along(levels[value], _PLACES_TRIED)
        others = [points for other, points in samples.items() if other != value]
        earlier = [label.places[:1] for label in labels]
        score = _clearance(places, others, 1.6) + _clearance(places, earlier, 4.0) / 3
        score += ((0.5 - np.abs(places - 0.5)) / _HALF_LABEL).min(axis=1).clip(max=1.8) * 3
        best = _spread(places, score)
        labels.append(LevelLabel(texts[value], _beside_if_small(best, samples[value])))
    return tuple(labels)


def _evenly_along(line: Floats, count: int = 400) -> Floats:
    travelled = np.cumsum(lengths(line))
    wanted = (np.arange(count) + 0.5) / count * travelled[-1]
    return np.asarray(line[np.searchsorted(travelled, wanted)].mean(axis=1))


def _clearance(places: Floats, obstacles: Sequence[Floats], enough: float) -> Floats:
    """How many times larger a label at each place could be before it touched an obstacle."""
    points = np.concatenate([np.empty((0, 2)), *obstacles])
    points = points[:: 1 + len(points) // 6000] / _HALF_LABEL
    x, y = (places / _HALF_LABEL).T[:, :, None]
    reach = np.maximum(np.abs(x - points[:, 0]), np.abs(y - points[:, 1]))
    return np.asarray(reach.min(axis=1, initial=enough))


def _spread(places: Floats, score: Floats) -> Floats:
    """The best places, no two of which would give overlapping labels."""
    chosen: list[Floats] = []
    ranked = places[np.argsort(-score.round(6), kind="stable")]
    while len(ranked) and len(chosen) < _PLACES_OFFERED:
        chosen.append(ranked[0])
        ranked = ranked[(np.abs(ranked - ranked[0]) > _HALF_LABEL).any(axis=1)]
    return np.array(chosen)


def _beside_if_small(places: Floats, curve: Floats) -> Floats:
    """A label would hide a small closed curve altogether, so it stands above or below one."""
    near = curve[(np.abs(curve - places[0]) < 3 * _HALF_LABEL[0]).all(axis=1)]
    if len(near) == 0 or np.ptp(near, axis=0).max() > 1.5 * _HALF_LABEL[0]:
        return places
    low, high = near.min(axis=0), near.max(axis=0)
    middle = (low[0] + high[0]) / 2
    return np.array([[middle, high[1] + _HALF_LABEL[1]], [middle, low[1] - _HALF_LABEL[1]]])
