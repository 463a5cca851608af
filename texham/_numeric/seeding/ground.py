"""The ground that a section covers, whether on an energy surface or in a stroboscopic map."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from texham._diagnostics import JobError
from texham._numeric.jobs import SectionJob
from texham._numeric.phase.axes import Axes
from texham._numeric.phase.scales import largest_term
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.region import Region
from texham._numeric.system import Strobe, Surface
from texham._results.pictures import Floats, Interval

# An author who types six digits of each start means them to have one energy.
_SAME = 1e-5


@dataclass(frozen=True)
class Rectangle:
    """The ground of a stroboscopic map: a range for the coordinate, and one for the momentum."""

    ranges: tuple[Interval, ...]

    def spread(self, count: int) -> Floats:
        """The centres of about `count` cells."""
        side = 2 * math.ceil(math.sqrt(count) / 2)
        shares = (np.arange(side) + 0.5) / side
        grid = np.meshgrid(*(low + (high - low) * shares for low, high in self.ranges))
        return np.column_stack([each.ravel() for each in grid])


def find_ground(
    space: PhaseSpace, cut: Surface | Strobe, energy: float | None, axes: Axes
) -> Region | Rectangle:
    """Raises a `JobError` that says what to give, if starts cannot be chosen."""
    example = f"`start={{{', '.join(f'{name}=...' for name in space.names)}}}`"
    if isinstance(cut, Strobe) and space.freedoms > 1:
        message = "starts of a stroboscopic map are chosen only for one degree of freedom"
        hint = f"give {example}; a range such as `j=1..10` inside it makes a family"
        raise JobError(message, hint, "period")
    if isinstance(cut, Surface) and space.freedoms == 1 and space.autonomous:
        message = "with one degree of freedom, a plane meets each energy only in single points"
        raise JobError(message, f"`\\hamplot` draws the phase portrait; or give {example}", "plane")
    if isinstance(cut, Strobe):
        return _rectangle(space, axes)
    if not space.autonomous:
        message = "H depends on time, so it has no energy surface to choose starts on"
        raise JobError(message, "give `start`, or `period` for a stroboscopic map", "plane")
    if energy is None:
        raise JobError("starts are chosen on an energy surface", "give `energy`, or `start`")
    return Region(space, cut, energy, axes)


def ground_under(
    job: SectionJob, space: PhaseSpace, axes: Axes, starts: Floats
) -> Region | Rectangle | None:
    """The ground of a section that has been traced from these starts, if it has one."""
    energy, energies = job.energy, space.energy(starts)
    if energy is None and np.ptp(energies) <= _SAME * largest_term(space, starts).max():
        energy = float(np.median(energies))
    try:
        return find_ground(space, job.cut, energy, axes)
    except JobError:
        return None


def spread_under(
    job: SectionJob, space: PhaseSpace, axes: Axes, starts: Floats, count: int
) -> Floats:
    """States spread evenly over that ground; none if there is none."""
    ground = ground_under(job, space, axes, starts)
    try:
        return ground.spread(count) if ground else starts[:0]
    except JobError:
        return starts[:0]


def _rectangle(space: PhaseSpace, axes: Axes) -> Rectangle:
    ranges = {name: (-period / 2, period / 2) for name, period in space.periods.items()}
    for name, window in zip(axes.variables, axes.window, strict=True):
        if name and window:
            ranges[name] = window
    if open_ended := [name for name in space.names if name not in ranges]:
        wanted = ", ".join(f"{name}=a..b" for name in open_ended)
        message = "no energy bounds a stroboscopic map, so its starts need a window"
        raise JobError(message, f"give `window={{{wanted}}}`, or `start`", "window")
    return Rectangle(tuple(ranges[name] for name in space.names))
