"""From states to the axes of a picture, and what those axes should show."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from texham._formula.tree import Expr, Symbol
from texham._numeric.derivatives import without_velocities
from texham._numeric.phase.angles import wrapped_angle
from texham._numeric.phase.space import PhaseSpace
from texham._results.pictures import Extent, Flags, Floats, Interval

# An angle that covers this share of its period gets the whole turn.
_MOST_OF_A_TURN = 0.85
_ROUNDING = 1e-12


class Axes:
    """The plotted formulas, with the author's window on each."""

    def __init__(
        self, space: PhaseSpace, exprs: Sequence[Expr], window: Sequence[Interval | None]
    ) -> None:
        self._space = space
        self.exprs = [without_velocities(expr, space.system) for expr in exprs]
        self.window = list(window) or [None] * len(exprs)
        self.periods = [space.period_of(expr) for expr in self.exprs]
        self._functions = space.functions(self.exprs)

    @property
    def variables(self) -> list[str | None]:
        """For each axis, the variable that it shows, unless it shows a formula or the time."""
        return [
            expr.name if isinstance(expr, Symbol) and expr.name in self._space.names else None
            for expr in self.exprs
        ]

    def unwrapped(self, states: Floats, times: Floats | float = 0.0) -> Floats:
        """One row per state."""
        return self._functions(states, times).T

    def wrap(self, points: Floats, extents: Sequence[Extent]) -> Floats:
        """Move angles, in place, into the turn that the picture shows."""
        for column, (period, extent) in enumerate(zip(self.periods, extents, strict=True)):
            if period:
                span, middle = wrapping(period, extent)
                points[:, column] = wrapped_angle(points[:, column], span, middle)
        return points

    def points(
        self, states: Floats, extents: Sequence[Extent], times: Floats | float = 0.0
    ) -> Floats:
        return self.wrap(self.unwrapped(states, times), extents)

    def in_window(self, states: Floats) -> Floats:
        points = self.unwrapped(states)
        states, points = (each[np.isfinite(points).all(axis=1)] for each in (states, points))
        everything = (-1e300, 1e300)
        extents = [Extent(window or everything, exact=True) for window in self.window]
        return np.asarray(states[within(self.wrap(points, extents), extents)])

    def extents(self, points: Floats, starts: Floats, scales: Floats) -> tuple[Extent, ...]:
        """The window where there is one, and elsewhere what holds these unwrapped points."""
        found = []
        for column, (window, period) in enumerate(zip(self.window, self.periods, strict=True)):
            if window is not None:
                found.append(Extent(window, exact=True, angle=bool(period)))
                continue
            values = points[:, column]
            extent = _fit_angle(values, period) if period else Extent(_range(values))
            found.append(_widened(extent, self._size(column, starts[:8], scales)))
        return tuple(found)

    def _size(self, column: int, starts: Floats, scales: Floats) -> float:
        """How much an axis changes when the variables change by their scales."""
        slopes = np.abs(self._space.gradient(self.exprs[column])(starts))
        return float((np.where(np.isfinite(slopes), slopes, 0) * scales).sum(axis=1).max())


def wrapping(period: float, extent: Extent) -> tuple[float, float]:
    """The length and middle of the range to wrap into: as many turns as the extent needs."""
    low, high = extent.interval
    return period * math.ceil((high - low) / period - 0.01), (low + high) / 2


def within(points: Floats, extents: Sequence[Extent]) -> Flags:
    inside = np.ones(len(points), bool)
    for column, extent in enumerate(extents):
        low, high = extent.interval
        margin = 0 if extent.exact else 1e-3 * (high - low)
        inside &= (points[:, column] >= low - margin) & (points[:, column] <= high + margin)
    return inside


def normalised(points: Floats, extents: Sequence[Extent]) -> Floats:
    """In units in which the picture is the unit square."""
    low, high = np.transpose([extent.interval for extent in extents])
    return np.asarray((points - low) / (high - low))


def _fit_angle(values: Floats, period: float) -> Extent:
    """About zero if that fits, else about half a turn, else the whole turn."""
    for middle in (0.0, period / 2):
        low, high = _range(wrapped_angle(values, period, middle))
        if high - low < _MOST_OF_A_TURN * period:
            return Extent((low, high), angle=True)
    return Extent((-period / 2, period / 2), exact=True, angle=True)


def _range(values: Floats) -> Interval:
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)


def _widened(extent: Extent, size: float) -> Extent:
    """Give room to an axis on which nothing varies but rounding."""
    low, high = extent.interval
    if high - low > _ROUNDING * max(abs(low), abs(high), size):
        return extent
    if abs(low) <= _ROUNDING * size:
        return Extent((-(size or 1.0), size or 1.0), angle=extent.angle)
    return Extent((low - abs(low) / 2, high + abs(high) / 2), angle=extent.angle)
