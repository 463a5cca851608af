"""The author's starts as states, with any missing momentum solved from the energy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._jobs import Context
from texham._numeric.derivatives import time_derivative
from texham._numeric.jobs import Start
from texham._numeric.lines import both_ways, ladder, roots, survey
from texham._numeric.phase.scales import largest_term
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.wording import counted, figure, listed
from texham._numeric.system import Surface
from texham._results.pictures import Floats, Integers

_BATCH = 256
_ROUNDING = 8 * np.finfo(float).eps
# An author who types six digits of a momentum means the stated energy.
_AGREEMENT = 1e-5


@dataclass(frozen=True, eq=False)
class Starts:
    states: Floats
    numbers: Integers
    """The author's number of each, from 1. Impossible starts leave gaps."""
    remarks: tuple[Remark, ...] = ()


def complete_starts(
    space: PhaseSpace,
    starts: Sequence[Start],
    energy: float | None,
    surface: Surface | None,
    context: Context,
) -> Starts:
    given = [dict(start.values) for start in starts]
    states = np.array([[values.get(name, np.nan) for name in space.names] for values in given])
    missing = np.isnan(states)
    signs = np.array([start.sign for start in starts])
    needed = np.full(len(starts), np.nan)
    for index in np.flatnonzero(missing.any(axis=0)):
        assert energy is not None
        solver = _MomentumSolver(space, int(index), energy, surface)
        lacking = np.flatnonzero(missing[:, index])
        for rows in np.split(lacking, range(_BATCH, len(lacking), _BATCH)):
            context.check()
            states[rows, index], needed[rows] = solver.solve(states[rows], signs[rows])

    possible = np.isfinite(space.energy(states)) & np.isfinite(states).all(axis=1)
    remarks = []
    if len(unsolved := np.flatnonzero(~possible & np.isfinite(needed))):
        momentum = space.names[missing[unsolved[0]].argmax()]
        remarks.append(_no_momentum(starts, unsolved, momentum, energy or 0.0, needed))
    if len(undefined := np.flatnonzero(~possible & ~np.isfinite(needed))):
        message = f"H is not finite at {_named(starts, undefined)}"
        remarks.append(Remark(message, "move it away from the singularity", "start"))
    if not possible.any():
        raise JobError(remarks[0].message, remarks[0].hint, "start")
    if energy is not None:
        complete = np.flatnonzero(possible & ~missing.any(axis=1))
        remarks += _disagreements(space, starts, complete, states[complete], energy)
    return Starts(states[possible], np.flatnonzero(possible) + 1, tuple(remarks))


class _MomentumSolver:
    """Solves H = E for one momentum, by a survey of every magnitude: H need not be quadratic."""

    def __init__(
        self, space: PhaseSpace, index: int, energy: float, surface: Surface | None
    ) -> None:
        self._space = space
        self._index = index
        self._energy = energy
        wishes = []
        if surface is not None:
            wishes = [*space.conditions(surface), time_derivative(surface.function, space.system)]
        self._wishes = space.functions(wishes)

    def solve(self, states: Floats, signs: Integers) -> tuple[Floats, Floats]:
        """The momenta, NaN where there is none, and the nearest energy that has one."""

        def excess(rows: Integers, momenta: Floats) -> Floats:
            values = self._space.energy(self._with(states[rows], momenta)) - self._energy
            return np.where(momenta * signs[rows, None] < 0, np.nan, values)

        nodes, values = survey(excess, np.tile(both_ways(ladder()), (len(states), 1)))
        rows, found = roots(excess, nodes, values)
        momenta = np.full(len(states), np.nan)
        ranking = self._ranking(self._with(states[rows], found[:, None])[:, 0], signs[rows])
        solved, best = np.unique(rows[ranking], return_index=True)
        momenta[solved] = found[ranking[best]]

        # On the edge of the allowed region the root is double, and rounding may hide it.
        each = np.arange(len(states))
        nearest = np.lexsort((np.abs(nodes), np.abs(values)))[:, 0]
        place, gap = nodes[each, nearest], values[each, nearest]
        size = largest_term(self._space, self._with(states, place[:, None])[:, 0])
        touching = np.isnan(momenta) & (np.abs(gap) <= _ROUNDING * size)
        return np.where(touching, place, momenta), self._energy + gap

    def _with(self, states: Floats, momenta: Floats) -> Floats:
        filled = np.repeat(states[:, None, :], momenta.shape[1], axis=1)
        filled[..., self._index] = momenta
        return filled

    def _ranking(self, states: Floats, signs: Integers) -> Integers:
        """Best first: roots that cross as asked, then forward motion, then the smallest."""
        velocities = self._space.field(states)[:, self._index - self._space.freedoms]
        backward = velocities * np.where(signs < 0, -1, 1) <= 0
        unmet = ~(self._wishes(states) > 0)
        return np.lexsort((np.abs(states[:, self._index]), backward, *unmet[::-1]))


def _no_momentum(
    starts: Sequence[Start], rows: Integers, momentum: str, energy: float, needed: Floats
) -> Remark:
    rising = needed[rows[0]] > energy
    limit = needed[rows].max() if rising else needed[rows].min()
    has, needs = ("has", "it needs") if len(rows) == 1 else ("have", "they need")
    kind = {0: "real", 1: "positive", -1: "negative"}[starts[rows[0]].sign]
    return Remark(
        f"{_named(starts, rows)} {has} no real {momentum} at energy {figure(energy)}: "
        f"{needs} an energy of at {'least' if rising else 'most'} {figure(limit, 10)}"
        + ("" if kind == "real" else f" for a {kind} one"),
        "change the energy, or move the start into the allowed region",
        "start",
    )


def _disagreements(
    space: PhaseSpace, starts: Sequence[Start], rows: Integers, states: Floats, energy: float
) -> list[Remark]:
    energies = space.energy(states)
    off = np.abs(energies - energy) > _AGREEMENT * (abs(energy) or largest_term(space, states))
    if not off.any():
        return []
    message = (
        f"`energy` is {figure(energy)}, but H is {figure(energies[off][0])} at "
        f"{_named(starts, rows[off])}; a complete start is followed as given"
    )
    return [Remark(message, "leave out one momentum, and it is solved for", "start")]


def _named(starts: Sequence[Start], rows: Integers) -> str:
    """The first of these starts with its values, and the others by number."""
    values = ", ".join(f"{name}={figure(value)}" for name, value in starts[rows[0]].values)
    first = f"start {rows[0] + 1} ({values})"
    if len(rows) == 1:
        return first
    return f"{first} and {counted(len(rows) - 1, 'other')} ({listed(rows[1:] + 1)})"
