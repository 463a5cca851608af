"""The ground that a section covers, whether on an energy surface or in a stroboscopic map."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from texham._diagnostics import JobError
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
    needed = 1 if isinstance(cut, Strobe) else 2
    if space.freedoms != needed:
        dimensions = 2 * (space.freedoms - needed + 1)
        example = ", ".join(f"{name}=..." for name in space.names)
        raise JobError(
            f"starts are chosen only on sections of two dimensions, and this one has {dimensions}",
            f"give `start={{{example}}}`; a range such as `j=1..10` inside it makes a family",
            "start",
        )
    if isinstance(cut, Strobe):
        return _rectangle(space, axes)
    if not space.autonomous:
        message = "H depends on time, so it has no energy surface to choose starts on"
        raise JobError(message, "give `start`, or `period` for a stroboscopic map", "plane")
    if energy is None:
        raise JobError("starts are chosen on an energy surface", "give `energy`, or `start`")
    return Region(space, cut, energy, axes)


def ground_under(
    space: PhaseSpace, cut: Surface | Strobe, energy: float | None, starts: Floats, axes: Axes
) -> Region | Rectangle | None:
    """The ground of a section that has been traced from these starts, if it has one."""
    energies = space.energy(starts)
    if energy is None and np.ptp(energies) <= _SAME * largest_term(space, starts).max():
        energy = float(np.median(energies))
    try:
        return find_ground(space, cut, energy, axes)
    except JobError:
        return None


def _rectangle(space: PhaseSpace, axes: Axes) -> Rectangle:
    ranges = {name: (-period / 2, period / 2) for name, period in space.periods.items()}
    for name, window in zip(axes.variables, axes.window, strict=True):
        if name and window:
            ranges[name] = window
    if open_ended := [name for name in space.names if name not in ranges]:
        window = ", ".join(f"{name}=a..b" for name in open_ended)
        message = "no energy bounds a stroboscopic map, so its starts need a window"
        raise JobError(message, f"give `window={{{window}}}`, or `start`", "window")
    return Rectangle(tuple(ranges[name] for name in space.names))
