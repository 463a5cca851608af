"""What is integrated, how, and where it is watched."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from texham._formula.tree import Expr

MethodName = Literal["taylor", "rk4", "euler", "verlet", "yoshida4", "gauss4", "gauss6"]
Direction = Literal["up", "down", "both"]


@dataclass(frozen=True)
class System:
    """A Hamiltonian in its variables, its `parameters` and, unless that is paired, the time `t`."""

    hamiltonian: Expr
    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    parameters: tuple[tuple[str, float], ...] = ()
    """The values of a sweep. They stay out of the formulas, so that a sweep compiles once."""

    @property
    def variables(self) -> tuple[str, ...]:
        return self.coordinates + self.momenta


@dataclass(frozen=True)
class Surface:
    """Where `function` vanishes; `up` means that it rises."""

    function: Expr
    direction: Direction = "up"
    conditions: tuple[Expr, ...] = ()
    """A crossing is kept where all of these are positive. They may hold velocities."""


@dataclass(frozen=True)
class Strobe:
    """The times `period`, 2 `period`, ..."""

    period: float


@dataclass(frozen=True)
class Method:
    name: MethodName = "taylor"
    step: float | None = None
