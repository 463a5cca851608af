"""The Python side of the fixed-step methods."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from texham._diagnostics import JobError
from texham._numeric.codegen.machine import CompiledOnce
from texham._numeric.fixed_step import burst, schemes
from texham._numeric.fixed_step.compiling import entry_point
from texham._numeric.fixed_step.crossings import CROSSINGS_IN_A_STEP
from texham._numeric.fixed_step.field import CompiledField
from texham._numeric.fixed_step.record import RUN, Family, Run
from texham._numeric.fixed_step.schemes import Scheme, Splitting
from texham._numeric.stepping import (
    LARGEST_QUOTA,
    Launch,
    Leg,
    Status,
    period_of,
    rejected_direction,
)
from texham._numeric.system import Strobe
from texham._numeric.tape.equations import Equations, Formulas
from texham._numeric.tracing import TraceJob

_WORK_IN_A_BURST = 2**19

_field = CompiledOnce(CompiledField)


_loop: CompiledOnce[None, Callable[..., None]] = CompiledOnce(
    lambda _: entry_point(burst.advance, np.zeros(1, RUN), np.zeros((2, 2)), 0, 0)
)


class FixedStepper:
    lanes = 1
    patience = 2**18

    def __init__(self, job: TraceJob) -> None:
        if job.tangents:
            raise ValueError("only the Taylor kernel carries tangent vectors")
        cut, scheme = job.cut, schemes.load(job.method.name)
        surface = None if isinstance(cut, Strobe) else cut.function
        self._field = _field(Formulas.of(job.system, surface))
        equations = self._field.equations
        _require_fit(job.method.name, scheme, equations)
        self._dimension = equations.dimension
        self._budget = max(16, _WORK_IN_A_BURST // len(equations.tape.nodes))
        self._constants = np.array(
            [*job.scales, *(value for _, value in job.system.parameters)], float
        )
        self._points = np.empty((LARGEST_QUOTA + CROSSINGS_IN_A_STEP, 2 + self._dimension))

        self._blank = np.zeros(1, RUN)
        run = self._blank[0]
        _enter_scheme(run, scheme)
        for function, address in self._field.addresses.items():
            run[function] = address
        run["step"] = job.method.step
        run["constants"] = self._constants.ctypes.data
        run["dimension"] = self._dimension
        run["per_scale"][: self._dimension] = np.reciprocal(job.scales, dtype=float)
        run["smooth"] = all(map(equations.smooth, equations.outputs))
        run["autonomous"] = equations.autonomous
        run["stroboscopic"] = isinstance(cut, Strobe)
        run["period"] = period_of(job, equations)
        run["rejected_direction"] = rejected_direction(cut)
        self._runs = self._blank.copy()
        self._advance = _loop(None)

    def launch(self, lane: int, launch: Launch) -> None:
        self._runs[:] = self._blank
        run = self._runs[0]
        run["point"][: self._dimension + 1] = [*launch.state, launch.time]
        run["bounds"][: self._dimension] = launch.bounds
        run["start_time"], run["end_time"] = launch.time, launch.end_time
        run["next_strobe"] = launch.first_strobe

    def advance(self, quotas: Mapping[int, int]) -> dict[int, Leg]:
        self._advance(self._runs, self._points, min(quotas[0], LARGEST_QUOTA), self._budget)
        run = self._runs[0]
        leg = Leg(
            points=self._points[: run["found"]],
            steps=math.ceil(run["effort"]),
            status=Status(run["status"]),
            time=float(run["point"][self._dimension]),
            state=run["point"][: self._dimension],
            left_surface=bool(run["left_surface"]),
        )
        return {0: leg}


def _enter_scheme(run: Run, scheme: Scheme) -> None:
    if isinstance(scheme, Splitting):
        stages = len(scheme.kicks)
        run["family"] = Family.SPLITTING
        run["kicks"][:stages], run["drifts"][:stages] = scheme.kicks, scheme.drifts
    else:
        stages = len(scheme.weights)
        run["family"] = Family.IMPLICIT if scheme.implicit else Family.EXPLICIT
        run["matrix"][:stages, :stages], run["weights"][:stages] = scheme.matrix, scheme.weights
    run["stages"] = stages


def _require_fit(name: str, scheme: Scheme, equations: Equations) -> None:
    if isinstance(scheme, Splitting) and not equations.separable:
        raise JobError(
            f"`method={name}` needs H = T(p) + V(q), and this H mixes momenta with coordinates",
            "`method=gauss4` is symplectic for any H",
            "method",
        )
