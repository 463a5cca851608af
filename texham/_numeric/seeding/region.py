"""The part of a section that the energy allows: its edge, and states spread over it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._numeric.curves.contours import outlines
from texham._numeric.phase.angles import names_in
from texham._numeric.phase.axes import Axes
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.wording import figure
from texham._numeric.seeding.chart import Chart
from texham._numeric.seeding.depth import stirred
from texham._numeric.seeding.pieces import Piece, Profile
from texham._numeric.seeding.valleys import find_valleys
from texham._numeric.system import Surface
from texham._results.pictures import Floats, Interval

_EDGE_CELLS = 160
_ZOOMS = 4


class Region:
    """Raises `JobError` if the region is empty, or unbounded with no window to bound it."""

    def __init__(self, space: PhaseSpace, surface: Surface, energy: float, axes: Axes) -> None:
        if space.holds_time(surface.function) or not names_in(surface.function) & {*space.names}:
            message = "starts can be chosen only on a plane that is fixed in phase space"
            raise JobError(message, "give `start`, or `period` for a stroboscopic map", "plane")
        self._axes = axes
        self.chart = chart = Chart(space, surface, energy, axes.variables)
        if not chart.is_sound:
            message = "no starts were found on this plane at this energy"
            raise JobError(
                message,
                "check that the motion is bounded and the window not tiny, or give `start`",
                "plane",
            )
        self._valleys = find_valleys(chart)
        if len(self._valleys) == 0:
            raise JobError("no point was found on this plane", "check it, or give `start`", "plane")
        self._sheets = np.unique(self._valleys * (np.arange(len(space.names)) != chart.v), axis=0)
        fixed = [each for each in space.conditions(surface) if chart.free_of_w(each)]
        self._fixed_conditions = space.functions(fixed)
        self.pieces = self._find_pieces()

    @property
    def faces_axes(self) -> bool:
        """Whether the edge of the region is also the edge of its picture."""
        return not self.chart.others and all(map(self.chart.free_of_w, self._axes.exprs))

    @property
    def remarks(self) -> list[Remark]:
        barriers = [piece.barrier for piece in self.pieces if piece.barrier is not None]
        if not barriers:
            return []
        message = (
            f"the allowed region is unbounded once the energy passes {figure(barriers[0])}; "
            "starts were chosen in the well, up to its barrier"
        )
        return [Remark(message, f"to choose the part yourself, give {self._a_window()}", "energy")]

    def folds(self, states: Floats) -> list[Remark]:
        """A note if different crossings among these lie over the same points of the picture."""
        chart = self.chart
        if not self.faces_axes or (
            chart.surface.direction == "both" and not chart.surface.conditions
        ):
            return []
        cells = np.round(
            1e4 * states / (np.ptp(states, axis=0) + np.abs(states).max(axis=0) + 1e-300)
        )
        in_picture = len(np.unique(cells[:, [chart.u, chart.v]], axis=0))
        if (
            len(np.unique(cells[:, [chart.u, chart.v, chart.s, chart.w]], axis=0))
            < 1.1 * in_picture
        ):
            return []
        message = "two sheets of the section overlap on these axes, so curves may seem to cross"
        return [Remark(message, "add a side condition, or choose other `axes`", "plane", "note")]

    def lowest(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        """The state of least H over each point, and its excess, which is negative if allowed."""
        chart = self.chart
        sheets = self._sheets.reshape(-1, *[1] * max(u.ndim, v.ndim), self._sheets.shape[1])
        states, excess = chart.lowest(chart.states(sheets, {chart.u: u, chart.v: v}))
        excess[~(self._fixed_conditions(states) > 0).all(axis=0) | np.isnan(excess)] = np.inf
        best = excess.argmin(axis=0)[None]
        return np.take_along_axis(states, best[..., None], 0)[0], excess.min(axis=0)

    def edge(self, piece: Piece) -> list[Floats]:
        """The boundary inside the box of a piece, as polylines of states."""
        # The columns crowd towards the ends, where the edge runs along them.
        shares = (1 - np.cos(np.linspace(0, math.pi, _EDGE_CELLS + 1))) / 2
        u = piece.u[0] * (1 - shares) + piece.u[1] * shares
        v = np.linspace(*piece.v, _EDGE_CELLS + 1)
        curves = outlines(lambda u, v: self.lowest(u, v)[1], u, v)
        states = [self.lowest(*curve.T)[0] for curve in curves]
        return [each[np.isfinite(each).all(axis=1)] for each in states]

    def spread(self, count: int) -> Floats:
        """Kept crossings over about `count` cells of the boxes, evenly by area, in the window."""
        pieces = self.pieces
        for _ in range(_ZOOMS):
            cell = math.sqrt(sum(_area(piece) for piece in pieces) / count)
            aspect = math.sqrt(_length(pieces[0].u) / _length(pieces[0].v))
            sides = cell * aspect, cell / aspect
            states = np.concatenate([self._lattice(piece, sides) for piece in pieces])
            if len(states) == 0:
                raise self._nothing_kept()
            shown = self._axes.in_window(states)
            if len(shown) == 0 or len(shown) > min(count // 4, len(states) // 2):
                break
            pieces = self._tightened(pieces, shown, sides)
        if len(shown) == 0:
            raise self._empty_window()
        return shown

    def _lattice(self, piece: Piece, sides: Interval) -> Floats:
        chart = self.chart
        u, v = _cell_centres(piece.u, sides[0]), _cell_centres(piece.v, sides[1])
        states = chart.states(self._sheets[:, None, None], {chart.u: u[:, None], chart.v: v})
        lowest, excess = chart.lowest(states)
        if not (excess < 0).any():
            return self._sheets[:0]
        lowest = lowest[excess < 0]
        lifted = np.concatenate(chart.lift(stirred(chart, lowest) if chart.others else lowest))
        lifted = lifted[np.isfinite(lifted).all(axis=1)]
        return np.asarray(lifted[chart.kept(lifted)])

    def _tightened(self, pieces: Sequence[Piece], states: Floats, sides: Interval) -> list[Piece]:
        """Smaller boxes about these states, for a window on other axes than the chart's."""
        u, v = states[:, self.chart.u], states[:, self.chart.v]
        boxes = []
        for piece in pieces:
            if (own := (u >= piece.u[0]) & (u <= piece.u[1])).any():
                about_u = _overlap(piece.u, (u[own].min() - sides[0], u[own].max() + sides[0]))
                about_v = _overlap(piece.v, (v[own].min() - sides[1], v[own].max() + sides[1]))
                boxes.append(Piece(about_u, about_v))
        return boxes

    def _find_pieces(self) -> list[Piece]:
        chart = self.chart
        profile = Profile(chart, self._valleys)
        pieces = profile.pieces()
        window_u, window_v = self._window(chart.u), self._window(chart.v)
        if window_u:
            # Beside a closed piece an unbounded one holds only orbits that escape at once.
            wraps = chart.space.names[chart.u] in chart.space.periods
            closed = [piece for piece in pieces if piece.barrier is None and not wraps]
            spans = [_overlap(piece.u, window_u) for piece in closed]
            spans = [span for span in spans if _length(span) > 0] or [window_u]
            if window_v:
                return [Piece(span, window_v) for span in spans]
            pieces = [box for span in spans if (box := profile.box(span))]
            if not pieces and not profile.empty and self._is_forbidden(window_u):
                raise self._empty_window()
        elif window_v:
            if period := chart.space.periods.get(chart.space.names[chart.u]):
                pieces = pieces or [Piece((-period / 2, period / 2), window_v)]
            pieces = [replace(piece, v=window_v) for piece in pieces]
        if not pieces:
            raise self._no_region(profile)
        return pieces

    def _is_forbidden(self, span: Interval) -> bool:
        chart = self.chart
        states = chart.states(self._valleys[:, None], {chart.u: _cell_centres(span, 0)})
        return not (chart.lowest(states, also_v=True)[1] < 0).any()

    def _window(self, index: int) -> Interval | None:
        windows = dict(zip(self._axes.variables, self._axes.window, strict=True))
        return windows.get(self.chart.space.names[index])

    def _a_window(self) -> str:
        names = self.chart.space.names
        return f"`window={{{names[self.chart.u]}=a..b, {names[self.chart.v]}=c..d}}`"

    def _no_region(self, profile: Profile) -> JobError:
        energy = figure(self.chart.energy)
        if (bottom := profile.bottom) is not None:
            side = "above" if self.chart.orientation > 0 else "below"
            kind = "" if profile.empty else "bounded "
            message = f"at energy {energy} the plane has no {kind}allowed region"
            # The bottom is found as a difference from the energy, and has its rounding error.
            bottom *= abs(bottom) > 1e-12 * abs(self.chart.energy)
            other = "" if profile.empty else f", or give {self._a_window()}"
            return JobError(message, f"take an energy {side} {figure(bottom)}{other}", "energy")
        if profile.empty:
            message = f"at energy {energy} the plane has no allowed region"
            return JobError(message, "change the energy or the plane, or give `start`", "energy")
        message = (
            f"at energy {energy} the plane has no bounded region: what is allowed is unbounded"
        )
        return JobError(
            message, f"change the energy, or give {self._a_window()} or `start`", "energy"
        )

    def _empty_window(self) -> JobError:
        message = f"no point of the window is allowed at energy {figure(self.chart.energy)}"
        return JobError(
            message, "leave `window` out to see where the allowed region lies", "window"
        )

    def _nothing_kept(self) -> JobError:
        if any(self._axes.window) and not self.chart.surface.conditions:
            return self._empty_window()
        message = "nowhere in the allowed region does the flow cross the plane as asked"
        return JobError(message, "check the side conditions, `direction` and `window`", "plane")


def _length(span: Interval) -> float:
    return span[1] - span[0]


def _area(piece: Piece) -> float:
    return _length(piece.u) * _length(piece.v)


def _overlap(first: Interval, second: Interval) -> Interval:
    return max(first[0], second[0]), min(first[1], second[1])


def _cell_centres(span: Interval, side: float) -> Floats:
    """An even number of them, so that none lies on an axis of symmetry."""
    count = 2 * int(np.clip(round(_length(span) / side / 2), 2, 2000)) if side else 64
    return span[0] + _length(span) * (np.arange(count) + 0.5) / count
