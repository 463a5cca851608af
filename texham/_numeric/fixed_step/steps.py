"""One step of any length from the orbit's present point, by each family of methods."""

from __future__ import annotations

import math

from texham._numeric.fixed_step.compiling import call, compiled
from texham._numeric.fixed_step.record import Family, Run

_ROUNDS = 200
_ROUNDING = 2.0**-55
_NOISE = 2.0**-40
# Across a kink of H the iteration may hop between the two sides, and either will do.
_NOISE_AT_A_KINK = 2.0**-4


@compiled
def try_step(run: Run, h: float) -> bool:
    """Set `run.change` and `run.trial`, and leave the orbit where it is. False if unsolved."""
    solved = True
    if run.family == Family.SPLITTING:
        _split(run, h)
    else:
        if run.family == Family.IMPLICIT:
            solved = _implicit_stages(run, h)
        else:
            _explicit_stages(run, h)
        for i in range(run.dimension):
            total = 0.0
            for stage in range(run.stages):
                total += run.weights[stage] * run.slopes[stage, i]
            run.change[i] = h * total
    for i in range(run.dimension):
        run.change[i] += run.remainders[i]
        run.trial[i] = run.point[i] + run.change[i]
    run.trial[run.dimension] = run.point[run.dimension] + h
    return solved


@compiled
def _split(run: Run, h: float) -> None:
    """Time passes in the drifts. Each takes its velocity halfway, which keeps the symmetry."""
    time, half = run.dimension, run.dimension // 2
    slopes = run.slopes[0]
    for i in range(run.dimension):
        run.change[i], run.trial[i], slopes[i] = 0, run.point[i], run.rates[i]
    elapsed = 0.0
    for stage in range(run.stages):
        kick, drift = h * run.kicks[stage], h * run.drifts[stage]
        if stage > 0:
            run.trial[time] = run.point[time] + elapsed
            call(run.forces, run.trial, run.constants, slopes)
        for i in range(half, run.dimension):
            run.change[i] += kick * slopes[i]
            run.trial[i] = run.point[i] + run.change[i]
        if drift != 0:
            run.trial[time] = run.point[time] + (elapsed + drift / 2)
            call(run.velocities, run.trial, run.constants, slopes)
            for i in range(half):
                run.change[i] += drift * slopes[i]
                run.trial[i] = run.point[i] + run.change[i]
            elapsed += drift


@compiled
def _explicit_stages(run: Run, h: float) -> None:
    for i in range(run.dimension):
        run.slopes[0, i] = run.rates[i]
    for stage in range(1, run.stages):
        _go_to_stage(run, h, stage, stage)
        call(run.field, run.trial, run.constants, run.slopes[stage])


@compiled
def _implicit_stages(run: Run, h: float) -> bool:
    """Iterate down to rounding: stopping at a tolerance would make the energy drift."""
    size = 1.0
    for i in range(run.dimension):
        size += abs(run.point[i]) * run.per_scale[i]
        for stage in range(run.stages):
            run.slopes[stage, i] = run.rates[i]
    fresh = run.slopes[run.stages]
    correction = previous = math.inf
    for _ in range(_ROUNDS):
        earlier, previous, correction = previous, correction, 0.0
        for stage in range(run.stages):
            _go_to_stage(run, h, stage, run.stages)
            call(run.field, run.trial, run.constants, fresh)
            for i in range(run.dimension):
                correction += h * abs(fresh[i] - run.slopes[stage, i]) * run.per_scale[i]
                run.slopes[stage, i] = fresh[i]
        if not math.isfinite(correction):
            # Unless it was diverging, it has left the domain of H, and the slopes show that.
            return previous <= earlier
        # Corrections pass between coordinates and momenta, so they fall every second round.
        if correction <= _ROUNDING or earlier <= correction <= _NOISE * size:
            return True
    return bool(correction <= (_NOISE if run.smooth else _NOISE_AT_A_KINK) * size)


@compiled
def _go_to_stage(run: Run, h: float, stage: int, known: int) -> None:
    """From the slopes of the first `known` stages."""
    for i in range(run.dimension):
        total = 0.0
        for other in range(known):
            total += run.matrix[stage, other] * run.slopes[other, i]
        run.trial[i] = run.point[i] + h * total
    share = 0.0
    for other in range(known):
        share += run.matrix[stage, other]
    run.trial[run.dimension] = run.point[run.dimension] + h * share
