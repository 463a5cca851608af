"""The generated function `advance`: a burst of steps, each lane with its own length."""

from __future__ import annotations

from dataclasses import dataclass

from texham._numeric.codegen.builder import Module, Variable
from texham._numeric.codegen.elementary import exact_sum, power_of_two_below
from texham._numeric.codegen.machine import Processor
from texham._numeric.codegen.values import Mask, Operand, Real, largest, smallest, where
from texham._numeric.stepping import Status
from texham._numeric.tape.equations import Equations
from texham._numeric.taylor.arcs import ArcQueue
from texham._numeric.taylor.control import StepControl
from texham._numeric.taylor.jet import write_evaluate, write_expand
from texham._numeric.taylor.layout import Lane, Layout
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import Recurrences
from texham._numeric.taylor.watches import Clock, StrobeWatch, SurfaceWatch, Watch

_GROWTH = 16
_RETRIES = 56
_COLLAPSE = 2.0**-48
"""A step this much shorter than the orbit's longest has met a singularity."""
_EXTREME_UNIT = 2.0**800
_HUGE_TANGENT = 2.0**600
# By analyticity, an orbit that is in the surface for this many whole steps never leaves it.
_STEPS_IN_SURFACE = 16
_STEPS_TO_ESCAPE = 1024
_WORK_IN_A_BURST = 200_000


@dataclass(frozen=True)
class KernelSource:
    module: Module
    layout: Layout


def write_kernel(
    equations: Equations, periodic: bool, processor: Processor, width: int | None = None
) -> KernelSource:
    recurrences = Recurrences.cheapest(equations)
    layout = Layout(recurrences)
    width = width or _best_width(layout, processor)
    module = Module(width, processor.fuses)
    registers_in_a_row = -(-width // processor.register_width)
    registers = processor.registers // registers_in_a_row
    _Advance(module, recurrences, layout, periodic, registers).write()
    return KernelSource(module, layout)


def _best_width(layout: Layout, processor: Processor) -> int:
    """Two registers to a row hide the latency, unless the series then outgrow the fastest cache."""
    wide = 2 * processor.register_width
    return wide if wide * layout.slots <= 256 else processor.register_width


class _Advance:
    def __init__(
        self,
        module: Module,
        recurrences: Recurrences,
        layout: Layout,
        periodic: bool,
        registers: int,
    ) -> None:
        self.recurrences = recurrences
        self.equations = recurrences.equations
        self.layout = layout
        self.periodic = periodic
        self.evaluate = write_evaluate(module, recurrences, layout)
        self.expand = write_expand(module, recurrences, layout, registers)
        self.code = module.function("advance", pointers=2)
        self.memory = self.code.arguments[0]
        self.series = Polynomials(self.memory.from_row(layout.series), layout.slots)
        self.arcs = ArcQueue(self.code, layout)

    def write(self) -> None:
        code, memory = self.code, self.memory
        # The same for every processor, because an orbit's fate is judged between bursts.
        budget = max(16, _WORK_IN_A_BURST // (len(self.recurrences.pairs) + self.layout.size))
        steps = Variable(code.index(0))
        code.run(self.evaluate, memory)
        with code.loop() as burst:
            running = memory[Lane.STATUS].equals(Status.RUNNING)
            active = running & (memory[Lane.CURSOR] < memory[Lane.CURSOR_LIMIT])
            burst.only_while(active.any() & (steps.value < budget))
            self.step(active)
            self.update(active, Lane.STEPS, memory[Lane.STEPS] + 1)
            steps.value += 1
        self.arcs.work_off()

    def update(self, lanes: Mask, row: int, value: Operand) -> None:
        self.memory[row] = where(lanes, value, self.memory[row])

    def step(self, active: Mask) -> None:
        code, memory = self.code, self.memory
        code.run(self.expand, memory)
        clock = Clock(memory[Lane.TIME], memory[Lane.TIME_REMAINDER], memory[Lane.UNIT])
        control = StepControl(memory, self.recurrences, self.layout)
        watch = self.watch(clock)

        # A lane whose series overflow sits this step out, and tries a shorter unit of time.
        moving = active & control.finite
        if (overflowed := watch.overflowed()) is not None:
            moving &= ~overflowed
        typical = watch.limit(control.reach, _GROWTH)
        remaining = clock.until(memory[Lane.END_TIME])
        planned = smallest(watch.shorten(smallest(typical, remaining), moving), remaining)
        h, confirmed = self.move(planned, moving, clock, control, watch)
        watch.report(h, moving & confirmed, self.arcs)

        unit = where(moving, power_of_two_below(typical), 2.0**-32) * clock.unit
        self.update(active, Lane.UNIT, unit)
        longest = largest(memory[Lane.LONGEST_STEP], h * clock.unit)
        self.update(moving, Lane.LONGEST_STEP, longest)
        self.shrink_huge_tangents(moving)

        possible = where(h < planned, h, control.reach) * clock.unit
        collapsed = moving & (~confirmed | (possible < _COLLAPSE * longest))
        for lanes, status in (  # The last that holds counts.
            (unit > _EXTREME_UNIT, Status.UNEVENTFUL),
            (self.settled(moving & h.equals(control.accurate)), Status.IN_SURFACE),
            (h >= remaining, Status.ARRIVED),
            (self.out_of_bounds(), Status.OUT_OF_BOUNDS),
        ):
            self.update(moving & lanes, Lane.STATUS, status)
        self.update(
            collapsed | (active & (unit < 1 / _EXTREME_UNIT)), Lane.STATUS, Status.BROKE_DOWN
        )

    def watch(self, clock: Clock) -> Watch:
        if self.equations.surface is None:
            return StrobeWatch(self.code, clock)
        return SurfaceWatch(self.code, clock, self.equations, self.layout, self.periodic)

    def move(
        self, planned: Real, moving: Mask, clock: Clock, control: StepControl, watch: Watch
    ) -> tuple[Real, Mask]:
        """Go to the end of the step, halving it until the field there confirms the series."""
        code, memory, layout = self.code, self.memory, self.layout
        remainders = [memory[row] for row in layout.remainders]
        length, retries = Variable(planned), Variable(code.index(0))
        with code.loop() as loop:
            h = length.value
            changes, slopes = self.series.changes(range(layout.size), h)
            for slot, change in enumerate(changes):
                start = self.series.rows[slot]
                if slot < layout.dimension:
                    end, remainder = exact_sum(start, change + remainders[slot])
                    self.update(moving, layout.remainders[slot], remainder)
                else:
                    end = start + change
                memory[layout.state[slot]] = where(moving, end, start)
            time, remainder = exact_sum(clock.time, h * clock.unit + clock.remainder)
            self.update(moving, Lane.TIME, time)
            self.update(moving, Lane.TIME_REMAINDER, remainder)
            code.run(self.evaluate, memory)

            field = [memory[layout.value[at]] for at in self.recurrences.field[: layout.dimension]]
            defects = [f * clock.unit - slope for f, slope in zip(field, slopes, strict=False)]
            confirmed = control.confirms(h, defects)
            refuted = moving & ~watch.approves(h, confirmed)
            loop.only_while(refuted.any() & (retries.value < _RETRIES))
            length.value = where(refuted, 0.5 * h, h)
            retries.value += 1
        return h, confirmed

    def shrink_huge_tangents(self, moving: Mask) -> None:
        """Rather than let them overflow. The direction is kept."""
        memory, layout = self.memory, self.layout
        for first in range(layout.dimension, layout.size, layout.dimension):
            rows = layout.state[first : first + layout.dimension]
            huge = moving & (largest(*(abs(memory[row]) for row in rows)) > _HUGE_TANGENT)
            with self.code.when(huge.any()):
                for row in rows:
                    self.update(huge, row, memory[row] * (1 / _HUGE_TANGENT))
                self.code.run(self.evaluate, memory)

    def settled(self, whole_step: Mask) -> Mask:
        """Whether the orbit moves within the surface, and is not about to escape along it.

        It is stopped at once if rounding pushes it out.
        """
        memory = self.memory
        if self.equations.surface is not None and self.equations.autonomous:
            within = whole_step & memory[Lane.LEFT_SURFACE].equals(0)
            self.update(within, Lane.STEPS_IN_SURFACE, memory[Lane.STEPS_IN_SURFACE] + 1)
        enough = where(memory[Lane.LEFT_SURFACE] > 0, _STEPS_IN_SURFACE, _STEPS_TO_ESCAPE)
        return memory[Lane.STEPS_IN_SURFACE] >= enough

    def out_of_bounds(self) -> Mask:
        memory, layout = self.memory, self.layout
        rows = zip(layout.state, layout.bounds, strict=False)
        return largest(*(abs(memory[x]) - memory[bound] for x, bound in rows)) > 0
