"""The keys of every picture. Changing one recomputes nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from texham import _limits
from texham._diagnostics import error
from texham._keys import mathematics, numbers, words
from texham._keys.key import Key, Kind, Value
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros.labels import as_typed
from texham._macros.panels import Panel
from texham._render.picture.style import Animation, Note, Style, Tick

_END: Kind[Literal["first", "last"]] = words.choice("first", "last")


def _poster(value: Value) -> Literal["first", "last"] | int:
    if value.text.isalpha():
        return _END.read(value)
    return numbers.count(1, _limits.PANELS).read(value)


WIDTH = Key(
    "width",
    words.LENGTH,
    "Of the whole figure, labels included. Default `\\linewidth`, capped for a single panel.",
    "8cm",
)
HEIGHT = Key("height", words.LENGTH, "Of the whole figure, labels included.", "6cm")
COLOR = Key(
    "color",
    words.COLOR,
    "`orbit` (default) tells orbits apart. On a section, `chaos` tells regular from chaotic ones,"
    " and computes an indicator once.",
    "red!70!black",
)
DOT = Key("dot", words.LENGTH, "A dot's diameter. By default it suits the number of points.", "1pt")
THICKNESS = Key("thickness", words.LENGTH, "Of curves.", "0.6pt")
XLABEL = Key("xlabel", words.TEX, "The label of the first axis.", "{$y$}")
YLABEL = Key("ylabel", words.TEX, "The label of the second axis.", "{$p_y$}")
ZLABEL = Key("zlabel", words.TEX, "The label of the third axis.", "{$q$}")
TITLE = Key("title", words.TEX, "Above the figure. `{}` drops the panels' titles.", "{Low energy}")
XTICKS = Key("xticks", numbers.TICKS, "On the first axis, as typed; `{}` for none.", r"{0, \pi/2}")
YTICKS = Key("yticks", numbers.TICKS, "On the second axis.", "{-1, -0.5, ..., 1}")
FRAME: Key[Literal["box", "axes"]] = Key(
    "frame", words.choice("box", "axes"), "A box (default), or axes through the origin.", "axes"
)
COLUMNS = Key("columns", numbers.count(1, _limits.PANELS), "Panels per row.", "3")
ANIMATE = Key("animate", words.FLAG, "Make the panels the frames of an animation.")
FPS = Key("fps", numbers.NUMBER, "Frames per second. Default 2.", "3")
POSTER = Key(
    "poster",
    Kind("`first`, `last` or a frame's number", _poster),
    "The frame that is printed, and shown without JavaScript. Default `first`.",
    "last",
)
CONTROLS = Key("controls", words.FLAG, "Show the buttons (default).")
LOOP = Key("loop", words.FLAG, "Start again after the last frame.")
AUTOPLAY = Key("autoplay", words.FLAG, "Start when the page is opened.")
FORMAT: Key[Literal["auto", "pict2e", "tpic"]] = Key(
    "format",
    words.choice("auto", "pict2e", "tpic"),
    "`auto` (default) is a pict2e picture with fast dots; `pict2e` keeps to that package's public"
    " commands; `tpic` writes TPIC specials.",
    "tpic",
)
NOTE = Key("note", mathematics.NOTES, "Labels at data coordinates.", "{(0.2, 0.1)={$A$}}")

PICTURE_KEYS = (
    *(WIDTH, HEIGHT, COLOR, DOT, THICKNESS, XLABEL, YLABEL, ZLABEL, TITLE, XTICKS, YTICKS),
    *(FRAME, COLUMNS, ANIMATE, FPS, POSTER, CONTROLS, LOOP, AUTOPLAY, FORMAT, NOTE),
)


def read_style(request: Request, labels: Sequence[str], panels: Sequence[Panel]) -> Style:
    """`labels` are the defaults, one for each axis."""
    if len(labels) < 3:
        request.refuse(ZLABEL, unless="a third axis")
    title = request.get(TITLE)
    titled = len(panels) > 1 and title != ""
    return Style(
        labels=tuple(map(request.value_or, (XLABEL, YLABEL, ZLABEL), labels)),
        titles=tuple(panel.title for panel in panels) if titled else (),
        title=title or None,
        width=request.get(WIDTH),
        height=request.get(HEIGHT),
        color=request.value_or(COLOR, "orbit"),
        dot=request.get(DOT),
        thickness=request.get(THICKNESS),
        xticks=_ticks(request.get(XTICKS)),
        yticks=_ticks(request.get(YTICKS)),
        frame=request.get(FRAME) or "box",
        columns=request.get(COLUMNS),
        animation=_animation(request, len(panels)),
        format=request.get(FORMAT) or "auto",
        notes=_notes(request, len(labels)),
    )


def without_chaos(request: Request, style: Style) -> Style:
    """Only a section has a chaos indicator; one that came by `use` is passed over."""
    if style.color != "chaos":
        return style
    if request.owns(COLOR.name):
        message = f"{request.macro} cannot colour by chaos"
        raise error(message, request.place(COLOR), r"`color=chaos` belongs to \hamsection")
    return replace(style, color="orbit")


def _ticks(values: list[Typed] | None) -> tuple[Tick, ...] | None:
    if values is None:
        return None
    return tuple(Tick(value.value(), as_typed(value)) for value in values)


def _notes(request: Request, axes: int) -> tuple[Note, ...]:
    notes = []
    for position, text in request.value_or(NOTE, []):
        if len(position) != axes:
            message = f"a note needs {axes} coordinates, one for each axis, found {len(position)}"
            raise error(message, request.place(NOTE), f"as in `{NOTE.usage}`")
        notes.append(Note(tuple(x.value() for x in position), text))
    return tuple(notes)


def _animation(request: Request, frames: int) -> Animation | None:
    if ANIMATE not in request:
        request.refuse(FPS, POSTER, CONTROLS, LOOP, AUTOPLAY, unless="`animate`")
    if not request.get(ANIMATE):
        return None
    if frames < 2:
        if not request.owns(ANIMATE.name):
            return None
        hint = "give a list, as in `energy={0.1, 0.2}` or `where={a={0, 1}}`"
        raise error("an animation needs more than one frame", request.place(ANIMATE), hint)
    usual = Animation()
    fps = request[FPS].value() if FPS in request else usual.fps
    if fps <= 0:
        raise error("`fps` must be positive", request.place(FPS), f"as in `{FPS.usage}`")
    poster = request.get(POSTER) or usual.poster
    if isinstance(poster, int) and poster > frames:
        hint = f"choose one from 1 to {frames}"
        raise error(f"there is no frame {poster}", request.place(POSTER), hint)
    return Animation(
        fps,
        poster,
        controls=request.value_or(CONTROLS, usual.controls),
        loop=request.value_or(LOOP, usual.loop),
        autoplay=request.value_or(AUTOPLAY, usual.autoplay),
    )
