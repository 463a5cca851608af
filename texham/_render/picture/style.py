"""How a picture looks: the keys that never recompute anything. None asks for the default."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Tick:
    value: float
    label: str
    """TeX for math mode, as the author typed it."""


@dataclass(frozen=True)
class Note:
    position: tuple[float, ...]
    text: str


@dataclass(frozen=True)
class Animation:
    fps: float = 2.0
    poster: Literal["first", "last"] | int = "first"
    """A number counts frames from 1."""
    controls: bool = True
    loop: bool = False
    autoplay: bool = False


@dataclass(frozen=True)
class Style:
    """Lengths, colours and texts are the author's TeX; texts are for text mode."""

    labels: tuple[str, ...]
    """One per axis."""
    titles: tuple[str, ...] = ()
    """One per panel, such as `$E=1/12$`, or none."""
    title: str | None = None
    """Of the whole figure."""
    legend: tuple[str, ...] = ()
    """One entry per function of a plot, or none."""
    width: str | None = None
    height: str | None = None
    color: str = "orbit"
    dot: str | None = None
    thickness: str | None = None
    xticks: tuple[Tick, ...] | None = None
    yticks: tuple[Tick, ...] | None = None
    frame: Literal["box", "axes"] = "box"
    columns: int | None = None
    animation: Animation | None = None
    format: Literal["auto", "pict2e", "tpic"] = "auto"
    notes: tuple[Note, ...] = ()
    boundary: bool = True
    layout: Literal["beside", "overlay"] = "beside"
    view: tuple[float, float] | None = None
    """Degrees from the third axis, then degrees about it."""
    levels: tuple[Tick, ...] = ()
    """The author's values of level curves, so that they are labelled as they were typed."""

    def title_of(self, panel: int) -> str:
        return self.titles[panel] if self.titles else ""
