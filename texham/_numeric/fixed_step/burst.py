"""The loop that Python calls: a burst of steps along one orbit."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from texham._numeric.fixed_step.compiling import call, compiled
from texham._numeric.fixed_step.crossings import (
    Reading,
    find_crossings,
    keep_trial,
    may_cross,
    read,
    side_of,
)
from texham._numeric.fixed_step.record import Run
from texham._numeric.fixed_step.steps import try_step
from texham._numeric.stepping import Status
from texham._results.pictures import Floats

# Ways are measured in phase space, in multiples of the scales.
_WAY_IN_SURFACE = 16
"""By analyticity, an orbit that goes this far within the surface never leaves it."""
_WAY_OF_A_FULL_STEP = 2.0**-12
"""A shorter step is less of an effort, so that a tiny `step` does not exhaust the patience."""
_LEAST_EFFORT = 2.0**-6


def advance(runs: Any, points: Floats, quota: int, budget: int) -> None:
    run = runs[0]
    run.found, run.effort = 0, 0
    for _ in range(budget):
        time = run.point[run.dimension]
        next_time = run.start_time + (run.steps + 1) * run.step
        last = next_time >= run.end_time
        call(run.field, run.point, run.constants, run.rates)
        if run.stroboscopic:
            _keep_strobes(run, min(next_time, run.end_time), points, quota)
        if run.found >= quota or run.status != Status.RUNNING:
            return
        h = run.end_time - time if last else run.step
        if run.stroboscopic:
            _attempt(run, h)
        else:
            _attempt_and_watch(run, h, points)
        if run.status != Status.RUNNING:
            return
        _accept(run, next_time)
        if last and run.status != Status.OUT_OF_BOUNDS:
            run.status = Status.ARRIVED


@compiled
def _attempt(run: Run, h: float) -> None:
    if not try_step(run, h):
        run.status = Status.NOT_CONVERGED
        return
    for i in range(run.dimension):
        if not math.isfinite(run.trial[i]):
            run.status = Status.BROKE_DOWN


@compiled
def _keep_strobes(run: Run, until: float, points: Floats, quota: int) -> None:
    while run.found < quota and run.next_strobe * run.period <= until:
        time = run.next_strobe * run.period
        _attempt(run, time - run.point[run.dimension])
        if run.status != Status.RUNNING:
            return
        run.trial[run.dimension] = time
        keep_trial(run, 0.0, points)
        run.next_strobe += 1


@compiled
def _attempt_and_watch(run: Run, h: float, points: Floats) -> None:
    if run.steps == 0:
        for i in range(run.dimension + 1):
            run.trial[i] = run.point[i]
        _remember(run, read(run, 0.0, 0.0))
    start = Reading(0.0, run.value, run.rate, run.size)
    if run.period and abs(start.rate) * h > 0.4 * run.period:
        run.status = Status.STEP_TOO_LONG
        return
    _attempt(run, h)
    if run.status != Status.RUNNING:
        return
    end = read(run, h, start.value)
    if may_cross(run, start, end):
        find_crossings(run, start, end, points)
        try_step(run, h)
    _remember(run, end)


@compiled
def _remember(run: Run, reading: Reading) -> None:
    """As the start of the next step, measured from the nearest level."""
    value = reading.value
    if run.period:
        value -= np.rint(value / run.period) * run.period
    run.value, run.rate, run.size = value, reading.rate, reading.size
    run.side = side_of(Reading(0.0, value, reading.rate, reading.size), run.side)
    if run.side != 0 or math.isnan(value):
        run.left_surface = True


@compiled
def _accept(run: Run, time: float) -> None:
    way, escaped = 0.0, False
    for i in range(run.dimension):
        run.remainders[i] = run.change[i] - (run.trial[i] - run.point[i])
        run.point[i] = run.trial[i]
        way += abs(run.change[i]) * run.per_scale[i]
        escaped |= abs(run.point[i]) > run.bounds[i]
    run.point[run.dimension] = time
    run.steps += 1
    run.effort += min(1.0, max(_LEAST_EFFORT, way / _WAY_OF_A_FULL_STEP))
    if escaped:
        run.status = Status.OUT_OF_BOUNDS
    elif run.autonomous and not run.stroboscopic:
        if run.smooth and not run.left_surface:
            run.way_in_surface += way
        if run.way_in_surface > _WAY_IN_SURFACE or (way == 0 and run.end_time == math.inf):
            run.status = Status.UNEVENTFUL
