"""Layers as TeX: lists of points for the macros of `sty/`, or references to side files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from texham._render.picture.numerals import GRID, either, numerals, on_grid, paths, rows
from texham._render.picture.scene import Colour, Layer, Panel, Pen, Point, Symbol
from texham._render.picture.sidefiles import side_files
from texham._results.pictures import Floats

_DOCUMENT_COLOURS = {"own": "hampic@own", "ink": ".", "paper": "hampic@paper"}


@dataclass
class LayerWriter:
    stem: str
    aspect: float
    longest: int
    """The most points in one list."""
    side_from: float
    """A batch of layers with this many points goes to a side file."""
    files: dict[str, bytes] = field(default_factory=dict)

    def panel(self, panel: Panel) -> Iterator[str]:
        yield r"\hampic@beginpanel"
        for batch in batches(panel.layers):
            if size(batch) >= self.side_from:
                yield from self._side_file(batch)
            else:
                yield from self.inline(batch)
        for label in panel.labels:
            places = "".join(
                rf"\hampic@trylevel{point_arguments((x, y))}{{{round(angle)}}}"
                for x, y, angle in label.places
            )
            yield rf"\hampic@level{{{label.text}}}{{{places}}}"
        for stamps in panel.stamps:
            yield rf"\hampic@stamps{{{self.symbol(stamps.symbol)}}}{{{point_list(stamps.points)}}}"
        yield r"\hampic@endpanel"

    def symbol(self, symbol: Symbol) -> str:
        return "".join(self.inline(symbol.layers))

    def inline(self, layers: Iterable[Layer]) -> Iterator[str]:
        for (colour, pen), alike in groupby(layers, lambda layer: (layer.colour, layer.pen)):
            yield _begin(colour, pen)
            for layer in alike:
                yield from self._lists(layer)
            yield r"\hampic@endlayer "

    def _lists(self, layer: Layer) -> list[str]:
        points = on_grid(layer.shape)
        if layer.kind == "line":
            points, begins = paths(points, self.longest)
        else:
            per_list = self.longest if layer.kind == "dots" else len(points)
            begins = np.arange(len(points)) % per_list == 0
        x, y = numerals(points[:, 0]), numerals(points[:, 1])
        lists = rows(either(begins, b" (", b"("), x, b",", y, b")").decode().split()
        return [rf"\hampic@{layer.kind}{{{points}}}" for points in lists]

    def _side_file(self, batch: Sequence[Layer]) -> Iterator[str]:
        name = f"{self.stem}-layer-{len(self.files) // 2 + 1}"
        self.files.update(side_files(batch, self.aspect, name))
        yield _begin(batch[0].colour, batch[0].pen)
        yield rf"\hampic@sidefile{{{name}}}\hampic@endlayer"


def batches(layers: Iterable[Layer]) -> list[list[Layer]]:
    """Runs of layers that need the same things from TeX, and so can share a side file."""

    def needs(layer: Layer) -> tuple[str, Pen, Colour | None]:
        return layer.kind, layer.pen, None if layer.colour.rgb else layer.colour

    return [list(run) for _, run in groupby((layer for layer in layers if len(layer.shape)), needs)]


def size(layers: Iterable[Layer]) -> int:
    """The number of dots and segments. Areas are few, and never go to a side file."""
    return sum(len(layer.shape) for layer in layers if layer.kind != "area")


def point_list(points: Floats | Sequence[Point]) -> str:
    return "".join(f"({round(x * GRID)},{round(y * GRID)})" for x, y in points)


def point_arguments(point: Point) -> str:
    return f"{{{round(point[0] * GRID)}}}{{{round(point[1] * GRID)}}}"


def _begin(colour: Colour, pen: Pen) -> str:
    if colour.rgb is not None:
        name = f"[HTML]{{{bytes(colour.rgb).hex().upper()}}}"
    else:
        tint = "" if colour.strength == 100 else f"!{colour.strength}"
        name = f"{{{_DOCUMENT_COLOURS[colour.base]}{tint}}}"
    return rf"\hampic@beginlayer{{{name}}}{{{pen.width:.3f}\hampic@{pen.unit}}}"
