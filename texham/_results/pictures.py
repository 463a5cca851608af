"""The numbers behind pictures. A state lists the coordinates, then the momenta."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from texham._diagnostics import Remark

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Integers: TypeAlias = "NDArray[np.int64]"
Flags: TypeAlias = "NDArray[np.bool_]"
Interval = tuple[float, float]
Fate = Literal["done", "escaped", "never returns", "stays in the surface", "singular"]


@dataclass(frozen=True, eq=False)
class Orbits:
    """Kept crossings (or samples), one row each, ordered by orbit and then by time."""

    orbit: Integers
    """The row of `starts` that each point belongs to."""
    t: Floats
    direction: Integers
    """+1 or -1 at a crossing; 0 for a stroboscopic point or a sample."""
    states: Floats
    """Angles are not wrapped."""
    starts: Floats
    fates: tuple[Fate, ...]
    end_times: Floats
    numbers: Integers | None = None
    """The author's number of each start, if an impossible start has left a gap."""

    def numbered(self, rows: Integers) -> Integers:
        """What the author calls these rows of `starts`, counting from 1."""
        return rows + 1 if self.numbers is None else self.numbers[rows]


@dataclass(frozen=True)
class Extent:
    """What one axis should show: the window, a whole turn, or the part that matters."""

    interval: Interval
    exact: bool = False
    """The author's window or a whole turn: not to be widened."""
    angle: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    """One panel of a Poincaré section."""

    orbits: Orbits
    points: Floats
    """Each row of `orbits` on the two axes, with angles wrapped."""
    extents: tuple[Extent, ...]
    boundary: tuple[Floats, ...]
    """The edge of the allowed region, as polylines on the two axes."""
    energy_error: float | None
    """The largest relative error at any point; None if H depends on time."""
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False)
class Chaos:
    chaotic: Flags
    """One flag for each orbit of the section."""
    fraction: float
    """The chaotic share of the section's area."""
    uncertainty: float
    remarks: tuple[Remark, ...] = ()
    undecided: Flags | None = None
    """The orbits that escaped or broke down before they showed chaos; None if none did."""


@dataclass(frozen=True, eq=False)
class PeriodicOrbit:
    state: Floats
    points: Floats
    """All its kept crossings, on the section's two axes."""
    period: float
    returns: int
    trace: float
    determinant: float
    stable: bool


@dataclass(frozen=True, eq=False)
class PeriodicOrbits:
    orbits: tuple[PeriodicOrbit, ...]
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False)
class Level:
    value: float
    curves: tuple[Floats, ...]
    orbit: int | None = None
    """For a formal integral: the orbit of the section that has this value."""


@dataclass(frozen=True, eq=False)
class LevelCurves:
    levels: tuple[Level, ...]
    extents: tuple[Extent, ...]
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False)
class Graphs:
    graphs: tuple[tuple[Floats, ...], ...]
    """For each function, the polylines between its gaps."""
    extents: tuple[Extent, ...]
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True, eq=False)
class Trajectories:
    """One panel of `\\hamorbit`, on two or three axes."""

    samples: Orbits
    curves: tuple[tuple[Floats, ...], ...]
    """For each orbit, its polylines on the axes; a wrapped angle starts a new one."""
    extents: tuple[Extent, ...]
    crossings: Floats
    """Where the orbits cross the surface, on the axes; no rows if there is no surface."""
    surface: tuple[Floats, ...]
    """In 3D, the part of the surface inside the extents, as flat polygons."""
    energy_error: float | None
    remarks: tuple[Remark, ...] = ()
