"""Evaluating the stored Taylor polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from texham._numeric.codegen.builder import Rows, Variable
from texham._numeric.codegen.values import Index, Real
from texham._numeric.taylor.recurrences import ORDER

# Enough independent sums to keep the processor busy, and few enough for its registers.
_TOGETHER = 4


@dataclass(frozen=True)
class Polynomials:
    """Coefficients stored order by order, with `slots` rows to an order."""

    rows: Rows
    slots: int

    def order(self, k: Index | int) -> Rows:
        return self.rows.from_row(k * self.slots)

    def changes(self, slots: Sequence[int], h: Real) -> tuple[list[Real], list[Real]]:
        """p(h) - p(0) and p'(h) for each slot. Whichever goes unused is never computed."""
        code = h.code
        changes, slopes = [], []
        for first in range(0, len(slots), _TOGETHER):
            sums = {
                slot: (Variable(self.order(ORDER)[slot]), Variable(code.real(0)))
                for slot in slots[first : first + _TOGETHER]
            }
            with code.count(ORDER - 1, 1, step=-1) as k:
                coefficients = self.order(k)
                for slot, (quotient, derivative) in sums.items():
                    derivative.value = derivative.value * h + quotient.value
                    quotient.value = quotient.value * h + coefficients[slot]
            for quotient, derivative in sums.values():
                changes.append(quotient.value * h)
                slopes.append(derivative.value * h + quotient.value)
        return changes, slopes
