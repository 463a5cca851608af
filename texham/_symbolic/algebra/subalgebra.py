"""Polynomials in given homogeneous polynomials: rewriting, and the relations among them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import le

from texham._symbolic.algebra.matrices import Span
from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    monomial,
    rational,
    total,
    widened,
)


def elimination_rank(exponents: Exponents) -> tuple[int, Exponents]:
    """A relation removes its greatest monomial: that with the most factors, then the latest."""
    return sum(exponents), exponents[::-1]


class Subalgebra:
    """Works degree by degree, by linear algebra. Results have one variable per generator."""

    def __init__(self, generators: Sequence[Polynomial]) -> None:
        self._generators = generators
        self._field = field = generators[0].field
        self._size = size = len(generators)
        self.degrees = [sum(each.leading()[0]) for each in generators]
        one = widened(rational(field, 1), generators[0].size)
        self._values: list[dict[Exponents, Polynomial]] = [{(0,) * size: one}]
        """By degree, the monomials that no relation removes."""
        self._spans = [Span()]
        self._spans[0].add(one, monomial(field, (0,) * size))
        self._removed: list[Exponents] = []
        self._dependencies: list[tuple[int, Polynomial]] = []

    def rewrite(self, polynomial: Polynomial) -> Polynomial | None:
        """None if it is no polynomial in the generators."""
        parts = []
        for degree, part in polynomial.split(sum).items():
            self._extend(degree)
            rest, label = self._spans[degree].reduce(part, rational(self._field, 0))
            if rest:
                return None
            parts.append(-label)
        return total(self._field, self._size, parts)

    def relations(self, degree: int) -> list[Polynomial]:
        """A minimal set, through this degree."""
        self._extend(degree)
        minimal: list[tuple[int, Polynomial]] = []
        zero = rational(self._field, 0)
        for level in sorted({level for level, _ in self._dependencies if level <= degree}):
            consequences = Span()
            for lower, relation in minimal:
                for exponents in _monomials(self.degrees, level - lower):
                    consequences.add(relation * monomial(self._field, exponents), zero)
            minimal += [
                (level, relation)
                for own, relation in self._dependencies
                if own == level and consequences.add(relation, zero) is None
            ]
        return [relation for _, relation in minimal]

    def _extend(self, last: int) -> None:
        for degree in range(len(self._spans), last + 1):
            factors = {
                (*lower[:j], lower[j] + 1, *lower[j + 1 :]): (value, self._generators[j])
                for j, own in enumerate(self.degrees)
                if own <= degree
                for lower, value in self._values[degree - own].items()
            }
            span, values = Span(), {}
            for exponents in sorted(factors, key=elimination_rank):
                if any(all(map(le, removed, exponents)) for removed in self._removed):
                    continue
                value = factors[exponents][0] * factors[exponents][1]
                if (relation := span.add(value, monomial(self._field, exponents))) is None:
                    values[exponents] = value
                else:
                    self._removed.append(exponents)
                    self._dependencies.append((degree, relation))
            self._spans.append(span)
            self._values.append(values)


def _monomials(degrees: Sequence[int], degree: int) -> Iterator[Exponents]:
    if not degrees:
        if not degree:
            yield ()
        return
    for power in range(degree // degrees[0] + 1):
        for rest in _monomials(degrees[1:], degree - power * degrees[0]):
            yield power, *rest
