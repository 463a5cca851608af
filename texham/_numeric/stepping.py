"""What the driver asks of an integrator: to advance orbits in short bursts, and report points."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from texham._numeric.system import Strobe, Surface
from texham._numeric.tape.equations import Equations
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Floats

SURFACE_THICKNESS = 2.0**-44
"""Relative to the sizes of the variables, a point this near is on the surface to within rounding.
A crossing leads from one side of that layer to the other."""

LARGEST_QUOTA = 4096


class Status(IntEnum):
    RUNNING = 0
    ARRIVED = 1
    OUT_OF_BOUNDS = 2
    BROKE_DOWN = 3
    """The field is not finite, or the step has shrunk to nothing."""
    UNEVENTFUL = 4
    """The orbit is at rest, so no crossing can come."""
    IN_SURFACE = 5
    """It moves within the surface, and has been followed long enough to see an escape."""
    NOT_CONVERGED = 6
    STEP_TOO_LONG = 7
    """A fixed step would skip turns of a periodic surface."""


@dataclass(frozen=True)
class Launch:
    state: Floats
    time: float
    end_time: float
    bounds: Floats
    """The orbit stops when a variable exceeds its bound in absolute value."""
    first_strobe: int
    """The multiple of the period at which a stroboscopic orbit has its first point."""


@dataclass(frozen=True)
class Leg:
    """What one orbit did in one burst."""

    points: Floats
    """Rows of time, direction and state. The next burst overwrites them."""
    steps: int
    """Very short fixed steps count for less than one."""
    status: Status
    time: float
    state: Floats
    left_surface: bool
    """Whether the orbit has ever been off the surface."""


class Stepper(Protocol):
    """Each lane holds one orbit, whose legs depend on its own launch and quotas alone."""

    @property
    def lanes(self) -> int: ...

    @property
    def patience(self) -> int:
        """How many steps to wait for a point."""

    def launch(self, lane: int, launch: Launch) -> None: ...

    def advance(self, quotas: Mapping[int, int]) -> dict[int, Leg]:
        """Run each of these lanes for a moment, or until it has its quota of points or more."""


def period_of(job: TraceJob, equations: Equations) -> float:
    """Of the stroboscope or of the surface function; 0 if it has none."""
    if isinstance(job.cut, Strobe):
        return job.cut.period
    return job.surface_period or equations.surface_turn


def rejected_direction(cut: Surface | Strobe) -> float:
    """The sign of the crossings that are not wanted; NaN, which equals nothing, if all are."""
    direction = cut.direction if isinstance(cut, Surface) else "both"
    return {"up": -1.0, "down": 1.0, "both": math.nan}[direction]
