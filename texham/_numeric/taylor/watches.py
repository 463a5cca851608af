"""What a step looks out for: the crossing of a surface, or the times of a stroboscope."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from texham._numeric.codegen.builder import Function, Variable
from texham._numeric.codegen.elementary import nearest_whole
from texham._numeric.codegen.surfaces import surface_size
from texham._numeric.codegen.values import Mask, Real, smallest, where
from texham._numeric.tape.equations import Equations
from texham._numeric.taylor.arcs import ArcQueue
from texham._numeric.taylor.control import accurate_length
from texham._numeric.taylor.isolation import SurfaceSeries
from texham._numeric.taylor.layout import Lane, Layout
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import ORDER

STROBES_IN_A_STEP = 256

# The surface thickens with the orbit's error, which would else turn a tangency into crossings.
_ERROR_OF_A_STEP = 2.0**-57

# Steps shrink towards a pole of the surface function. So near to it, one leaps to the far side.
_AT_A_POLE = 2.0**-30
_LEAP = 2.0**-26
# Where the surface function is undefined, short steps look for its domain.
_GROPING = 2.0**-6


@dataclass(frozen=True)
class Clock:
    """The time at the start of a step, and the step's unit."""

    time: Real
    remainder: Real
    unit: Real

    def until(self, time: Real) -> Real:
        return ((time.rounded() - self.time) - self.remainder) / self.unit

    @property
    def labels(self) -> dict[Lane, Real]:
        return {Lane.TIME: self.time, Lane.TIME_REMAINDER: self.remainder, Lane.UNIT: self.unit}


class Watch(Protocol):
    """Made anew for each step, whose phases call these in turn."""

    def overflowed(self) -> Mask | None:
        """Where the unit of time is too long for a series of the watch's own."""

    def limit(self, reach: Real, growth: float) -> Real:
        """The typical step, given the orbit's `reach`; at most `growth`."""

    def shorten(self, h: Real, lanes: Mask) -> Real:
        """The length of this step."""

    def approves(self, h: Real, lanes: Mask) -> Mask:
        """Those of these lanes, now at the end of the step, that need not take a shorter one."""

    def report(self, h: Real, lanes: Mask, arcs: ArcQueue) -> None:
        """Queue the points of the step that these lanes have taken."""


class StrobeWatch:
    def __init__(self, code: Function, clock: Clock) -> None:
        self._code = code
        self._memory = code.arguments[0]
        self._clock = clock

    def overflowed(self) -> None:
        return None

    def limit(self, reach: Real, growth: float) -> Real:
        room = (STROBES_IN_A_STEP - 1) * self._memory[Lane.PERIOD] / self._clock.unit
        return smallest(reach, growth, room)

    def shorten(self, h: Real, lanes: Mask) -> Real:
        return h

    def approves(self, h: Real, lanes: Mask) -> Mask:
        return lanes

    def report(self, h: Real, lanes: Mask, arcs: ArcQueue) -> None:
        code, memory = self._code, self._memory
        queued = Variable(code.index(0))
        with code.loop() as loop:
            number = memory[Lane.NEXT_STROBE]
            time = (number * memory[Lane.PERIOD]).rounded()
            offset = self._clock.until(time)
            due = lanes & (offset <= h)
            loop.only_while(due.any() & (queued.value < STROBES_IN_A_STEP))
            arcs.add(due, {Lane.OFFSET: offset, Lane.LEVEL: time})
            memory[Lane.NEXT_STROBE] = where(due, number + 1, number)
            queued.value += 1


class SurfaceWatch:
    def __init__(
        self, code: Function, clock: Clock, equations: Equations, layout: Layout, periodic: bool
    ) -> None:
        assert equations.surface is not None and layout.surface_slot is not None
        self._memory = memory = code.arguments[0]
        self._clock = clock
        self._equations = equations
        self._layout = layout
        self._row = layout.value[equations.surface]
        self._series = Polynomials(memory.from_row(layout.series), layout.slots)
        self._slot = layout.surface_slot
        self._flat = all(equations.tape.fixed[slope] for slope in equations.surface_gradient)
        self._blind: Mask | None = None

        self._period = memory[Lane.PERIOD] if periodic else None
        self._level = code.real(0)
        if self._period is not None:
            turns = nearest_whole(memory[self._row] / self._period)
            self._level = (turns * self._period).rounded()
        self._value = memory[self._row] - self._level
        self._size = self._size_here()
        self._thickness = memory[Lane.THICKNESS]
        self._side = self._side_of(self._value, self._size, memory[Lane.SIDE])

    def _size_here(self) -> Real:
        memory, layout = self._memory, self._layout
        return surface_size(
            self._equations,
            value=lambda place: memory[layout.value[place]],
            scale=lambda number: memory[layout.scales[number]],
        )

    def _term(self, k: int) -> Real:
        return abs(self._series.order(k)[self._slot])

    def _defined(self) -> Mask:
        return (self._size + self._term(1)).finite()

    def overflowed(self) -> Mask | None:
        if self._flat:
            return None
        return self._defined() & ~(self._term(ORDER - 2) + self._term(ORDER - 1)).finite()

    def limit(self, reach: Real, growth: float) -> Real:
        typical = smallest(reach, growth)
        if not self._flat:  # Or else the function is as accurate as the orbit.
            own = accurate_length(lambda k: self._term(k) / self._size, top=ORDER - 1)
            usual = smallest(reach, self._memory[Lane.LONGEST_STEP] / self._clock.unit)
            self._undefined = undefined = ~self._defined()
            self._leap = (_LEAP * usual).rounded()
            self._blind = undefined | (own < _AT_A_POLE * usual)
            self._blind_length = where(undefined, _GROPING * typical, self._leap)
            typical = where(undefined, typical, smallest(typical, own))
        if self._period is not None:
            typical = smallest(typical, 0.4 * self._period / self._term(1))
        return typical

    def shorten(self, h: Real, lanes: Mask) -> Real:
        thickness = self._thickness * self._size
        series = SurfaceSeries(
            self._series, self._slot, self._value, self._side, thickness.rounded(), self._period
        )
        if self._blind is None:
            return series.isolating_length(h, lanes)
        isolating = series.isolating_length(h, lanes & ~self._blind)
        return where(self._blind, self._blind_length, isolating)

    def approves(self, h: Real, lanes: Mask) -> Mask:
        """An orbit enters the function's domain by a tiny step, which can hide no crossing."""
        if self._blind is None:
            return lanes
        entered = self._undefined & self._memory[self._row].finite()
        return lanes & ~(entered & (h > self._leap) & (h > _LEAP * self._blind_length))

    def report(self, h: Real, lanes: Mask, arcs: ArcQueue) -> None:
        memory = self._memory
        value = memory[self._row] - self._level
        if self._blind is not None:
            # Across a branch cut, as of atan2, the function jumps and only its series is smooth.
            (change,), _ = self._series.changes([self._slot], h)
            continued = self._value + change
            value = where(abs(value - continued) < 2.0**-20 * self._size, value, continued)
        side = self._side_of(value, self._size_here(), self._side)
        off_surface = abs(side) > 0
        if self._blind is not None:
            side = where(self._blind, 0, side)
            off_surface |= self._blind
        memory[Lane.SIDE] = where(lanes, side, memory[Lane.SIDE])
        memory[Lane.LEFT_SURFACE] = where(lanes & off_surface, 1, memory[Lane.LEFT_SURFACE])
        memory[Lane.THICKNESS] = where(lanes, self._thickness + _ERROR_OF_A_STEP, self._thickness)
        crossed = lanes & (side * self._side < 0) & ~side.equals(memory[Lane.REJECTED_DIRECTION])
        arcs.add(crossed, {**self._clock.labels, Lane.OFFSET: h, Lane.LEVEL: self._level})

    def _side_of(self, value: Real, size: Real, before: Real) -> Real:
        """Within the surface's thickness, an orbit is still on the side where it was before."""
        thickness = (self._thickness * size).rounded()
        return where(value > thickness, 1, where(value < -thickness, -1, before))
