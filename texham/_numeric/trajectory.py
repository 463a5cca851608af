"""One panel of `\\hamorbit`: orbits sampled finely enough to draw, and their crossings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham import _limits
from texham._diagnostics import JobError, Remark
from texham._formula.tree import Expr, Symbol, rewrite
from texham._jobs import Context
from texham._numeric.arrays import Formulas
from texham._numeric.curves.patches import patches
from texham._numeric.curves.polylines import SMOOTH, finite_runs, thinned, wrapped
from texham._numeric.derivatives import time_derivative
from texham._numeric.jobs import OrbitJob
from texham._numeric.phase.angles import constant_slope, names_in
from texham._numeric.phase.axes import Axes, normalised
from texham._numeric.phase.health import energy_error, energy_remarks, fate_remarks
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.starts import complete_starts
from texham._numeric.system import Strobe, Surface
from texham._results.pictures import Extent, Flags, Floats, Integers, Orbits, Trajectories

_FIRST_SAMPLES = 1000
_MOST_SAMPLES = 1_000_000
# Where less than this share of the time is drawn too coarsely, only that is sampled again.
_ROUGH_SHARE = 0.05
_SUBDIVISIONS, _MOST_ROUNDS, _MOST_ROUGH = 16, 8, 10_000
_SAMPLES_IN_A_LEG = 500
# An escaping orbit is shown until it is so many typical sizes from its start.
_FAREWELL = 4
_SURFACE_CELLS = 16


def compute_trajectories(job: OrbitJob, context: Context) -> Trajectories:
    return _Panel(job, context).compute()


class _Panel:
    def __init__(self, job: OrbitJob, context: Context) -> None:
        self._job = job
        self._context = context
        self._space = space = PhaseSpace(job.system, job.angles)
        self._axes = Axes(space, job.axes, job.window)
        self._rates = space.functions([time_derivative(e, job.system) for e in self._axes.exprs])
        self._starts = complete_starts(space, job.starts, job.energy, job.surface, context)
        self._scales = variable_scales(space, self._starts.states)
        tracer = space.tracer(Strobe(job.time), self._starts.states, self._scales, job.method)
        self._tracer = replace(tracer, share=0)

    def compute(self) -> Trajectories:
        job, axes = self._job, self._axes
        samples, count = self._even_samples()
        self._context.progress(0.6)
        fine = self._with_sharp_turns(samples, count)
        extents = self._extents(fine)
        points = axes.unwrapped(fine.states, fine.t)
        curves = tuple(
            tuple(
                thinned(part, extents)
                for run in finite_runs(each)
                for part in wrapped(run, axes.periods, extents)
            )
            for each in np.split(points, _firsts(fine)[1:])
        )
        error = energy_error(self._space, samples)
        remarks = [*self._starts.remarks, *fate_remarks(samples)]
        remarks += energy_remarks(error, job.method)
        if job.method.name == "taylor" and (self._bends(fine, extents) > 50).mean() > _ROUGH_SHARE:
            message = f"{count:,} samples of an orbit are too few to draw it smoothly"
            remarks.append(Remark(message, "give a shorter `time`, or fewer starts", "time"))
        crossings, surface = np.empty((0, len(extents))), []
        if job.surface is not None:
            crossings = self._crossings(job.surface, samples, count, extents)
            surface = self._surface(job.surface, extents, remarks) if len(extents) == 3 else []
            if len(crossings) == 0:
                hint = "check `plane` and `direction`, or give a longer `time`"
                remarks.append(Remark("no orbit crosses the plane", hint, "plane"))
        self._context.progress(0.4)
        return Trajectories(
            samples, curves, extents, crossings, tuple(surface), error, tuple(remarks)
        )

    def _even_samples(self) -> tuple[Orbits, int]:
        """The orbits at equal steps of time, and how many of those make up the whole time."""
        job = self._job
        most = max(1, min(_MOST_SAMPLES, _limits.POINTS // 2 // len(self._starts.states)))
        if job.method.step:
            most = min(most, max(_FIRST_SAMPLES, math.ceil(2 * job.time / job.method.step)))
        count = min(_FIRST_SAMPLES, most)
        while True:
            tracer = replace(self._tracer, cut=Strobe(job.time / count), crossings=count)
            samples = _from_the_start(tracer.run(self._context))
            # The last multiple of the step may miss the end by a rounding error.
            samples.t[samples.t > job.time * (1 - 0.5 / count)] = job.time
            bends = self._bends(samples, self._extents(samples))
            typical = np.quantile(bends, 1 - _ROUGH_SHARE) if len(bends) > count / 10 else 0
            if typical <= 1 or count == most:
                return replace(samples, numbers=self._starts.numbers), count
            count = min(most, count * math.ceil(min(1.1 * math.sqrt(typical), 50)))

    def _with_sharp_turns(self, samples: Orbits, count: int) -> Orbits:
        """More samples in close encounters, and on the way to an early end."""
        if self._job.method.name != "taylor":
            return samples
        step = self._job.time / count
        for _ in range(_MOST_ROUNDS):
            bends = np.append(self._bends(samples, self._extents(samples)), 0)
            lasts = np.append(_firsts(samples)[1:], len(bends)) - 1
            bends[lasts[np.array(samples.fates) != "done"]] = np.inf
            bends[:-1][np.diff(samples.t) > 1.5 * step] = 0
            rough = np.argsort(-bends, kind="stable")[: min(_MOST_ROUGH, (bends > 1).sum())]
            if len(rough) == 0:
                break
            step /= _SUBDIVISIONS
            tracer = replace(self._tracer, cut=Strobe(step), crossings=_SUBDIVISIONS - 1)
            tracer = replace(tracer, starts=samples.states[rough], start_times=samples.t[rough])
            found = tracer.run(self._context)
            samples = _merged(samples, samples.orbit[rough][found.orbit], found.t, found.states)
        return samples

    def _bends(self, samples: Orbits, extents: Sequence[Extent]) -> Floats:
        """How far the curve strays from each chord, in units of what the eye can see.

        The velocities tell, even if the samples happen to keep step with the orbit.
        """
        sides = np.ptp([extent.interval for extent in extents], axis=1)
        points = self._axes.unwrapped(samples.states, samples.t)
        rates = self._rates(samples.states, samples.t).T / sides
        steps = np.diff(samples.t)[:, None]
        with np.errstate(all="ignore"):
            chords = np.diff(points, axis=0) / sides
            misfit = np.abs(chords - steps * (rates[1:] + rates[:-1]) / 2)
            bends = np.maximum(misfit, np.abs(steps * np.diff(rates, axis=0)) / 8).max(axis=1)
            shares = normalised(self._axes.wrap(points, extents), extents)
            beyond = np.abs(shares - 0.5).max(axis=1) - 0.6
        hidden = np.minimum(beyond[1:], beyond[:-1]) > np.abs(chords).max(axis=1) + bends
        bends[hidden | (np.diff(samples.orbit) != 0) | ~np.isfinite(bends)] = 0
        return np.asarray(bends / SMOOTH)

    def _extents(self, samples: Orbits) -> tuple[Extent, ...]:
        points = self._axes.unwrapped(samples.states, samples.t)
        shown = np.isfinite(points).all(axis=1)
        if not shown.any():
            hint = "plot a formula that is defined where the orbits go"
            raise JobError("an axis has no real value along these orbits", hint, "axes")
        if (near := shown & ~self._leaving(samples)).any():
            shown = near
        return self._axes.extents(points[shown], samples.starts, self._scales)

    def _leaving(self, samples: Orbits) -> Flags:
        gaps = self._space.difference(samples.states, samples.starts[samples.orbit])
        far = (np.abs(gaps) > _FAREWELL * self._scales).any(axis=1)
        return np.asarray(far & (np.array(samples.fates) != "done")[samples.orbit])

    def _crossings(
        self, surface: Surface, samples: Orbits, count: int, extents: Sequence[Extent]
    ) -> Floats:
        """Found leg by leg from the samples, since a second run of a chaotic orbit would differ."""
        job = self._job
        tracer = self._space.tracer(surface, samples.starts, self._scales, job.method)
        step = job.time / count
        leg = _SAMPLES_IN_A_LEG if job.method.name == "taylor" else count
        firsts, lengths = _firsts(samples), np.bincount(samples.orbit)
        found = []
        for first in range(0, int(lengths.max()), leg):
            rows = firsts[lengths > first] + first
            # Legs overlap, and hand over at a time at which no crossing is likely to fall.
            since, until = ((index + 1 / math.e) * step for index in (first, first + leg))
            starts, times = samples.states[rows], samples.t[rows]
            part = replace(tracer, starts=starts, start_times=times, time=min(until, job.time))
            orbits = replace(part, share=0).run(self._context)
            own = orbits.t > (since if first else 0)
            found.append(self._axes.points(orbits.states[own], extents, orbits.t[own]))
        points = np.concatenate(found)
        return np.asarray(points[np.isfinite(points).all(axis=1)])

    def _surface(
        self, surface: Surface, extents: Sequence[Extent], remarks: list[Remark]
    ) -> list[Floats]:
        names = {expr: Symbol(f"axis {index}") for index, expr in enumerate(self._axes.exprs)}
        function = _renamed(surface.function, names)
        plotted, parameters = [symbol.name for symbol in names.values()], self._space.parameters
        if len(names) < 3 or not names_in(function) <= {*plotted, *parameters}:
            message = "the plane is no surface on these axes, so only its crossings are marked"
            remarks.append(Remark(message, "to draw it, plot its variables", "plane", "note"))
            return []
        formulas = Formulas([function])

        def height(points: Floats) -> Floats:
            columns = dict(zip(plotted, np.moveaxis(points, -1, 0), strict=True))
            return np.asarray(formulas({**parameters, **columns})[0])

        box = [extent.interval for extent in extents]
        flat = all(constant_slope(function, name, parameters) is not None for name in plotted)
        levels = [0.0]
        if period := self._space.period_of(surface.function):
            corners = height(np.stack(np.meshgrid(*box), axis=-1)) / period
            if np.ptp(corners) < _SURFACE_CELLS:
                turns = range(math.ceil(corners.min()), math.floor(corners.max()) + 1)
                levels = [turn * period for turn in turns]
        cells = 1 if flat else _SURFACE_CELLS
        return [polygon for level in levels for polygon in patches(height, level, box, cells)]


def _renamed(expr: Expr, names: dict[Expr, Symbol]) -> Expr:
    """Whole formulas first, since an axis may hold a variable that is an axis too."""
    whole = {key: name for key, name in names.items() if key.children}
    return rewrite(rewrite(expr, lambda node: whole.get(node, node)), lambda n: names.get(n, n))


def _firsts(samples: Orbits) -> Integers:
    return np.searchsorted(samples.orbit, np.arange(len(samples.starts)))


def _from_the_start(orbits: Orbits) -> Orbits:
    count = len(orbits.starts)
    return _merged(orbits, np.arange(count), np.zeros(count), orbits.starts)


def _merged(samples: Orbits, orbit: Integers, t: Floats, states: Floats) -> Orbits:
    orbit, t = np.concatenate([samples.orbit, orbit]), np.concatenate([samples.t, t])
    order = np.lexsort((t, orbit))
    states = np.concatenate([samples.states, states])[order]
    return replace(
        samples, orbit=orbit[order], t=t[order], direction=np.zeros_like(orbit), states=states
    )
