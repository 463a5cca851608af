"""A scene as TeX, for the macros of `sty/texham-picture.tex` to lay out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from texham import _limits
from texham._diagnostics import JobError
from texham._render.picture import grid
from texham._render.picture.dodging import dodging_frame
from texham._render.picture.layers import LayerWriter, batches, point_arguments, point_list, size
from texham._render.picture.palette import ARROWHEADS, own_colour
from texham._render.picture.scene import Axis, Frame, Scene, TickSet
from texham._render.picture.style import Animation, Style
from texham._render.rendered import Rendered


@dataclass(frozen=True)
class _Format:
    files: tuple[str, ...]
    longest: int
    """The most points in one list. pict2e takes quadratic time over a path."""
    ceiling: float
    """The most points in a figure: TeX holds a whole page in its fixed memory."""


_FORMATS = {
    "auto": _Format(("auto",), 200, math.inf),
    "pict2e": _Format(("pict2e",), 20, _limits.PICT2E_POINTS),
    "tpic": _Format(("pict2e", "tpic"), 20, _limits.TPIC_POINTS),
}

# With `format=auto`, so many points of a figure stay in its TeX. Twenty such figures fit in memory.
_INLINE_POINTS = 6_000

# The factor by which a panel may depart from its shape: to keep a given width on a short page,
# and to take a given height.
_PAGE_STRETCH, _FREE_STRETCH = 2.0, 100.0


def to_tex(scene: Scene, style: Style, stem: str) -> Rendered:
    format_ = _FORMATS[style.format]
    _check_ceiling(scene, style, format_.ceiling)
    width, height = grid.likely_size(scene, style)
    aspect = round(height / width, 3)
    if scene.frame.kind == "axes":
        scene = replace(scene, frame=dodging_frame(scene, width, height))
    writer = LayerWriter(stem, aspect, format_.longest, _side_from(scene, style))
    panels = [list(writer.panel(panel)) for panel in scene.panels]
    files = dict(writer.files)
    requires = ["texham-picture.tex"]
    requires += [f"texham-picture-{name}.tex" for name in ("labels", "marks", *format_.files)]
    frames = [panels[at : at + scene.group] for at in range(0, len(panels), scene.group)]
    if style.animation is not None and len(frames) > 1:
        for number, frame in enumerate(frames, start=1):
            files[f"{stem}-frame-{number}.tex"] = _lines(*frame).encode()
        requires.append("texham-picture-animation.tex")
        body = [[_animation(style.animation, stem, len(frames), scene.group)]]
    else:
        body = [[r"\hampic@arrange\hampic@begincanvas"], *panels, [r"\hampic@endcanvas"]]
    tex = _lines(
        [rf"\hampic@beginfigure\csname hampic@format@{style.format}\endcsname"],
        _settings(scene, style, aspect),
        _texts(scene, style, writer),
        _frame(scene.frame, writer),
        *body,
        [r"\hampic@endfigure"],
    )
    return Rendered(tex, files, tuple(requires), scene.frame.remarks)


def _lines(*parts: Iterable[str]) -> str:
    return "".join(f"{line}%\n" for part in parts for line in part)


def _check_ceiling(scene: Scene, style: Style, ceiling: float) -> None:
    count = sum(len(layer.shape) for panel in scene.panels for layer in panel.layers)
    if count > ceiling:
        raise JobError(
            f"this figure has {count:,} points, and `format={style.format}` holds {ceiling:,} "
            "before TeX runs out of memory",
            "use `format=auto`, which has no such limit, or ask for fewer points",
            "format",
        )


def _side_from(scene: Scene, style: Style) -> float:
    """The size from which batches of layers go to side files, so that the rest fit in TeX."""
    if style.format != "auto":
        return math.inf
    room = _INLINE_POINTS
    sizes = sorted(size(batch) for panel in scene.panels for batch in batches(panel.layers))
    for count in sizes:
        room -= count
        if room < 0:
            return count
    return math.inf


def _stretch(scene: Scene, style: Style) -> float:
    if scene.frame.kind == "space" or not (style.width or style.height):
        return 1.0
    return _FREE_STRETCH if style.height else _PAGE_STRETCH


def _define(name: str, value: object) -> str:
    return rf"\def\hampic@{name}{{{value}}}"


def _settings(scene: Scene, style: Style, aspect: float) -> Iterator[str]:
    count = len(scene.panels)
    values = {
        "width": style.width,
        "height": style.height,
        "aspect": round(1000 * aspect),
        "stretch": round(1000 * _stretch(scene, style)),
        "panels": count,
        "cells": count,
        "choices": ",".join(map(str, grid.column_choices(scene, style))),
        "cap": rf"\ifnum\hampic@cells=1 {grid.widest(scene)}em\else\linewidth\fi",
    }
    yield from (_define(name, value) for name, value in values.items() if value)
    for name, length in (("dot", style.dot), ("thickness", style.thickness)):
        if length:
            yield rf"\hampic@setlength\hampic@{name}{{{length}}}"
    if own_colour(style):
        yield rf"\colorlet{{hampic@own}}{{{style.color}}}"
    flags = {
        "boxed": scene.frame.kind == "box",
        "spatial": scene.frame.kind == "space",
        "lettered": count > 1,
        "snug": grid.follows_height(scene, style),
    }
    yield "".join(rf"\hampic@{name}true" for name, value in flags.items() if value)


def _texts(scene: Scene, style: Style, writer: LayerWriter) -> Iterator[str]:
    if style.title:
        yield _define("heading", style.title)
    for index, panel in enumerate(scene.panels):
        letter = f"({grid.letter(index)})" + (" " if panel.title else "")
        yield rf"\hampic@title{{{index + 1}}}{{{letter}}}{{{panel.title}}}"
    entries = (
        rf"\hampic@entry{{{symbol.width}}}{{{writer.symbol(symbol)}}}{{{text}}}"
        for symbol, text in scene.legend
    )
    yield _define("legend", "\\hampic@between%\n".join(entries))
    notes = (rf"\hampic@note{point_arguments(at)}{{{text}}}" for at, text in scene.frame.notes)
    yield _define("notes", "%\n".join(notes))


def _frame(frame: Frame, writer: LayerWriter) -> Iterator[str]:
    if frame.kind == "box":
        yield _define("frame", r"\hampic@box")
    elif frame.kind == "axes":
        crossing = point_arguments((frame.axes[1].start[0], frame.axes[0].start[1]))
        heads = "".join(f"{{{writer.symbol(head)}}}" for head in ARROWHEADS)
        yield _define("frame", rf"\hampic@cross{crossing}{heads}")
    else:
        yield _define("frame", "%\n".join(writer.inline(frame.layers)))
    if frame.origin is not None:
        side = "{{{:g}}}{{{:g}}}".format(*(0.7 * sign for sign in frame.origin_side))
        yield _define("corner", rf"\hampic@origin{point_arguments(frame.origin)}{side}")
    for letter, axis in zip("xyz", frame.axes, strict=False):
        outwards = "".join(f"{{{part:.3f}}}" for part in axis.outwards)
        yield rf"\hampic@axis {letter}{outwards}{{{axis.spacing:.2f}em}}{{{_name(axis, frame)}}}"
        for number, ticks in enumerate(axis.tick_sets, start=1):
            labels = "".join(
                rf"\hampic@tick{point_arguments(at)}{'-' if at in ticks.flipped else '+'}{{{text}}}"
                for at, text in ticks.labels
            )
            marks = "%\n".join(_marks(ticks, letter, writer))
            yield rf"\hampic@ticks {letter}{{{number}}}{{{labels}}}{{{marks}}}"


def _name(axis: Axis, frame: Frame) -> str:
    (left, bottom), (right, top) = axis.start, axis.end
    if frame.kind == "axes":
        along = f"{{{right - left:g}}}{{{top - bottom:g}}}"
        return rf"\hampic@tipname{point_arguments(axis.end)}{along}{{{axis.name}}}"
    middle = point_arguments(((left + right) / 2, (bottom + top) / 2))
    return rf"\hampic@name{middle}{{{axis.name}}}" if axis.name else ""


def _marks(ticks: TickSet, letter: str, writer: LayerWriter) -> Iterator[str]:
    for length, points in ((1, ticks.major), (0.5, ticks.minor)):
        if points:
            yield rf"\hampic@marks {letter}{{{length}}}{{{point_list(points)}}}"
    yield from writer.inline(ticks.layers)


def _animation(animation: Animation, stem: str, frames: int, cells: int) -> str:
    named = {"first": 1, "last": frames}
    poster = named[animation.poster] if isinstance(animation.poster, str) else animation.poster
    if not 1 <= poster <= frames:
        message = f"there is no frame {poster}: this animation has {frames}"
        raise JobError(message, f"give a number from 1 to {frames}, `first` or `last`", "poster")
    flags = {"controls": animation.controls, "loop": animation.loop, "autoplay": animation.autoplay}
    options = ",".join(name for name, value in flags.items() if value)
    arguments = (stem, frames, cells, poster, f"{animation.fps:.4f}", options)
    return r"\hampic@animation" + "".join(f"{{{argument}}}" for argument in arguments)
