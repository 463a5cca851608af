"""Graphs of functions, and level curves, as scenes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from texham._render.picture import grid, palette
from texham._render.picture.geometry import dashed, lengths
from texham._render.picture.levels import level_labels
from texham._render.picture.plane import GRAPH_ASPECT, Window, flat_frame, natural_frame
from texham._render.picture.scene import Layer, Panel, Scene
from texham._render.picture.style import Style
from texham._render.picture.ticks import number
from texham._results.pictures import Floats, Graphs, LevelCurves

# Drawn and skipped lengths, in panel widths. They tell graphs apart where colour does not.
_DASH, _DOT = (0.024, 0.011), (0.003, 0.011)
_DASHES = (
    *((), (0.02, 0.014), _DOT, _DASH + _DOT, (0.04, 0.014)),
    *(_DASH + _DOT + _DOT, (0.009, 0.008), _DASH + _DASH + _DOT),
)
_SAMPLE_DASH_SCALE = 12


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
    panel_layers = (
        tuple(Layer("line", line, colours[value], pen) for value, line in levels.items())
        for levels in lines
    )
    bare = [Panel(layers, style.title_of(place)) for place, layers in enumerate(panel_layers)]
    scene = Scene(natural_frame(window, style), tuple(bare))
    texts, size = _level_texts(values, style), grid.likely_size(scene, style)
    labelled = (
        replace(panel, labels=level_labels(levels, texts, size))
        for panel, levels in zip(bare, lines, strict=True)
    )
    return replace(scene, panels=tuple(labelled))


def _level_texts(values: Sequence[float], style: Style) -> dict[float, str]:
    """As the author typed them, or else with as few digits as tell them apart."""
    for digits in range(3, 18):
        texts = {value: number(value, digits) for value in values}
        if len(set(texts.values())) == len(values):
            break
    texts.update((level.value, level.label) for level in style.levels)
    return {value: f"${text}$" for value, text in texts.items()}
