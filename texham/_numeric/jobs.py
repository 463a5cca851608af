"""The numerical jobs, one per panel. Their fields are the macros' keys, as plain numbers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from texham._formula.tree import Expr
from texham._jobs import Context, Job
from texham._numeric.system import Method, Strobe, Surface, System
from texham._results.pictures import Chaos, Interval, PeriodicOrbits, Section, Trajectories

DEFAULT_ORBITS = 48
DEFAULT_CROSSINGS = 500


@dataclass(frozen=True)
class Start:
    """Values by name. One momentum may be missing: the energy gives it."""

    values: tuple[tuple[str, float], ...]
    sign: int = 0
    """Of the missing momentum; 0 takes the root that crosses in the chosen direction."""


@dataclass(frozen=True)
class SectionJob(Job[Section]):
    engines = ("_numeric",)
    cooperative = True

    system: System
    cut: Surface | Strobe
    axes: tuple[Expr, ...]
    energy: float | None = None
    starts: tuple[Start, ...] = ()
    """If there are none, `orbits` of them are chosen."""
    orbits: int | None = None
    crossings: int | None = None
    time: float | None = None
    skip: int = 0
    window: tuple[Interval | None, ...] = (None, None)
    """One entry per axis."""
    angles: tuple[str, ...] | None = None
    """None infers them from the periodicity of H."""
    method: Method = Method()  # noqa: RUF009

    def run(self, context: Context) -> Section:
        from texham._numeric.section import compute_section

        return compute_section(self, context)


@dataclass(frozen=True)
class ChaosJob(Job[Chaos]):
    engines = ("_numeric",)
    cooperative = True

    section: SectionJob

    def needs(self) -> tuple[Job[Any], ...]:
        return (self.section,)

    def run(self, context: Context) -> Chaos:
        from texham._numeric.chaos import measure_chaos

        return measure_chaos(self.section, context.result(self.section), context)


@dataclass(frozen=True)
class PeriodicJob(Job[PeriodicOrbits]):
    engines = ("_numeric",)
    cooperative = True

    section: SectionJob
    returns: int = 1

    def needs(self) -> tuple[Job[Any], ...]:
        return (self.section,)

    def run(self, context: Context) -> PeriodicOrbits:
        from texham._numeric.periodic import find_periodic_orbits

        section = context.result(self.section)
        return find_periodic_orbits(self.section, section, self.returns, context)


@dataclass(frozen=True)
class OrbitJob(Job[Trajectories]):
    engines = ("_numeric",)
    cooperative = True

    system: System
    axes: tuple[Expr, ...]
    starts: tuple[Start, ...]
    time: float
    energy: float | None = None
    surface: Surface | None = None
    window: tuple[Interval | None, ...] = ()
    """One entry per axis, or none at all."""
    angles: tuple[str, ...] | None = None
    method: Method = Method()  # noqa: RUF009

    def run(self, context: Context) -> Trajectories:
        from texham._numeric.trajectory import compute_trajectories

        return compute_trajectories(self, context)
