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

# A way is measured in phase space, in multiples of the scales.
_WAY_IN_SURFACE = 16
"""By analyticity, an orbit that goes this far within the surface never leaves it."""
_WAY_TO_ESCAPE = 256
_LONGEST_WAY = 1 / 16
"""No step within the surface counts for more, or an escape would use up that way."""
_WAY_OF_A_FULL_STEP = 2.0**-6
"""A shorter step is less of an effort, so that a tiny `step` does not exhaust the patience."""
_LEAST_EFFORT = 2.0**-6

_SURGE = 8
"""Where the field is this much stronger than on average, a step that fails is a collision."""
_JOLT = 1 / 8
_MOST_OF_A_TURN = 0.4


def advance(runs: Any, points: Floats, quota: int, budget: int) -> None:
    run = runs[0]
    run.found, run.effort = 0, 0
    if run.steps == 0:
        _begin(run)
    for _ in range(budget):
        next_time = run.start_time + (run.steps + 1) * run.step
        last = next_time >= run.end_time
        h = run.end_time - run.point[run.dimension] if last else run.step
        _attempt(run, h)
        if run.status != Status.RUNNING:
            return
        if not run.stroboscopic:
            _watch(run, h, points)
        elif not _keep_strobes(run, h, min(next_time, run.end_time), points, quota):
            return
        _accept(run, next_time)
        if last and run.status == Status.RUNNING:
            run.status = Status.ARRIVED
        if run.found >= quota or run.status != Status.RUNNING:
            return


@compiled
def _begin(run: Run) -> None:
    call(run.field, run.point, run.constants, run.rates)
    if not run.stroboscopic:
        for i in range(run.dimension + 1):
            run.trial[i] = run.point[i]
        _remember(run, read(run, 0.0, 0.0))


@compiled
def _attempt(run: Run, h: float) -> None:
    """Try the whole step. If it cannot be taken, the status says why."""
    solved = try_step(run, h)
    call(run.field, run.trial, run.constants, run.rates_at_end)
    finite, jolted = True, False
    for i in range(run.dimension):
        rate, rate_at_end = run.rates[i], run.rates_at_end[i]
        finite &= math.isfinite(run.trial[i] + rate_at_end)
        # A force that falls or turns at once has been leapt over. On an escape it only grows.
        fall = rate - rate_at_end if rate > 0 else rate_at_end - rate
        jolted |= h * fall * run.per_scale[i] > _JOLT * (1 + abs(run.point[i]) * run.per_scale[i])
    if (jolted or not solved) and _speed(run) * run.steps > _SURGE * run.speeds:
        run.status = Status.BROKE_DOWN
    elif not solved:
        run.status = Status.NOT_CONVERGED
    elif not finite:
        run.status = Status.BROKE_DOWN
    elif run.period and h * abs(run.rate) > _MOST_OF_A_TURN * run.period:
        run.status = Status.STEP_TOO_LONG


@compiled
def _speed(run: Run) -> float:
    speed = 0.0
    for i in range(run.dimension):
        speed += abs(run.rates[i]) * run.per_scale[i]
    return speed


@compiled
def _keep_strobes(run: Run, h: float, until: float, points: Floats, quota: int) -> bool:
    """False if the quota is full before the step's end. The next burst then resumes it."""
    first = run.next_strobe
    while run.next_strobe * run.period <= until:
        if run.found >= quota:
            return False
        time = run.next_strobe * run.period
        try_step(run, time - run.point[run.dimension])
        run.trial[run.dimension] = time
        keep_trial(run, 0.0, points)
        run.next_strobe += 1
    if run.next_strobe > first:
        try_step(run, h)
    return True


@compiled
def _watch(run: Run, h: float, points: Floats) -> None:
    start = Reading(0.0, run.value, run.rate, run.size)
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
    run.speeds += _speed(run)
    way, escaped = 0.0, False
    for i in range(run.dimension):
        run.remainders[i] = run.change[i] - (run.trial[i] - run.point[i])
        run.point[i], run.rates[i] = run.trial[i], run.rates_at_end[i]
        way += abs(run.change[i]) * run.per_scale[i]
        escaped |= abs(run.point[i]) > run.bounds[i]
    run.point[run.dimension] = time
    run.steps += 1
    run.effort += min(1.0, max(_LEAST_EFFORT, way / _WAY_OF_A_FULL_STEP))
    if escaped:
        run.status = Status.OUT_OF_BOUNDS
    elif run.autonomous and not run.stroboscopic:
        if run.smooth and not run.left_surface:
            run.way_in_surface += min(way, _LONGEST_WAY)
        # An orbit within the surface is stopped at once if rounding pushes it out.
        if run.way_in_surface > (_WAY_IN_SURFACE if run.left_surface else _WAY_TO_ESCAPE):
            run.status = Status.IN_SURFACE
        elif way == 0 and run.end_time == math.inf:
            run.status = Status.UNEVENTFUL
