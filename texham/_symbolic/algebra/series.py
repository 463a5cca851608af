"""Truncated Laurent series in one unnamed parameter, with polynomials for coefficients."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import inf

from texham._symbolic.algebra.field import Field
from texham._symbolic.algebra.polynomial import Polynomial, Rational, Scalar, rational, total


class Series:
    """The powers below `known` are right. Nothing is worked out from `limit` on."""

    def __init__(
        self, field: Field, limit: int, terms: Mapping[int, Polynomial], known: float = inf
    ) -> None:
        if any(power >= limit and term for power, term in terms.items()):
            known = min(known, limit)
        self.field = field
        self.limit = limit
        self.known = known
        self.terms = {n: terms[n] for n in sorted(terms) if n < known and terms[n]}

    def like(self, terms: Mapping[int, Polynomial], known: float = inf) -> Series:
        return Series(self.field, self.limit, terms, known)

    def constant(self, value: Scalar | Rational) -> Series:
        return self.like({0: rational(self.field, 1) * value})

    @property
    def valuation(self) -> float:
        """The lowest power that is not known to vanish."""
        return next(iter(self.terms), self.known)

    def __getitem__(self, power: int) -> Polynomial:
        return self.terms.get(power) or rational(self.field, 0)

    def __add__(self, other: Series) -> Series:
        terms = dict(self.terms)
        for power, term in other.terms.items():
            terms[power] = terms[power] + term if power in terms else term
        return self.like(terms, min(self.known, other.known))

    def __sub__(self, other: Series) -> Series:
        return self + other.scaled(-1)

    def __mul__(self, other: Series) -> Series:
        known = min(self.known + other.valuation, other.known + self.valuation)
        products: dict[int, list[Polynomial]] = {}
        for j, first in self.terms.items():
            for k, second in other.terms.items():
                if j + k >= min(known, self.limit):
                    known = min(known, self.limit)
                    break
                products.setdefault(j + k, []).append(first * second)
        return self.like({n: self._sum(parts) for n, parts in products.items()}, known)

    def __pow__(self, exponent: int) -> Series:
        """To a power that is not negative."""
        if exponent < 2:
            return self if exponent else self.constant(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def scaled(self, factor: Scalar | Rational) -> Series:
        return self.like({n: term * factor for n, term in self.terms.items()}, self.known)

    def shifted(self, powers: int) -> Series:
        return self.like({n + powers: term for n, term in self.terms.items()}, self.known + powers)

    def rate(self) -> Series:
        """The derivative times the parameter, which keeps each power in its place."""
        return self.like({n: term * n for n, term in self.terms.items()}, self.known)

    def primitive(self, constant: Scalar) -> Series:
        """The series that has this `rate`."""
        terms = {n: term / n for n, term in self.terms.items()}
        return self.like({0: constant, **terms}, self.known)

    def exponential(self) -> Series:
        """Of the positive powers alone."""
        return self._recurrence(lambda k, n: rational(self.field, k) / n)

    def binomial(self, exponent: Scalar) -> Series:
        """1 plus the positive powers, raised to `exponent`."""
        return self._recurrence(lambda k, n: (exponent * k + (k - n)) / n)

    def _recurrence(self, weight: Callable[[int, int], Scalar]) -> Series:
        rising = {k: term for k, term in self.terms.items() if k > 0}
        if not rising:
            return self.like({0: rational(self.field, 1)}, self.known)
        known = int(min(self.known, self.limit))
        terms = {0: rational(self.field, 1)}
        for n in range(1, known):
            parts = [a * weight(k, n) * terms[n - k] for k, a in rising.items() if n - k in terms]
            if parts:
                terms[n] = self._sum(parts)
        return self.like(terms, known)

    def _sum(self, parts: list[Polynomial]) -> Polynomial:
        if len(parts) == 1:
            return parts[0]
        return total(self.field, max(part.size for part in parts), parts)
