"""How far a step may reach. Lengths are in the series' own unit of time."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from texham._numeric.codegen.builder import Rows
from texham._numeric.codegen.elementary import rough_exp2, rough_log2
from texham._numeric.codegen.values import TINY, Mask, Real, largest, smallest
from texham._numeric.tape.functions import ELEMENTARY
from texham._numeric.tape.nodes import Call
from texham._numeric.taylor.layout import Layout
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import ORDER, Recurrences

_LOG2_TOLERANCE = -52
_LARGEST_DEFECT = 2.0**-38
_LARGEST_MOVE = 4


def accurate_length(size_of_order: Callable[[int], Real], top: int = ORDER) -> Real:
    """Where the last two terms fall below rounding. One alone may vanish by symmetry."""
    logarithms = [
        (_LOG2_TOLERANCE - rough_log2(size_of_order(k))) * (1 / k) for k in (top - 1, top)
    ]
    return rough_exp2(smallest(*logarithms))


class StepControl:
    """Judges the series that have just been expanded."""

    def __init__(self, memory: Rows, recurrences: Recurrences, layout: Layout) -> None:
        self._memory = memory
        self._recurrences = recurrences
        self._layout = layout
        self._series = Polynomials(memory.from_row(layout.series), layout.slots)
        self._size = 1 + self._norm_of_order(0)
        # A pole of the surface does not hinder the orbit.
        in_field = set(recurrences.equations.tape.needed_by(recurrences.field))
        poles = recurrences.divisors(at for at in recurrences.moving if at in in_field)
        self._divisors = {at: memory[layout.value[at]] for at in poles}

        vectors = range(1, layout.size // layout.dimension)
        tangent_sizes = {v: self._norm_of_order(0, v) + TINY for v in vectors}
        # Each tangent is measured against its own length, which therefore has no effect.
        top = {
            k: sum(
                (self._norm_of_order(k, v) / size for v, size in tangent_sizes.items()),
                start=self._norm_of_order(k),
            )
            for k in (ORDER - 1, ORDER)
        }
        self.finite: Mask = (top[ORDER - 1] + top[ORDER] + self._size).finite()
        self.accurate: Real = accurate_length(top.__getitem__)
        # A polynomial solution is accurate for ever, but should not leave the picture at once.
        modest = _LARGEST_MOVE * self._size / self._norm_of_order(1)
        self.reach: Real = smallest(self.accurate, modest, *self._lengths_before_walls())

    def confirms(self, h: Real, differences: Iterable[Real]) -> Mask:
        """Whether the polynomials' slopes at `h`, which differ so from the field there, are right.

        The last terms can mislead: for q^8 at q = 0 both vanish, and the next ones do not.
        """
        confirmed = self._norm(differences) * h <= _LARGEST_DEFECT * self._size
        # An orbit that meets a pole head-on has a smooth series, which would carry it through.
        for at, before in self._divisors.items():
            confirmed &= ~(self._memory[self._layout.value[at]] * before < 0)
        return confirmed

    def _norm(self, vector: Iterable[Real]) -> Real:
        """A sum and not a maximum, so that a NaN shows."""
        terms = [
            abs(x) * self._memory[weight]
            for x, weight in zip(vector, self._layout.weights, strict=True)
        ]
        return sum(terms[1:], start=terms[0]).rounded()

    def _norm_of_order(self, k: int, vector: int = 0) -> Real:
        row, dimension = self._series.order(k), self._layout.dimension
        return self._norm(row[vector * dimension + i] for i in range(dimension))

    def _lengths_before_walls(self) -> Iterable[Real]:
        """Far from a wall such as tanh(x/0.001) the force is zero to rounding, and a long step
        would leap it. So one step may change such an argument, or a divisor, only so much."""
        recurrences, memory, value = self._recurrences, self._memory, self._layout.value
        rooms: dict[tuple[int, bool], Real] = {}
        tape = recurrences.equations.tape
        for place in recurrences.moving:
            match tape.nodes[place]:
                case Call(name, (argument,)) if ELEMENTARY[name].flattens:
                    rooms[argument, True] = largest(0.25 * abs(memory[value[argument]]), 4)
        for at, divisor in self._divisors.items():
            rooms[at, False] = 5 * abs(divisor)
        for (place, weighted), room in rooms.items():
            slot = recurrences.slots[recurrences.series(place, weighted)]
            yield room / abs(self._series.order(1)[slot])
            yield (2 * room / abs(self._series.order(2)[slot])).intrinsic("sqrt")
