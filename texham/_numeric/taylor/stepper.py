"""The Python side of the Taylor kernel."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from texham._diagnostics import JobError
from texham._numeric.codegen.machine import CompiledOnce, Library, Processor, this_processor
from texham._numeric.stepping import (
    LARGEST_QUOTA,
    SURFACE_THICKNESS,
    Launch,
    Leg,
    Status,
    period_of,
    rejected_direction,
)
from texham._numeric.system import Surface
from texham._numeric.tape.equations import Equations, Formulas
from texham._numeric.taylor.kernel import write_kernel
from texham._numeric.taylor.layout import Lane
from texham._numeric.taylor.watches import STROBES_IN_A_STEP
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Floats

_CACHE_LINE = 64


@dataclass(frozen=True)
class _Request:
    formulas: Formulas
    periodic: bool
    processor: Processor
    width: int | None


class _Kernel:
    def __init__(self, request: _Request) -> None:
        self.equations = equations = Equations(request.formulas)
        _require_smooth(equations)
        periodic = request.periodic or equations.surface_turn > 0
        source = write_kernel(equations, periodic, request.processor, request.width)
        self.layout = source.layout
        self.width = source.module.width
        self._library = Library(source.module, request.processor)
        self.advance = self._library.function("advance", pointers=2)


_kernel = CompiledOnce(_Kernel)


class TaylorStepper:
    patience = 2**18

    def __init__(
        self, job: TraceJob, processor: Processor | None = None, width: int | None = None
    ) -> None:
        surface = job.cut.function if isinstance(job.cut, Surface) else None
        formulas = Formulas.of(job.system, surface, job.tangents)
        periodic = surface is not None and job.surface_period is not None
        self._kernel = _kernel(_Request(formulas, periodic, processor or this_processor(), width))
        self._layout = layout = self._kernel.layout
        self.lanes = self._kernel.width

        self._blank = np.zeros(layout.series)
        self._blank[Lane.UNIT] = 1
        self._blank[Lane.THICKNESS] = SURFACE_THICKNESS
        self._blank[Lane.PERIOD] = period_of(job, self._kernel.equations)
        self._blank[Lane.REJECTED_DIRECTION] = rejected_direction(job.cut)
        self._blank[layout.scales] = job.scales
        self._blank[layout.weights] = np.reciprocal(job.scales, dtype=float)
        self._blank[layout.parameters] = [value for _, value in job.system.parameters]
        self._state = slice(layout.state.start, layout.state.stop)
        self._bounds = slice(layout.bounds.start, layout.bounds.stop)
        self._memory = _aligned_zeros(layout.rows, self.lanes)
        self._points = np.empty((0, 2 + layout.size))

    def launch(self, lane: int, launch: Launch) -> None:
        column = self._memory[: len(self._blank), lane]
        column[:] = self._blank
        column[self._state] = launch.state
        column[self._bounds] = launch.bounds
        column[Lane.TIME] = launch.time
        column[Lane.END_TIME] = launch.end_time
        column[Lane.NEXT_STROBE] = launch.first_strobe

    def advance(self, quotas: Mapping[int, int]) -> dict[int, Leg]:
        memory = self._memory
        room = min(max(quotas.values()), LARGEST_QUOTA) + STROBES_IN_A_STEP
        if len(self._points) < room * self.lanes:
            self._points = np.empty((room * self.lanes, self._points.shape[1]))
        firsts = range(0, room * self.lanes, room)
        memory[Lane.CURSOR] = firsts
        memory[Lane.CURSOR_LIMIT] = [
            first + min(quotas.get(lane, 0), LARGEST_QUOTA) for lane, first in enumerate(firsts)
        ]
        memory[Lane.STEPS] = 0
        self._kernel.advance(memory.ctypes.data, self._points.ctypes.data)

        columns = memory[: len(Lane)].T.tolist()
        return {
            lane: Leg(
                points=self._points[firsts[lane] : int(columns[lane][Lane.CURSOR])],
                steps=int(columns[lane][Lane.STEPS]),
                status=Status(int(columns[lane][Lane.STATUS])),
                time=columns[lane][Lane.TIME],
                state=memory[self._state, lane],
                left_surface=bool(columns[lane][Lane.LEFT_SURFACE]),
            )
            for lane in quotas
        }


def _aligned_zeros(rows: int, width: int) -> Floats:
    spare = np.zeros(rows * width + _CACHE_LINE)
    first = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[first : first + rows * width].reshape(rows, width)


def _require_smooth(equations: Equations) -> None:
    for key, place in (("H", equations.hamiltonian), ("plane", equations.surface)):
        if place is not None and not equations.smooth(place):
            raise JobError(
                f"`{key}` holds an absolute value or a sign, and `method=taylor` needs it smooth",
                "write `method=rk4` with a small `step`",
                "method",
            )
