"""Periodic orbits, by Newton's method on the return map from seeds all over the section."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._jobs import Context
from texham._numeric.jobs import SectionJob
from texham._numeric.phase.angles import scattered
from texham._numeric.phase.axes import Axes, within
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.wording import counted
from texham._numeric.return_map import ReturnMap, Returns
from texham._numeric.seeding.ground import spread_under
from texham._numeric.seeding.holes import evenly
from texham._numeric.system import Method, Strobe, Surface
from texham._results.pictures import (
    Floats,
    Integers,
    Orbits,
    PeriodicOrbit,
    PeriodicOrbits,
    Section,
)

_LATTICE = 64**2
_SECTION_POINTS = 1000
_MOST_GUESSES = 400
_NEWTON_STEPS = 24
# These two are shares of the distance across the seeds.
_LONGEST_STEP = 0.1
_SAME_GUESS = 1 / 200
# These are in units of the variables' scales.
_CLOSED = 1e-12
_SHARP = 1e-7
_SAME_POINT = 1e-6
# Along a direction in which the map differs less than this from the identity, orbits form a family.
_NEUTRAL = 1e-9


@dataclass(frozen=True, eq=False)
class _FixedPoint:
    state: Floats
    returns: int
    period: float
    jacobian: Floats


def find_periodic_orbits(
    job: SectionJob, section: Section, returns: int, context: Context
) -> PeriodicOrbits:
    space = PhaseSpace(job.system, job.angles)
    space.require_smooth("the search for periodic orbits", "mark")
    _require_a_map(space, job.cut, section.orbits.starts)
    search = _Search(job, section, space, context)
    orbits = tuple(search.distinct_orbits(returns))
    remarks = []
    if search.met_family:
        message = (
            "periodic orbits in continuous families, as an integrable system has, are not marked"
        )
        remarks.append(Remark(message, "", "mark", "note"))
    elif not orbits:
        message = (
            f"no periodic orbit of up to {counted(returns, 'return')} was found in the picture"
        )
        remarks.append(Remark(message, "raise `returns`, or widen the window", "mark", "note"))
    return PeriodicOrbits(orbits, tuple(remarks))


def _require_a_map(space: PhaseSpace, cut: Surface | Strobe, starts: Floats) -> None:
    """The same map must lead from each point to the next."""
    if isinstance(cut, Surface):
        if any(map(space.holds_time, (space.system.hamiltonian, cut.function, *cut.conditions))):
            message = "H or the plane depends on time, so the section has no return map"
            raise JobError(message, "for a periodic drive, give `period` and no `plane`", "mark")
        return
    states, times = starts[evenly(len(starts), 16), None], cut.period * scattered(8, 1)[:, 0]
    now, later = (space.field(states, times + shift) for shift in (0, cut.period))
    if (np.abs(now - later) > 1e-6 * np.abs(now).max(axis=(0, 1))).any():
        message = "H does not repeat after `period`, so the section has no return map"
        raise JobError(
            message, "give the period of the drive exactly, as in `2\\pi/\\omega`", "period"
        )


class _Search:
    def __init__(
        self, job: SectionJob, section: Section, space: PhaseSpace, context: Context
    ) -> None:
        self._job, self._section, self._space, self._context = job, section, space, context
        self._axes = Axes(space, job.axes, job.window)
        self._seeds, self._energies = self._find_seeds()
        self._scales = variable_scales(space, np.concatenate([section.orbits.starts, self._seeds]))
        spread = space.difference(self._seeds, self._seeds[:1]) / self._scales
        self._diameter = float(np.ptp(spread, axis=0).max()) if len(spread) else 0.0
        self._diameter = self._diameter if self._diameter > _SAME_POINT else 1.0
        self.met_family = False

    def distinct_orbits(self, returns: int) -> Iterator[PeriodicOrbit]:
        """Those with a point in the picture, the shortest first."""
        points = sorted(self._fixed_points(returns), key=self._rank)
        seen = np.empty((0, len(self._scales)))
        for point in points:
            gaps = np.abs(self._space.difference(seen, point.state)) / self._scales
            if (gaps.max(axis=1) < _SAME_POINT).any():
                continue
            crossings = self._crossings(point)
            seen = np.concatenate([seen, crossings])
            shown = self._axes.points(crossings, self._section.extents)
            if within(shown, self._section.extents).any():
                yield _described(point, shown[np.isfinite(shown).all(axis=1)])

    def _rank(self, point: _FixedPoint) -> tuple[float, ...]:
        """An order that rounding errors do not upset."""
        return point.returns, float(f"{point.period:.6e}"), *(-point.state / self._scales).round(6)

    def _find_seeds(self) -> tuple[Floats, Floats]:
        """A lattice, if the ground is known, and points of the section; with their energies."""
        job, section, space = self._job, self._section, self._space
        orbits = section.orbits
        shown = np.flatnonzero(within(section.points, section.extents))
        rows = shown[evenly(len(shown), _SECTION_POINTS)]
        seeds, energies = orbits.states[rows], space.energy(orbits.starts)[orbits.orbit[rows]]
        lattice = spread_under(job, space, self._axes, orbits.starts, _LATTICE)
        if len(lattice) == 0:
            return seeds, energies
        seeds = np.concatenate([lattice, seeds])
        energy = np.median(space.energy(lattice)) if job.energy is None else job.energy
        return seeds, np.full(len(seeds), energy)

    def _fixed_points(self, returns: int) -> Iterator[_FixedPoint]:
        cut, times = self._job.cut, _return_times(self._section.orbits)
        if len(times) == 0:
            return
        patience = 10 * float(np.quantile(times, 0.95))
        cuts = [cut]
        if isinstance(cut, Surface) and cut.direction == "both":
            cuts = [replace(cut, direction="up"), replace(cut, direction="down")]
        for each in cuts:
            return_map = ReturnMap(self._space, each, self._scales, patience)
            seeds, kept = return_map.settle(self._seeds, self._energies)
            if not kept.any():
                continue
            seeds, energies = seeds[kept], self._energies[kept]
            survey = return_map.follow(seeds, returns, self._context)
            for number in range(1, returns + 1):
                rows, steps = self._guesses(seeds, survey[survey.number == number])
                guesses = seeds[rows] + steps * self._scales
                yield from self._newton(return_map, guesses, energies[rows], number)
                self._context.progress(1 / (returns * len(cuts)))

    def _guesses(self, seeds: Floats, survey: Returns) -> tuple[Integers, Floats]:
        """The seeds whose first Newton step is shortest, one for each place, and those steps."""
        steps, _ = _newton_steps(survey)
        lengths = np.maximum(np.abs(steps).max(axis=1), _unexplained(survey))
        order = np.argsort(lengths, kind="stable")
        order = order[lengths[order] < 3 * _LONGEST_STEP * self._diameter]
        targets = seeds[survey.start[order]] / self._scales + steps[order]
        cells = np.round(targets / (_SAME_GUESS * self._diameter)).astype(int)
        order = order[np.sort(np.unique(cells, axis=0, return_index=True)[1])[:_MOST_GUESSES]]
        return survey.start[order], steps[order]

    def _newton(
        self, return_map: ReturnMap, states: Floats, energies: Floats, returns: int
    ) -> Iterator[_FixedPoint]:
        was_closed = np.zeros(len(states), bool)
        for _ in range(_NEWTON_STEPS):
            states, kept = return_map.settle(states, energies)
            states, energies, was_closed = states[kept], energies[kept], was_closed[kept]
            if len(states) == 0:
                return
            every = return_map.follow(states, returns, self._context)
            last = every[every.number == returns]
            steps, weakest = _newton_steps(last)
            lengths = np.abs(steps).max(axis=1)
            growth = 1 + np.abs(last.jacobian).max(axis=(1, 2))
            closed = np.abs(last.gap).max(axis=1) < _CLOSED * growth
            # One step more takes a closed orbit down to rounding.
            done = closed & was_closed[last.start]
            isolated = (weakest > _NEUTRAL) & (lengths < _SHARP)
            self.met_family |= bool((done & ~isolated).any())
            for start in last.start[done & isolated]:
                yield _least_period(states[start], every[every.start == start])
            limit = _LONGEST_STEP * self._diameter
            steps *= (limit / np.maximum(lengths, limit))[:, None]
            rows = last.start[~done]
            states, energies = states[rows] + steps[~done] * self._scales, energies[rows]
            was_closed = closed[~done]

    def _crossings(self, point: _FixedPoint) -> Floats:
        """All the kept crossings in one period, in either direction."""
        tracer = self._space.tracer(self._job.cut, point.state[None], self._scales, Method())
        orbits = replace(tracer, time=point.period * (1 - 1e-6), share=0).run(self._context)
        return np.concatenate([point.state[None], orbits.states])


def _return_times(orbits: Orbits) -> Floats:
    """Between successive crossings in the same direction; failing that, the times of crossings."""
    found = []
    for direction in np.unique(orbits.direction):
        own = orbits.direction == direction
        found.append(np.diff(orbits.t[own])[np.diff(orbits.orbit[own]) == 0])
    times = np.concatenate([np.empty(0), *found])
    return times if len(times) else orbits.t


def _newton_steps(returns: Returns) -> tuple[Floats, Floats]:
    """Steps towards a fixed point, with none along a family; and the least singular values."""
    left, values, right = np.linalg.svd(returns.jacobian - np.eye(returns.jacobian.shape[1]))
    gaps = np.einsum("ndj,nd,njk->nk", returns.basis, returns.gap, left)
    parts = np.where(values > _NEUTRAL, -gaps / np.maximum(values, _NEUTRAL), 0)
    return np.einsum("ndj,nkj,nk->nd", returns.basis, right, parts), values[:, -1]


def _unexplained(returns: Returns) -> Floats:
    """The least distance at which the Jacobian could close the whole gap."""
    growth = 1 + np.linalg.norm(returns.jacobian, axis=(1, 2))
    return np.asarray(np.abs(returns.gap).max(axis=1) / growth)


def _least_period(state: Floats, returns: Returns) -> _FixedPoint:
    closed = np.abs(returns.gap).max(axis=1) < _SAME_POINT
    row = int(closed.argmax()) if closed.any() else -1
    return _FixedPoint(
        state, int(returns.number[row]), float(returns.t[row]), returns.jacobian[row]
    )


def _described(point: _FixedPoint, points: Floats) -> PeriodicOrbit:
    jacobian = point.jacobian
    trace, determinant = float(np.trace(jacobian)), float(np.linalg.det(jacobian))
    if len(jacobian) == 2:
        stable = abs(trace) < 2
    else:
        stable = bool(np.abs(np.linalg.eigvals(jacobian)).max() < 1 + 1e-6)
    return PeriodicOrbit(
        point.state, points, point.period, point.returns, trace, determinant, stable
    )
