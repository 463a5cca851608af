"""The frame of a flat picture, and the map from data to the panel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from texham._diagnostics import Remark
from texham._render.picture.geometry import clip, inside, segments_of
from texham._render.picture.scene import Axis, Frame, Point, TickSet
from texham._render.picture.style import Style
from texham._render.picture.ticks import Scale, shared_scale
from texham._results.pictures import Extent, Floats

GRAPH_ASPECT = 0.62


@dataclass(frozen=True)
class Window:
    """The scales that all panels share. It maps what they show to the unit square or cube."""

    scales: tuple[Scale, ...]

    @classmethod
    def around(cls, panels: Iterable[Iterable[Extent]], style: Style) -> Window:
        own = (style.xticks, style.yticks, None)
        return cls(tuple(map(shared_scale, zip(*panels, strict=True), own)))

    def shares(self, points: Floats) -> Floats:
        low, high = np.array([scale.interval for scale in self.scales]).T
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray((points - low) / (high - low))

    def dots(self, points: Floats) -> Floats:
        shares = self.shares(points.reshape(-1, len(self.scales)))
        return shares[inside(shares)]

    def line(self, polylines: Iterable[Floats]) -> Floats:
        return clip(self.shares(segments_of(polylines, len(self.scales))))

    @property
    def true_aspect(self) -> float:
        """The shape that gives both axes the same unit, so that circles are round."""
        (left, right), (bottom, top) = (scale.interval for scale in self.scales)
        return (top - bottom) / (right - left)

    def notes(self, style: Style) -> list[tuple[Floats, str]]:
        places = ((self.dots(np.array(note.position)), note.text) for note in style.notes)
        return [(place[0], text) for place, text in places if len(place)]

    def remarks(self, style: Style) -> Iterator[Remark]:
        hint = "widen the picture with `window`"
        for note in style.notes:
            if not len(self.dots(np.array(note.position))):
                place = ", ".join(f"{value:g}" for value in note.position)
                yield Remark(f"the note at ({place}) lies outside the picture", hint, "note")
        own = {"xticks": style.xticks, "yticks": style.yticks}
        for scale, (key, ticks) in zip(self.scales, own.items(), strict=False):
            if lost := [tick for tick in ticks or () if tick not in scale.choices[0].labelled]:
                yield Remark(f"the tick at {lost[0].label} lies outside the picture", hint, key)


def natural_frame(window: Window, style: Style) -> Frame:
    """With equal units on both axes, if that gives a handy shape."""
    aspect = window.true_aspect
    if 0.45 <= aspect <= 1.3:
        return flat_frame(window, aspect, style)
    return replace(flat_frame(window, 0.9 if aspect > 1 else GRAPH_ASPECT, style), shapely=False)


def flat_frame(window: Window, aspect: float, style: Style) -> Frame:
    zero_x, zero_y = (scale.share(0.0) for scale in window.scales)
    through_origin = style.frame == "axes"
    # An axis whose zero is out of sight runs along the left or the lower edge.
    x, y = (zero if through_origin and 0 <= zero <= 1 else 0.0 for zero in (zero_x, zero_y))
    origin = (x, y) if through_origin and (x, y) == (zero_x, zero_y) else None
    ends = [((0.0, y), (1.0, y), (0.0, -1.0)), ((x, 0.0), (x, 1.0), (-1.0, 0.0))]
    axes = tuple(
        Axis(
            name + scale.suffix,
            start,
            end,
            outwards,
            _tick_sets(scale, start, end, through_origin, hide_zero=origin is not None),
            # Labels may stand closer side by side than one above another.
            scale.spacing * (0.6 if outwards[1] else 1.0),
        )
        for name, scale, (start, end, outwards) in zip(
            style.labels, window.scales, ends, strict=True
        )
    )
    notes = tuple(((place[0], place[1]), text) for place, text in window.notes(style))
    return Frame(style.frame, axes, aspect, origin, (), notes, tuple(window.remarks(style)))


def _tick_sets(
    scale: Scale, start: Point, end: Point, plain: bool, hide_zero: bool
) -> tuple[TickSet, ...]:
    def place(value: float) -> Point:
        share = scale.share(value)
        return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])

    return tuple(
        TickSet(
            tuple(
                (place(tick.value), "" if hide_zero and tick.value == 0 else tick.label)
                for tick in ticks.labelled
            ),
            tuple(map(place, ticks.major)),
            () if plain else tuple(map(place, ticks.minor)),
        )
        for ticks in scale.choices
    )
