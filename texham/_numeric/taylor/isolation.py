"""Shortening a step until it holds at most one crossing.

A polynomial lies between the least and the greatest of its Bernstein coefficients
(Farouki, "The Bernstein polynomial basis: a centennial retrospective", 2012). That bounds
the first terms of the surface function, and the absolute values of the others bound the rest.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

from texham._numeric.codegen.builder import Variable
from texham._numeric.codegen.values import Mask, Real, largest, smallest, where
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import ORDER

_DEGREE = 5
_HALVINGS = 60


@dataclass(frozen=True)
class SurfaceSeries:
    series: Polynomials
    slot: int
    value: Real
    """At the start of the step, measured from the nearest level."""
    side: Real
    thickness: Real
    period: Real | None

    def isolating_length(self, h: Real, lanes: Mask) -> Real:
        code = h.code
        length, halvings = Variable(h), Variable(code.index(0))
        with code.loop() as loop:
            doubtful = lanes & ~self._isolates(length.value)
            loop.only_while(doubtful.any() & (halvings.value < _HALVINGS))
            length.value = where(doubtful, 0.5 * length.value, length.value)
            halvings.value += 1
        return length.value

    def _isolates(self, h: Real) -> Mask:
        """Whether the function is monotone on the step, or stays off the other side."""
        terms, power = [self.value], h
        for k in range(1, _DEGREE + 1):
            terms.append(self.series.order(k)[self.slot] * (1 / math.comb(_DEGREE, k)) * power)
            power = power * h
        tail, tail_slope = self._tail(h, power)

        values, rises = [terms[0]], []
        for _ in range(_DEGREE):
            rises.append(terms[1])
            terms = [a.rounded() + b.rounded() for a, b in pairwise(terms)]
            values.append(terms[0])
        least, greatest = smallest(*values) - tail, largest(*values) + tail
        margin = (tail_slope - self.thickness) * (1 / _DEGREE)
        monotone = (smallest(*rises) >= margin) | (largest(*rises) <= -margin)
        never_below = (least >= -self.thickness) | (self.side < 0)
        never_above = (greatest <= self.thickness) | (self.side > 0)
        isolated = monotone | (never_below & never_above)
        if self.period is None:
            return isolated
        return isolated & (largest(greatest, -least) < 0.95 * self.period)

    def _tail(self, h: Real, first_power: Real) -> tuple[Real, Real]:
        """Bounds on the remaining terms, and on their slope in units of the step."""
        code = h.code
        total, slope = Variable(code.real(0)), Variable(code.real(0))
        with code.count(ORDER, _DEGREE + 1, step=-1) as k:
            slope.value = slope.value * h + total.value
            total.value = total.value * h + abs(self.series.order(k)[self.slot])
        tail_slope = (slope.value * h + (_DEGREE + 1) * total.value) * first_power
        return total.value * first_power, tail_slope
