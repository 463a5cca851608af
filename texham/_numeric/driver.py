"""Runs a `TraceJob`: shares the orbits out, and keeps the lanes of an integrator full."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from texham import _limits
from texham._diagnostics import JobError
from texham._jobs import Context, Job
from texham._numeric.course import Course, Rules, strobes_until
from texham._numeric.stepping import Stepper
from texham._numeric.system import Strobe
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Floats, Orbits

# Fewer orbits than this would leave lanes of the Taylor kernel empty.
_SMALLEST_PART = 16
_PARTS_PER_WORKER = 2


@dataclass(frozen=True, eq=False)
class TracePart(Job[Orbits]):
    """Some orbits of a job, followed wherever this part is sent."""

    engines = ("_numeric",)
    cooperative = True

    job: TraceJob

    def run(self, context: Context) -> Orbits:
        return follow(self.job, _stepper_for(self.job), context)


def trace(job: TraceJob, context: Context) -> Orbits:
    _require_feasible(job)
    _require_few_steps(job)
    parts = context.map([TracePart(part) for part in _split(job, context.workers)])
    if len(parts) == 1:
        return parts[0]
    _require_room(sum(len(part.t) for part in parts), job)
    return joined(parts)


def joined(parts: Sequence[Orbits]) -> Orbits:
    firsts = np.cumsum([0, *(len(part.fates) for part in parts[:-1])])
    return Orbits(
        orbit=np.concatenate([p.orbit + first for p, first in zip(parts, firsts, strict=True)]),
        t=np.concatenate([part.t for part in parts]),
        direction=np.concatenate([part.direction for part in parts]),
        states=np.concatenate([part.states for part in parts]),
        starts=np.concatenate([part.starts for part in parts]),
        fates=tuple(fate for part in parts for fate in part.fates),
        end_times=np.concatenate([part.end_times for part in parts]),
    )


def follow(job: TraceJob, stepper: Stepper, context: Context) -> Orbits:
    """Follow every orbit of the job on this thread."""
    rules = Rules(job)
    starts = np.array(job.starts, dtype=float)
    times = [0.0] * len(starts) if job.start_times is None else job.start_times.tolist()
    courses = [
        Course(rules, start, time, stepper.patience)
        for start, time in zip(starts, times, strict=True)
    ]
    waiting = [course for course in reversed(courses) if course.fate is None]
    running: dict[int, Course] = {}
    kept, reported = 0, 0.0
    while waiting or running:
        context.check()
        for lane in range(stepper.lanes):
            if waiting and lane not in running:
                running[lane] = waiting.pop()
                stepper.launch(lane, running[lane].launch)
        legs = stepper.advance({lane: course.quota for lane, course in running.items()})
        for lane, leg in legs.items():
            course = running[lane]
            kept -= course.kept
            course.follow(leg)
            kept += course.kept
            if course.fate is not None:
                del running[lane]
        _require_room(kept, job)
        finished = len(courses) - len(waiting) - len(running)
        done = (finished + sum(course.share_done for course in running.values())) / len(courses)
        context.progress(job.share * (done - reported))
        reported = done
    return _collect(courses, starts)


def _stepper_for(job: TraceJob) -> Stepper:
    if job.method.name == "taylor":
        from texham._numeric.taylor.stepper import TaylorStepper

        return TaylorStepper(job)
    from texham._numeric.fixed_step.stepper import FixedStepper

    return FixedStepper(job)


def _split(job: TraceJob, workers: int) -> list[TraceJob]:
    total = len(job.starts)
    grain = _SMALLEST_PART if job.method.name == "taylor" else 1
    grains = -(-total // grain)
    count = min(grains, workers * _PARTS_PER_WORKER)
    if workers == 1 or count <= 1:
        return [job]
    edges = [min(total, grain * (grains * part // count)) for part in range(count + 1)]
    return [
        replace(
            job,
            starts=job.starts[first:end],
            start_times=None if job.start_times is None else job.start_times[first:end],
            share=job.share * (end - first) / total,
        )
        for first, end in pairwise(edges)
    ]


def _collect(courses: Sequence[Course], starts: Floats) -> Orbits:
    counts = [course.kept for course in courses]
    t = np.empty(sum(counts))
    direction = np.empty(len(t), dtype=np.int64)
    states = np.empty((len(t), starts.shape[1]))
    end = 0
    for course in courses:
        for piece in course.pieces:
            rows = slice(end, end := end + len(piece))
            t[rows], direction[rows], states[rows] = piece[:, 0], piece[:, 1], piece[:, 2:]
        course.pieces.clear()
    return Orbits(
        orbit=np.repeat(np.arange(len(courses), dtype=np.int64), counts),
        t=t,
        direction=direction,
        states=states,
        starts=starts,
        fates=tuple(course.fate or "done" for course in courses),
        end_times=np.array([course.time for course in courses], dtype=float),
    )


def _require_feasible(job: TraceJob) -> None:
    # The kernels trust these, and would read or write outside their arrays.
    dimension = len(job.system.variables)
    if np.shape(job.starts)[1:] != (dimension * (1 + job.tangents),):
        raise ValueError("each row of `starts` must hold a state and its tangent vectors")
    if len(job.scales) != dimension or not all(0 < scale < np.inf for scale in job.scales):
        raise ValueError("`scales` must hold a positive number for each variable")
    if job.crossings is None and job.time is None:
        raise ValueError("a trace needs `crossings` or `time`")
    if isinstance(job.cut, Strobe):
        if not 0 < job.cut.period < np.inf:
            raise JobError("`period` must be a positive number", key="period")
        if job.time is not None and job.crossings is None and job.start_times is None:
            time = min(job.time, job.cut.period * 2.0**53)
            _require_room(len(job.starts) * (strobes_until(time, job.cut.period) - job.skip), job)


def _require_few_steps(job: TraceJob) -> None:
    """Where the length of the orbits is known beforehand."""
    step, time = job.method.step, job.time
    if job.crossings is not None and isinstance(job.cut, Strobe):
        time = min(time or np.inf, (job.skip + job.crossings) * job.cut.period)
    elif job.crossings is not None or job.start_times is not None:
        return
    if step and time and time / step > _limits.FIXED_STEPS:
        raise JobError(
            f"each orbit would take {time / step:.2g} steps, "
            f"and the limit is {_limits.FIXED_STEPS:.0g}",
            "take a longer `step`, or shorter orbits",
            "step",
        )


def _require_room(points: int, job: TraceJob) -> None:
    if points > _limits.POINTS:
        key = "time" if job.crossings is None else "crossings"
        raise JobError(
            f"these orbits have more than {_limits.POINTS:,} points, the limit for a figure",
            f"lower `{key}`, or follow fewer orbits",
            key,
        )
