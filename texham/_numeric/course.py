"""The course of one orbit: which points it keeps, and which fate it meets, for every method."""

from __future__ import annotations

import math

import numpy as np

from texham._diagnostics import JobError
from texham._formula.tree import Symbol
from texham._numeric.arrays import Formulas, children_first
from texham._numeric.derivatives import without_velocities
from texham._numeric.phase.angles import wrapped_angle
from texham._numeric.stepping import LARGEST_QUOTA, Launch, Leg, Status
from texham._numeric.system import Strobe, Surface
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Fate, Floats

# In multiples of the scales.
_ESCAPE_DISTANCE = 1e4
_AMPLE = 1e30
"""The room of a momentum, which also soars in a collision, and of a coordinate that H lacks,
whose drift does not keep the orbit from returning."""
_FAR = 20
"""An orbit that breaks down or falls silent this far from its start was escaping."""

_ROUNDING = 2.0**-50

_FAULTS_OF_THE_STEP = {
    Status.NOT_CONVERGED: "the implicit equations of a step do not converge",
    Status.STEP_TOO_LONG: "an angle turns so fast that crossings would be lost",
}


class Rules:
    """What the orbits of a job have in common."""

    def __init__(self, job: TraceJob) -> None:
        self.job = job
        system = job.system
        self.dimension = len(system.variables)
        angles = dict(job.angles)
        confining = {n.name for n in children_first([system.hamiltonian]) if isinstance(n, Symbol)}
        confining -= set(system.momenta)
        scales = np.where([name in angles for name in system.variables], math.inf, job.scales)
        self.room = scales * [
            _ESCAPE_DISTANCE if name in confining else _AMPLE for name in system.variables
        ]
        self.far = _FAR * scales[: len(system.coordinates)]
        conditions = job.cut.conditions if isinstance(job.cut, Surface) else ()
        self.conditions = (
            Formulas([without_velocities(c, system) for c in conditions]) if conditions else None
        )

    def admitted(self, points: Floats) -> Floats:
        """The points that meet the side conditions."""
        if self.conditions is None or not len(points):
            return points
        system = self.job.system
        variables = dict(zip(system.variables, points[:, 2:].T, strict=False))
        for name, period in self.job.angles:
            variables[name] = wrapped_angle(variables[name], period)
        values = self.conditions({"t": points[:, 0], **dict(system.parameters), **variables})
        return points[np.all(values > 0, axis=0)]


def strobes_until(time: float, period: float) -> int:
    """The last multiple of the period that is not later than `time`, to within rounding."""
    periods = time / period
    return math.floor(periods + abs(periods) * _ROUNDING)


class Course:
    def __init__(self, rules: Rules, start: Floats, start_time: float, patience: int) -> None:
        job = rules.job
        self._rules = rules
        self._to_skip = job.skip
        self._wanted = math.inf if job.crossings is None else job.crossings
        self._end = math.inf if job.time is None else job.time
        # A stroboscopic point always comes, and a given time is the author's own bound.
        self._patience = patience if job.time is None and isinstance(job.cut, Surface) else math.inf
        self._waited = 0
        self.pieces: list[Floats] = []
        """Rows of time, direction and state."""
        self.kept = 0
        self.time = start_time
        self.fate: Fate | None = None

        first_strobe, end_time = 0, self._end
        if isinstance(job.cut, Strobe):
            first_strobe = strobes_until(start_time, job.cut.period) + 1
            if job.time is not None:
                end_time = max(job.time, strobes_until(job.time, job.cut.period) * job.cut.period)
        bounds = np.abs(start[: rules.dimension]) + rules.room
        self.launch = Launch(start, start_time, end_time, bounds, first_strobe)
        if self._wanted == 0 or start_time >= self._end:
            self.fate = "done"

    @property
    def quota(self) -> int:
        """How many points the next burst should bring."""
        needed = self._to_skip + self._wanted - self.kept
        if self._rules.conditions is not None:
            needed = 2 * needed + self._waited // 8
        return int(min(needed, LARGEST_QUOTA))

    @property
    def share_done(self) -> float:
        if self.fate is not None:
            return 1
        job, start = self._rules.job, self.launch.time
        by_points = (job.skip - self._to_skip + self.kept) / (job.skip + self._wanted)
        return min(1, max(by_points, (self.time - start) / (self._end - start)))

    def follow(self, leg: Leg) -> None:
        points = self._rules.admitted(leg.points)
        self._waited = 0 if len(points) else self._waited + leg.steps
        skipped = min(self._to_skip, len(points))
        self._to_skip -= skipped
        points = points[skipped : int(min(len(points), skipped + self._wanted - self.kept))]
        if len(points):
            self.pieces.append(points.copy())
            self.kept += len(points)
        if self.kept == self._wanted:
            self.time, self.fate = float(points[-1, 0]), "done"
        else:
            self.time = self._end if leg.status == Status.ARRIVED else leg.time
            if leg.status != Status.RUNNING or self._waited >= self._patience:
                self.fate = self._fate_after(leg)

    def _fate_after(self, leg: Leg) -> Fate:
        if leg.status == Status.OUT_OF_BOUNDS:
            return "escaped"
        failed = leg.status == Status.BROKE_DOWN or leg.status in _FAULTS_OF_THE_STEP
        never_left = isinstance(self._rules.job.cut, Surface) and not leg.left_surface
        if leg.status == Status.IN_SURFACE or (never_left and not failed):
            return "stays in the surface"
        if leg.status == Status.ARRIVED:
            return "done"
        if self._is_far(leg.state):
            return "escaped"
        if leg.status in _FAULTS_OF_THE_STEP:
            method = self._rules.job.method
            raise JobError(
                f"with `method={method.name}` and `step={method.step:g}`, "
                f"{_FAULTS_OF_THE_STEP[leg.status]} near t = {leg.time:.4g}",
                "take a smaller `step`; for close encounters, `method=taylor` adapts its own",
                "step",
            )
        return "singular" if failed else "never returns"

    def _is_far(self, state: Floats) -> bool:
        coordinates = slice(self._rules.dimension // 2)
        distances = np.abs(state[coordinates] - self.launch.state[coordinates])
        return bool(np.any(distances > self._rules.far))
