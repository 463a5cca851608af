"""With more than two degrees of freedom, a section has depth behind its two axes."""

from __future__ import annotations

import numpy as np

from texham._numeric.lines import first_exit, ladder
from texham._numeric.phase.angles import scattered
from texham._numeric.seeding.chart import Chart
from texham._results.pictures import Floats, Integers

_RETREAT, _MOST_RETREATS = 0.7, 30


def stirred(chart: Chart, lowest: Floats) -> Floats:
    """Allowed states over the same (u, v), whose other variables have left their valley.

    The valley is often invariant, and orbits in it would hide the other degrees of freedom.
    """
    deepest = lowest[np.argmin(chart.excess(lowest))]
    reaches = np.array([_reach(chart, deepest, index) for index in chart.others])
    offsets = (2 * scattered(len(lowest), len(reaches)) - 1) * reaches
    found, rows = lowest.copy(), np.arange(len(lowest))
    for _ in range(_MOST_RETREATS):
        moved = dict(zip(chart.others, (lowest[rows][:, chart.others] + offsets).T, strict=True))
        states, excess = chart.lowest(chart.states(lowest[rows], moved))
        allowed = (excess < 0) & np.isfinite(excess)
        found[rows[allowed]] = states[allowed]
        rows, offsets = rows[~allowed], _RETREAT * offsets[~allowed]
        if len(rows) == 0:
            break
    return found


def _reach(chart: Chart, state: Floats, index: int) -> float:
    """How far one variable may move either way; zero if the energy does not bound it."""

    def line(rows: Integers, values: Floats) -> Floats:
        return chart.lowest(chart.states(state, {index: values}))[1]

    offsets = np.concatenate([[0], ladder()])
    exits = first_exit(line, state[index] + np.array([-offsets, offsets]), bits=6)
    period = chart.space.periods.get(chart.space.names[index], np.inf)
    reach = min(float(np.abs(exits - state[index]).min()), period / 2)
    return reach if np.isfinite(reach) else 0.0
