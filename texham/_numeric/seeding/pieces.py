"""The separate pieces of the allowed region, each in a box of the chart.

They are found in one dimension, where that can be done thoroughly: the profile is the lowest
excess of H over all `v` and `w`, and a piece is a stretch of `u` on which it is negative.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from texham._numeric.lines import dips, extremum, first_exit, ladder, narrow, survey
from texham._numeric.seeding.chart import Chart
from texham._numeric.seeding.valleys import search_nodes
from texham._results.pictures import Floats, Integers, Interval

_NODES_PER_OCTAVE = 6
_MOST_PIECES = 32
_MOST_BARRIERS = 8
_COLUMNS = 32
# A well this much deeper than it typically is counts as a singularity.
_SINGULAR_DEPTH = 100
_OVERFLOW = 1e150


@dataclass(frozen=True)
class Piece:
    u: Interval
    v: Interval
    barrier: float | None = None
    """If the piece is a well that overflows: the energy at which it would be closed."""


class Profile:
    def __init__(self, chart: Chart, valleys: Floats) -> None:
        self._chart = chart
        self._valleys = valleys
        self._period = chart.space.periods.get(chart.space.names[chart.u])
        nodes = search_nodes(chart, chart.u, _NODES_PER_OCTAVE)
        if self._period:
            # Two turns show in one piece whatever straddles the seam.
            nodes = np.concatenate([nodes[:-1] - self._period, nodes, nodes[1:] + self._period])
        (self._nodes,), (self._values,) = survey(self._line, nodes[None])

    @property
    def empty(self) -> bool:
        return not (self._values < 0).any()

    @property
    def bottom(self) -> float | None:
        """The energy at the bottom of the deepest well that lies above the chart's energy."""
        values = self._values
        level = np.isfinite(values) & (values > 0)
        level[1:-1] &= (values[1:-1] <= values[:-2]) & (values[1:-1] <= values[2:])
        level[[0, -1]] = False
        # A plateau is a bottom only if H rises on both sides of it.
        for side in (slice(None), slice(None, None, -1)):
            highest = np.fmax.accumulate(values[side])[side]
            level &= highest > values * (1 + 1e-9)
        return self._energy_at(values[level].min()) if level.any() else None

    def pieces(self) -> list[Piece]:
        """The bounded pieces, and the wells that have only just begun to overflow."""
        inside = np.concatenate([[False], self._values < 0, [False]])
        runs = np.flatnonzero(np.diff(inside)).reshape(-1, 2)
        spans: list[tuple[Interval, float | None]]
        if self._period and inside[1:-1].all():
            spans = [((-self._period / 2, self._period / 2), None)]
        elif len(runs) > 3 * _MOST_PIECES:
            return []
        else:
            spans = [span for first, stop in runs if (span := self._span(first, stop))]
        if self._period:
            half = self._period * (0.5 + 1e-9)
            spans = [each for each in spans if -half < sum(each[0]) / 2 - 2e-9 * half <= half]
        if self._chart.space.names[self._chart.u] in self._chart.space.radii:
            # Inside a centrifugal barrier, every orbit falls into the centre.
            clear = [each for each in spans if each[0][0] > 1e-9 * abs(each[0][1])]
            spans = clear or [each for each in spans if each[0][0] >= 0] or spans
        boxes = [(self.box(span), barrier) for span, barrier in spans]
        return [replace(box, barrier=barrier) for box, barrier in boxes if box]

    def box(self, span: Interval) -> Piece | None:
        """The box of all that is allowed over a stretch of `u`, if that is bounded."""
        chart = self._chart
        columns = span[0] + (span[1] - span[0]) * (np.arange(_COLUMNS) + 0.5) / _COLUMNS
        states = chart.states(self._valleys[:, None], {chart.u: columns})
        centres, excess = chart.lowest(states, also_v=True)
        centres, excess = centres[excess < 0], excess[excess < 0]
        if len(centres) == 0:
            return None
        low, high = self._ends_of_columns(centres)
        if period := chart.space.periods.get(chart.space.names[chart.v]):
            if high.max() - low.min() >= period:
                return Piece(span, (-period / 2, period / 2))
        elif not np.isfinite([low, high]).all():
            return None
        seen = self._values[(self._nodes >= span[0]) & (self._nodes <= span[1])]
        if (seen < _SINGULAR_DEPTH * np.median(excess)).any():
            # At a singularity `v` grows without bound, so the box holds only most columns.
            low, high = np.quantile(low, [0.1]), np.quantile(high, [0.9])
        margin = 0.15 * (high.max() - low.min())
        return Piece(span, (low.min() - margin, high.max() + margin))

    def _line(self, rows: Integers, u: Floats) -> Floats:
        chart = self._chart
        states = chart.states(self._valleys[:, None, None], {chart.u: u})
        return np.asarray(np.fmin.reduce(chart.lowest(states, also_v=True)[1]))

    def _span(self, first: int, stop: int) -> tuple[Interval, float | None] | None:
        """Where a run of inside nodes ends: at the edge, or else at its outermost barriers."""
        values = self._values[first:stop]
        barriers = first + np.flatnonzero(dips(-values))
        ends, heights = [], []
        for inner, outer, nearest in ((first, first - 1, 0), (stop - 1, stop, -1)):
            if (edge := self._edge(inner, outer)) is not None:
                ends.append(edge)
            elif 0 < len(barriers) <= _MOST_BARRIERS and not self._period:
                around = self._nodes[barriers[nearest] + np.array([[-1, 0, 1]])]
                place, height = extremum(self._line, np.zeros(1, int), around, -1)
                ends.append(float(place[0]))
                heights.append(float(height[0]))
            else:
                return None
        depth = self._values[(self._nodes > ends[0]) & (self._nodes < ends[1])].min(initial=0)
        if depth == 0 or min(heights, default=0) < depth / 2:
            return None
        # At the very energy of a barrier, rounding decides on which side of it we are.
        closed = min(heights, default=0) > -1e-12 * max(
            abs(self._chart.energy), -np.median(values[values >= depth])
        )
        return (ends[0], ends[1]), None if closed else self._energy_at(min(heights))

    def _edge(self, inner: int, outer: int) -> float | None:
        """Where the region ends between two nodes; None if only the search for it ends there."""
        if not 0 <= outer < len(self._nodes):
            return None
        bracket = narrow(self._line, np.zeros(1, int), self._nodes[[inner]], self._nodes[[outer]])
        inside, outside = self._line(np.zeros(1, int), np.column_stack(bracket))[0]
        if np.isfinite(outside):
            # A jump means that the descent to the valley has failed.
            genuine = outside - inside <= 1e-3 * (self._values[outer] - self._values[inner])
            genuine &= np.isfinite(inside)
        else:
            genuine = self._values[inner] > -_OVERFLOW or self._nodes[outer] == 0
        return float(bracket[1][0]) if genuine else None

    def _ends_of_columns(self, centres: Floats) -> tuple[Floats, Floats]:
        chart = self._chart
        both = np.concatenate([centres, centres])

        def line(rows: Integers, v: Floats) -> Floats:
            return chart.lowest(chart.states(both[rows, None], {chart.v: v}))[1]

        offsets = np.concatenate([[0], ladder()])
        signs = np.repeat([-1.0, 1.0], len(centres))[:, None]
        ends = first_exit(line, both[:, [chart.v]] + signs * offsets, bits=9)
        return ends[: len(centres)], ends[len(centres) :]

    def _energy_at(self, excess: float) -> float:
        return float(self._chart.energy + self._chart.orientation * excess)
