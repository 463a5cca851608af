"""The crossings within one step.

A point inside a step is a shorter step of the same method from the same start. So crossings
have the method's own order, and looking for them does not disturb the orbit.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texham._numeric.fixed_step.compiling import call, compiled
from texham._numeric.fixed_step.record import Run
from texham._numeric.fixed_step.steps import try_step
from texham._numeric.stepping import SURFACE_THICKNESS
from texham._results.pictures import Floats

CROSSINGS_IN_A_STEP = 2

_ROUNDS = 120
_HALVINGS = 30
_ROUNDING = 2.0**-53
# A change of sign that leaves more than this is a pole or a branch cut.
_RESIDUAL = 2.0**-30


class Reading(NamedTuple):
    """The surface function, `offset` into the step."""

    offset: float
    value: float
    rate: float
    size: float


@compiled
def read(run: Run, offset: float, near: float) -> Reading:
    """At `run.trial`. Of the values of a periodic function, it takes the nearest to `near`."""
    call(run.surface, run.trial, run.constants, run.reading)
    # The very edge of the domain, where the slope is infinite, counts as outside.
    value = run.reading[0] if np.isfinite(run.reading[2]) else np.nan
    if run.period:
        value -= np.rint((value - near) / run.period) * run.period
    return Reading(offset, value, run.reading[1], run.reading[2])


@compiled
def side_of(reading: Reading, before: float) -> float:
    """Within the surface's thickness, an orbit is still on the side where it was before."""
    if abs(reading.value) > SURFACE_THICKNESS * reading.size:
        return 1.0 if reading.value > 0 else -1.0
    return 0.0 if np.isnan(reading.value) else before


@compiled
def may_cross(run: Run, start: Reading, end: Reading) -> bool:
    if np.isnan(start.value) or np.isnan(end.value):
        return bool(np.isnan(start.value) != np.isnan(end.value))
    return bool(side_of(end, run.side) != run.side or _turns_nearby(start, end))


@compiled
def _turns_nearby(start: Reading, end: Reading) -> bool:
    """Whether the orbit may have crossed and come back."""
    reach = end.offset * (abs(start.rate) + abs(end.rate))
    return (start.rate < 0) != (end.rate < 0) and min(abs(start.value), abs(end.value)) < reach


@compiled
def find_crossings(run: Run, start: Reading, end: Reading, points: Floats) -> None:
    if np.isnan(start.value):
        start = _edge_of_domain(run, end, start)
        run.side = side_of(start, 0.0)
    elif np.isnan(end.value):
        end = _edge_of_domain(run, start, end)
    if _turns_nearby(start, end):
        turn = _zero(run, start, end, np.True_)
        _follow(run, start, turn, points)
        start = turn
    _follow(run, start, end, points)


@compiled
def _edge_of_domain(run: Run, inside: Reading, outside: Reading) -> Reading:
    """The last point at which the function has a value, by bisection."""
    for _ in range(_HALVINGS):
        offset = (inside.offset + outside.offset) / 2
        try_step(run, offset)
        middle = read(run, offset, inside.value)
        if np.isfinite(middle.value):
            inside = middle
        else:
            outside = middle
    return inside


@compiled
def _follow(run: Run, start: Reading, end: Reading, points: Floats) -> None:
    """Along a part of the step on which the function is monotone."""
    before, run.side = run.side, side_of(end, run.side)
    if before * run.side < 0 and run.side != run.rejected_direction:
        crossing = _zero(run, start, end, np.False_)
        if abs(crossing.value) <= _RESIDUAL * min(start.size, end.size):
            keep_trial(run, run.side, points)


@compiled
def _zero(run: Run, start: Reading, end: Reading, of_rate: np.bool_) -> Reading:
    """Regula falsi in its Illinois form, which leaves `run.trial` at the zero."""
    a, at_a = start.offset, start.rate if of_rate else start.value
    b, at_b = end.offset, end.rate if of_rate else end.value
    if (at_a < 0) == (at_b < 0):  # It starts within the surface's thickness, past the zero.
        b, at_a = a, -at_b
    for _ in range(_ROUNDS):
        offset = b - (b - a) * (at_b / (at_b - at_a))
        try_step(run, offset)
        here = read(run, offset, start.value)
        at_offset = here.rate if of_rate else here.value
        if not (abs(at_offset) > 0 and abs(offset - b) > _ROUNDING * end.offset):
            break
        if (at_offset < 0) == (at_b < 0):
            at_a /= 2
        else:
            a, at_a = b, at_b
        b, at_b = offset, at_offset
    return here


@compiled
def keep_trial(run: Run, direction: float, points: Floats) -> None:
    """A partial step may leave the domain of H where the whole one did not: that point is void."""
    finite = True
    points[run.found, 0] = run.trial[run.dimension]
    points[run.found, 1] = direction
    for i in range(run.dimension):
        points[run.found, 2 + i] = run.trial[i]
        finite &= np.isfinite(run.trial[i])
    run.found += finite
