"""Brackets for numeric frequencies, where a function is a single flint polynomial."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import mul

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from texham._symbolic.algebra.field import moved
from texham._symbolic.algebra.polynomial import Polynomial, conjugated, permuted
from texham._symbolic.resonance import Resonance

_Terms = dict[tuple[int, ...], fmpq]


class WholeBrackets:
    """`is_rational` promises that no function will hold i, a root or a parameter."""

    def __init__(self, resonance: Resonance, is_rational: bool) -> None:
        modes = resonance.modes
        self._resonance = resonance
        self._field = modes.field
        self._freedom = modes.freedom
        self._size = size = modes.space.size
        self._is_rational = is_rational
        self._context = modes.field.context(size)
        if is_rational:
            # flint multiplies homogeneous polynomials a third faster in this form.
            self._context = fmpq_mpoly_ctx.get(self._context.names()[:size], "deglex")
        self._scales = [self.function(scale) for scale in modes.scales]
        self._swap = [(j + modes.freedom) % size for j in range(size)]
        self._rates = resonance.rates + tuple(-rate for rate in resonance.rates)
        self._inverses: dict[int, fmpq_mpoly | None] = {}
        self.zero = self._context.constant(0)

    def function(self, polynomial: Polynomial) -> fmpq_mpoly:
        assert not polynomial.denominator
        assert not (self._is_rational and polynomial.generators())
        return moved(polynomial.numerator, self._context)

    def polynomial(self, function: fmpq_mpoly) -> Polynomial:
        return Polynomial(self._field, self._size, moved(function, self._field.context(self._size)))

    def gradient(self, function: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
        return [] if function.is_zero() else [function.derivative(j) for j in range(self._freedom)]

    def flow(self, generator: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
        if generator.is_zero():
            return []
        slopes = (generator.derivative(j) for j in range(self._freedom, self._size))
        return [self._reduced(each) for each in map(mul, slopes, self._scales)]

    def bracket(
        self, pairs: Iterable[tuple[Sequence[fmpq_mpoly], Sequence[fmpq_mpoly]]]
    ) -> fmpq_mpoly:
        half = self.zero
        for gradient, flow in pairs:
            half = sum(map(mul, gradient, flow), half)
        half = self._reduced(half)
        return half + self._conjugate(half)

    def average(self, function: fmpq_mpoly) -> fmpq_mpoly:
        return self._average(self._by_rate(function))

    def solve(self, function: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        groups, half = self._by_rate(function), self.zero
        for rate, terms in groups.items():
            if (inverse := self._inverses[rate]) is not None:
                half += self._context.from_dict(terms) * inverse
        half = self._reduced(half)
        return self._average(groups), half - self._conjugate(half)

    def _by_rate(self, function: fmpq_mpoly) -> dict[int, _Terms]:
        """Terms that are treated alike. Those of negative rate follow by conjugation."""
        groups: dict[int, _Terms] = {}
        for exponents, value in zip(function.monoms(), function.coeffs(), strict=True):
            if (rate := sum(map(mul, self._rates, map(int, exponents)))) >= 0:
                groups.setdefault(rate, {})[exponents] = value
        for rate in groups.keys() - self._inverses.keys():
            harmonic = self._resonance.harmonic(tuple(map(int, next(iter(groups[rate])))))
            is_kept = self._resonance.keeps(harmonic)
            inverse = None if is_kept else self._resonance.inverse_divisor(harmonic)
            self._inverses[rate] = None if inverse is None else self.function(inverse)
        return groups

    def _average(self, groups: dict[int, _Terms]) -> fmpq_mpoly:
        average = self.zero
        for rate, terms in groups.items():
            if self._inverses[rate] is None:
                part = self._context.from_dict(terms)
                average += part + self._conjugate(part) if rate else part
        return average

    def _reduced(self, function: fmpq_mpoly) -> fmpq_mpoly:
        return function if self._is_rational else self._field.reduced(function)

    def _conjugate(self, function: fmpq_mpoly) -> fmpq_mpoly:
        return permuted(function if self._is_rational else conjugated(function), self._swap)
