"""Starts for a plane that no chart fits: states all over the energy surface flow onto it.

The region H < E is explored by Gibbs sampling, one variable at a time. That needs no convexity,
so it also serves actions and angles. It finds one connected piece, and no edge to draw.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from texham._jobs import Context
from texham._numeric.lines import Line, both_ways, first_exit, ladder, narrow
from texham._numeric.phase.axes import Axes
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.valleys import centres
from texham._numeric.system import Method, Strobe, Surface
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Floats, Integers, Interval

_CHAINS = (16,) * 4 + (128,) * 4 + (1024,) * 2
"""How many states each sweep moves."""
_NEARBY = np.exp2(np.arange(-8.0, 12.0, 0.5))
_SWEEPS = 30
_DRIFT = 8
_PATIENCE = 200
"""In the times that the variables take to change by their scales."""


def states_from_shell(
    space: PhaseSpace, surface: Surface, energy: float, axes: Axes, count: int, context: Context
) -> Floats | None:
    """About `count` kept crossings, less those outside the window.

    None if the energy surface is empty, or unbounded with no window to bound it.
    """
    named = zip(axes.variables, axes.window, strict=True)
    window = {space.names.index(name): side for name, side in named if name and side}
    starts = _Shell(space, energy, window, walled=False).states(context)
    if starts is None and window:
        starts = _Shell(space, energy, window, walled=True).states(context)
    if starts is None or len(starts) == 0:
        return None
    scales = variable_scales(space, starts)
    rate = float(np.median(np.abs(space.field(starts) / scales).max(axis=1)))
    if not rate > 0:
        return None
    crossings = -(-count // len(starts))
    tracer = replace(space.tracer(surface, starts, scales, Method()), share=0)
    if not window and _drifts_away(space, tracer, _PATIENCE / rate, context):
        return None
    orbits = replace(tracer, crossings=crossings, time=(_PATIENCE + 10 * crossings) / rate).run(
        context
    )
    shown = axes.in_window(space.difference(orbits.states, np.zeros(len(scales))))
    return shown if len(shown) else None


def _drifts_away(space: PhaseSpace, tracer: TraceJob, time: float, context: Context) -> bool:
    """An endless valley that is oblique or curved looks bounded along each variable."""
    few = tracer.starts[:: len(tracer.starts) // 64 + 1]
    later = replace(tracer, cut=Strobe(time), starts=few, crossings=4).run(context).states
    lengths = [i for i, name in enumerate(space.system.coordinates) if name not in space.periods]
    before = np.ptp(tracer.starts[:, lengths], axis=0)
    return len(later) > 0 and bool((np.ptp(later[:, lengths], axis=0) > _DRIFT * before).any())


class _Shell:
    def __init__(
        self, space: PhaseSpace, energy: float, window: Mapping[int, Interval], walled: bool
    ) -> None:
        """The search begins in the middle of the window, and if `walled` stays inside it."""
        self._space = space
        self._energy = energy
        self._window = window
        self._chance = np.random.default_rng(0)
        self._low, self._high = np.full((2, len(space.names)), np.inf) * [[-1], [1]]
        self._low[[space.names.index(name) for name in (*space.radii, *space.actions)]] = 0
        for index, side in window.items() if walled else ():
            self._low[index], self._high[index] = side

    def states(self, context: Context) -> Floats | None:
        inside = self._first_state()
        if inside is None:
            return None
        on_shell = []
        widths: dict[int, float] = {}
        for count in _CHAINS:
            context.check()
            inside = inside[np.arange(count) % len(inside)]
            for index in range(len(self._space.names)):
                unit = widths.get(index) if count > _CHAINS[0] else None
                ends = self._ends(inside, index, unit * _NEARBY if unit else ladder())
                if ends is None:
                    return None
                widths[index] = float(np.median(ends[1] - ends[0]))
                if count == _CHAINS[-1]:
                    on_shell.append(self._onto_shell(inside, index, ends))
                moved = inside.copy()
                moved[:, index] = ends[0] + self._chance.random(count) * (ends[1] - ends[0])
                inside = np.where((self._excess(moved) < 0)[:, None], moved, inside)
        found = np.concatenate(on_shell)
        return np.asarray(found[:: max(1, len(found) // (2 * _CHAINS[-1]))])

    def _excess(self, states: Floats) -> Floats:
        excess = self._space.energy(states) - self._energy
        allowed = ((states >= self._low) & (states <= self._high)).all(axis=-1) & np.isfinite(
            excess
        )
        return np.where(allowed, excess, np.nan)

    def _line(self, states: Floats, index: int) -> Line:
        def line(rows: Integers, values: Floats) -> Floats:
            moved = np.repeat(states[rows, None], values.shape[1], axis=1)
            moved[..., index] = values
            return self._excess(moved)

        return line

    def _first_state(self) -> Floats | None:
        """The origin, or a centre that H names, moved one variable at a time until it is inside."""
        space = self._space
        names = range(len(space.names))
        named = [centres(space, [space.system.hamiltonian], index) for index in names]
        state = np.array([[min(each, key=abs, default=0.0) for each in named]])
        for index, side in self._window.items():
            state[0, index] = sum(side) / 2
        for index in [*names] * _SWEEPS:
            if self._excess(state)[0] < 0:
                return state
            period = space.repeats(space.names[index])
            offsets = period * np.arange(1, 33) / 64 if period else ladder(4)
            nodes = state[0, index] + both_ways(offsets)
            (values,) = self._line(state, index)(np.zeros(1, int), nodes[None])
            if (values < 0).any() and not period:
                # Just inside the outer rim, which keeps clear of a singularity at the centre.
                rim = np.flatnonzero(np.diff(values < 0))
                outer = rim[np.abs(rim - len(values) // 2).argmax()]
                state[0, index] = nodes[outer + (values[outer + 1] < 0)]
            elif np.isfinite(values).any():
                near = np.argsort(np.abs(nodes - state[0, index]), kind="stable")
                state[0, index] = nodes[near[np.nanargmin(values[near])]]
        return None

    def _ends(self, states: Floats, index: int, offsets: Floats) -> Floats | None:
        """How far each state may go down and up in one variable; None if without end."""
        here = states[:, [index]]
        period = self._space.repeats(self._space.names[index])
        offsets = np.concatenate([[0], offsets[offsets < period / 2] if period else offsets])
        line = self._line(states, index)
        ends = np.array([first_exit(line, here + sign * offsets, bits=8) for sign in (-1, 1)])
        if period:
            ends = np.clip(ends, here.T - period / 2, here.T + period / 2)
        endless = ~np.isfinite(ends)
        # Beside a singularity a few lines run very far.
        if endless.mean() > 0.1:
            return None
        return np.where(endless, here.T, ends)

    def _onto_shell(self, states: Floats, index: int, ends: Floats) -> Floats:
        """Those ends at which H reaches the energy, and not merely the edge of its domain."""
        states, outside = np.concatenate([states, states]), np.concatenate(ends)
        line, rows = self._line(states, index), np.arange(len(states))
        rows = rows[line(rows, outside[:, None])[:, 0] >= 0]
        found = states[rows]
        found[:, index] = narrow(line, rows, found[:, index], outside[rows])[0]
        depths = np.abs(self._excess(states[rows]))
        return np.asarray(found[np.abs(self._excess(found)) < 1e-10 * depths])
