"""Starts for a plane that no chart fits: states all over the energy surface flow onto it.

The region H < E is explored by Gibbs sampling, one variable at a time. That needs no convexity,
so it also serves actions and angles. It finds one connected piece, and no edge to draw.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texham._jobs import Context
from texham._numeric.lines import Line, both_ways, first_exit, ladder, narrow
from texham._numeric.phase.axes import Axes
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.valleys import centres
from texham._numeric.system import Method, Surface
from texham._results.pictures import Floats, Integers

_CHAINS = (16,) * 4 + (128,) * 4 + (1024,) * 2
"""How many states each sweep moves."""
_NEARBY = np.exp2(np.arange(-8.0, 12.0, 0.5))
_CROSSINGS = 6
_PATIENCE = 200
"""In the times that the variables take to change by their scales."""


def states_from_shell(
    space: PhaseSpace, surface: Surface, energy: float, axes: Axes, context: Context
) -> Floats | None:
    """Kept crossings inside the window. None if the energy surface is empty or unbounded."""
    starts = _Shell(space, energy).states(context)
    if starts is None or len(starts) == 0:
        return None
    scales = variable_scales(space, starts)
    rate = float(np.median(np.abs(space.field(starts) / scales).max(axis=1)))
    if not rate > 0:
        return None
    tracer = space.tracer(surface, starts, scales, Method())
    orbits = replace(tracer, crossings=_CROSSINGS, time=_PATIENCE / rate, share=0).run(context)
    shown = axes.in_window(space.difference(orbits.states, np.zeros(len(scales))))
    return shown if len(shown) else None


class _Shell:
    def __init__(self, space: PhaseSpace, energy: float) -> None:
        self._space = space
        self._energy = energy
        self._positive = [space.names.index(name) for name in (*space.radii, *space.actions)]
        self._chance = np.random.default_rng(0)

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
        allowed = (states[..., self._positive] >= 0).all(axis=-1) & np.isfinite(excess)
        return np.where(allowed, excess, np.nan)

    def _line(self, states: Floats, index: int) -> Line:
        def line(rows: Integers, values: Floats) -> Floats:
            moved = np.repeat(states[rows, None], values.shape[1], axis=1)
            moved[..., index] = values
            return self._excess(moved)

        return line

    def _first_state(self) -> Floats | None:
        """The origin, or a centre that H names, moved no further than it takes to be inside."""
        space = self._space
        names = range(len(space.names))
        named = [centres(space, [space.system.hamiltonian], index) for index in names]
        state = np.array([[min(each, key=abs, default=0.0) for each in named]])
        for index in [*names] * 3:
            nodes = state[:, [index]] + both_ways(ladder(4))
            (values,) = self._line(state, index)(np.zeros(1, int), nodes)
            if self._excess(state)[0] < 0:
                return state
            if (values < 0).any():
                # Just inside the outer rim, which keeps clear of a singularity at the centre.
                rim = np.flatnonzero(np.diff(values < 0))
                nearest = rim[np.abs(rim - len(values) // 2).argmax()] if len(rim) else 0
                inward = 2 if values[nearest + 1] < 0 else -1
                state[0, index] = nodes[0, nearest + inward]
            elif np.isfinite(values).any():
                near = np.argsort(np.abs(nodes[0] - state[0, index]), kind="stable")
                state[0, index] = nodes[0, near[np.nanargmin(values[near])]]
        return state if self._excess(state)[0] < 0 else None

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
