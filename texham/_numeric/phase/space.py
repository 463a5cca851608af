"""A system's phase space, with what can be computed on arrays of its states."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Function, negative
from texham._numeric.arrays import Formulas, Values, children_first
from texham._numeric.derivatives import (
    derivative,
    time_derivative,
    vector_field,
    without_velocities,
)
from texham._numeric.phase.angles import (
    angle_periods,
    inherited_period,
    least_period,
    names_in,
    scattered,
    wrapped_angle,
)
from texham._numeric.system import Method, Strobe, Surface, System
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Floats

StateFunction = Callable[..., Floats]
"""Takes states (the variables run along the last axis) and, if needed, their times."""


class PhaseSpace:
    def __init__(self, system: System, angles: Sequence[str] | None) -> None:
        self.system = system
        self.names = system.variables
        self.parameters = dict(system.parameters)
        self.periods = angle_periods(system, angles)

    @property
    def freedoms(self) -> int:
        return len(self.system.coordinates)

    def holds_time(self, expr: Expr) -> bool:
        return "t" not in self.names and "t" in names_in(expr)

    @cached_property
    def autonomous(self) -> bool:
        return not self.holds_time(self.system.hamiltonian)

    @cached_property
    def radii(self) -> list[str]:
        """The coordinates at whose zero H is always singular. They are taken to be positive."""
        states = np.tile(scattered(8, len(self.names)), (self.freedoms, 1, 1))
        states[range(self.freedoms), :, range(self.freedoms)] = 0
        walled = [not np.isfinite(energies).any() for energies in self.energy(states)]
        return [
            name
            for name, wall in zip(self.names, walled, strict=False)
            if wall and name not in self.periods
        ]

    @property
    def actions(self) -> list[str]:
        """The momenta I and J of angles, which are never negative."""
        momenta = map(self.partner, self.periods)
        return [name for name in momenta if name.partition("_")[0] in ("I", "J")]

    def repeats(self, name: str) -> float | None:
        """The period of an angle, or of a momentum such as that of a lattice."""
        return self.periods.get(name) or self._momentum_periods.get(name)

    @cached_property
    def _momentum_periods(self) -> dict[str, float | None]:
        return {name: least_period(self.system, name) for name in self.system.momenta}

    def partner(self, name: str) -> str:
        """The variable conjugate to this one."""
        return self.names[self.names.index(name) - self.freedoms]

    def values(self, states: Floats, times: Floats | float = 0.0) -> Values:
        columns = {name: states[..., index] for index, name in enumerate(self.names)}
        return {"t": times, **self.parameters, **columns}

    def functions(self, exprs: Sequence[Expr]) -> StateFunction:
        """The first index of the result picks the formula."""
        formulas = Formulas([without_velocities(expr, self.system) for expr in exprs])
        return lambda states, times=0.0: formulas(self.values(states, times))

    def function(self, expr: Expr) -> StateFunction:
        functions = self.functions([expr])
        return lambda states, times=0.0: functions(states, times)[0]

    def gradient(self, expr: Expr) -> StateFunction:
        """The result is shaped like the states."""
        functions = self.functions([derivative(expr, name) for name in self.names])
        return lambda states, times=0.0: np.moveaxis(functions(states, times), 0, -1)

    @cached_property
    def energy(self) -> StateFunction:
        return self.function(self.system.hamiltonian)

    @cached_property
    def field(self) -> StateFunction:
        """Hamilton's equations; the result is shaped like the states."""
        functions = self.functions(vector_field(self.system))
        return lambda states, times=0.0: np.moveaxis(functions(states, times), 0, -1)

    @property
    def smooth(self) -> bool:
        nodes = children_first([self.system.hamiltonian])
        kinks = (n for n in nodes if isinstance(n, Function) and n.name in ("Abs", "sign"))
        return names_in(*kinks) <= self.parameters.keys()

    def require_smooth(self, purpose: str, key: str) -> None:
        """Tangent vectors need the second derivatives of H."""
        if not self.smooth:
            message = f"{purpose} needs a smooth H, without an absolute value or a sign"
            raise JobError(message, "smooth it: `|x|` is near `\\sqrt{x^2+10^{-6}}`", key)

    def period_of(self, expr: Expr) -> float | None:
        return inherited_period(expr, self.periods, self.parameters)

    def difference(self, states: Floats, others: Floats) -> Floats:
        """Angles differ by the shorter way round."""
        gaps = states - others
        for name, period in self.periods.items():
            index = self.names.index(name)
            gaps[..., index] = wrapped_angle(gaps[..., index], period)
        return gaps

    def conditions(self, surface: Surface) -> list[Expr]:
        """What is positive at a kept crossing: the side conditions, then the directed rate."""
        found = [without_velocities(condition, self.system) for condition in surface.conditions]
        if surface.direction != "both":
            rate = time_derivative(surface.function, self.system)
            found.append(rate if surface.direction == "up" else negative(rate))
        return found

    def tracer(
        self, cut: Surface | Strobe, starts: Floats, scales: Floats, method: Method
    ) -> TraceJob:
        """The job that follows these starts. The caller adds when to stop."""
        surface_period = None
        if isinstance(cut, Surface):
            conditions = (without_velocities(each, self.system) for each in cut.conditions)
            cut = replace(cut, conditions=tuple(conditions))
            surface_period = self.period_of(cut.function)
        angles = tuple(self.periods.items())
        sizes = tuple(scales.tolist())
        return TraceJob(self.system, cut, starts, sizes, angles, surface_period, method)
