"""The job that follows given starts: the one door to every integrator."""

from __future__ import annotations

from dataclasses import dataclass

from texham._jobs import Context, Job
from texham._numeric.system import Method, Strobe, Surface, System
from texham._results.pictures import Floats, Orbits


@dataclass(frozen=True, eq=False)
class TraceJob(Job[Orbits]):
    """Follow each start until it has `crossings` kept points, reaches `time`, or meets its fate.

    An orbit's bytes depend on its own row of `starts` alone, so the job may be cut up at will.
    """

    engines = ("_numeric",)
    cooperative = True

    system: System
    cut: Surface | Strobe
    starts: Floats
    """One row per orbit: the state, then `tangents` vectors of the same length."""
    scales: tuple[float, ...]
    """The typical size of each variable. Tolerances and the test for escape follow it."""
    angles: tuple[tuple[str, float], ...] = ()
    """Coordinates that wrap, with their periods. They never escape."""
    surface_period: float | None = None
    """If set, the surface is wherever its function is a multiple of this."""
    method: Method = Method()  # noqa: RUF009
    crossings: int | None = None
    time: float | None = None
    skip: int = 0
    start_times: Floats | None = None
    tangents: int = 0
    """Carry so many tangent vectors along, as further columns of the states. Taylor only."""
    share: float = 1.0
    """How much of the parent job's progress this is."""

    def run(self, context: Context) -> Orbits:
        from texham._numeric.driver import trace

        return trace(self, context)
