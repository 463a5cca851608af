"""Polynomials over a `Field`. A scalar is a polynomial in no variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import lcm
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from texham._symbolic.algebra.field import IMAGINARY_UNIT, Denominator, Field, moved

Exponents = tuple[int, ...]
Rational = int | Fraction | fmpq
Key = TypeVar("Key", bound=Hashable)


class Polynomial:
    """Immutable, and in lowest terms. Operands may have fewer variables: the first ones."""

    __slots__ = ("_numerator", "denominator", "field", "size")

    def __init__(
        self, field: Field, size: int, numerator: fmpq_mpoly, denominator: Denominator = ()
    ) -> None:
        self.field = field
        self.size = size
        self._numerator, self.denominator = (
            _cancelled(field, numerator, denominator) if denominator else (numerator, ())
        )

    @property
    def numerator(self) -> fmpq_mpoly:
        return self.numerator_in(self.size)

    def numerator_in(self, size: int) -> fmpq_mpoly:
        return moved(self._numerator, self.field.context(size))

    def with_numerator(self, numerator: fmpq_mpoly) -> Polynomial:
        return Polynomial(self.field, self.size, numerator, self.denominator)

    def __bool__(self) -> bool:
        return not self._numerator.is_zero()

    def __repr__(self) -> str:
        return (
            f"({self.numerator})/({self.field.expanded(self.denominator, self.field.context(0))})"
        )

    def __neg__(self) -> Polynomial:
        return self * -1

    def __add__(self, other: Polynomial | Rational) -> Polynomial:
        if not isinstance(other, Polynomial):
            other = rational(self.field, other)
        size = max(self.size, other.size)
        if self.denominator != other.denominator:
            return total(self.field, size, (self, other))
        numerator = self.numerator_in(size) + other.numerator_in(size)
        return Polynomial(self.field, size, numerator, self.denominator)

    def __sub__(self, other: Polynomial | Rational) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial | Rational) -> Polynomial:
        if not isinstance(other, Polynomial):
            return self.with_numerator(self._numerator * _fmpq(other))
        size = max(self.size, other.size)
        numerator = self.field.reduced(self.numerator_in(size) * other.numerator_in(size))
        denominator = tuple(sorted(self.denominator + other.denominator))
        return Polynomial(self.field, size, numerator, denominator)

    def __truediv__(self, other: Scalar | Rational) -> Polynomial:
        return self * (other.inverse() if isinstance(other, Polynomial) else 1 / _fmpq(other))

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else rational(self.field, 1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Scalar:
        """Of a scalar. Each root in turn leaves the denominator by way of its norm."""
        field, numerator = self.field, self.numerator_in(0)
        if not self:
            raise ZeroDivisionError
        top = Polynomial(field, 0, field.expanded(self.denominator, numerator.context()))
        bottom = Polynomial(field, 0, numerator)
        while roots := bottom.roots():
            cofactor = bottom._cofactor(roots[-1])
            top, bottom = top * cofactor, bottom * cofactor
        content, denominator = field.factored(bottom.numerator)
        return Polynomial(field, 0, top.numerator / content, denominator)

    def _cofactor(self, root: int) -> Scalar:
        """What to multiply this scalar by to be rid of `root`, the latest that it holds."""
        if self.field.generators[root].degree == 2:
            return self.conjugate(root)
        # Cayley-Hamilton: the constant term of the characteristic polynomial is a multiple.
        (unknown,) = variables(self.field, 1)
        characteristic = (unknown - self).norm(root)
        return ((characteristic - characteristic.constant()).quotient(unknown)).substitute([self])

    def norm(self, root: int) -> Polynomial:
        """The product of the numerator's conjugates over `root`, the latest that it holds."""
        minimal = self.field.generators[root].minimal
        assert minimal is not None
        numerator = self.numerator
        resultant = moved(minimal, numerator.context()).resultant(numerator, f"g{root}")
        return Polynomial(self.field, self.size, self.field.reduced(resultant))

    def conjugate(self, root: int = IMAGINARY_UNIT) -> Polynomial:
        """With the sign of a square root changed."""
        return self.with_numerator(conjugated(self.numerator, root))

    def real(self) -> Polynomial:
        return self.parts(IMAGINARY_UNIT)[0]

    def imaginary(self) -> Polynomial:
        return self.parts(IMAGINARY_UNIT)[1]

    def parts(self, root: int) -> tuple[Polynomial, Polynomial]:
        """The a and b of a + b r, for a square root r."""
        numerator, name = self.numerator, f"g{root}"
        free, factor = numerator.subs({name: 0}), numerator.derivative(name)
        return self.with_numerator(free), self.with_numerator(factor)

    def generators(self) -> list[int]:
        """Those that occur, in the order in which they were adjoined."""
        found = _occurring(self._numerator, self.size)
        for place in set(self.denominator):
            found |= _occurring(self.field.factors[place], 0)
        return sorted(found)

    def roots(self) -> list[int]:
        return [k for k in self.generators() if self.field.generators[k].degree]

    def is_symbolic(self) -> bool:
        return any(self.field.generators[k].symbolic for k in self.generators())

    def is_algebraic(self) -> bool:
        """Whether it holds numbers only, and none like π. Then so does its inverse."""
        return all(self.field.is_algebraic(k) for k in self.generators())

    def is_scalar(self) -> bool:
        return all(degree <= 0 for degree in self._numerator.degrees()[: self.size])

    def as_fraction(self) -> Fraction | None:
        if self.denominator or not self._numerator.is_constant():
            return None
        return fraction(self._numerator.leading_coefficient())

    def degree(self, variable: int) -> int:
        """-1 for zero."""
        return int(self.numerator_in(max(self.size, variable + 1)).degrees()[variable])

    def derivative(self, variable: int) -> Polynomial:
        if variable >= self.size:
            return self * 0
        return self.with_numerator(self._numerator.derivative(variable))

    def quotient(self, divisor: Polynomial) -> Polynomial:
        """By a polynomial with rational coefficients, which divides this one."""
        return self.with_numerator(self.numerator / divisor.numerator_in(self.size))

    def constant(self) -> Scalar:
        free = self.numerator.subs(dict.fromkeys(range(self.size), 0))
        return Polynomial(self.field, 0, moved(free, self.field.context(0)), self.denominator)

    def coefficients(self) -> dict[Exponents, Scalar]:
        """By falling monomial, in lexicographic order."""
        size, scalars = self.size, self.field.context(0)
        groups: dict[Exponents, dict[Exponents, fmpq]] = {}
        for exponents, value in self.numerator.terms():
            groups.setdefault(tuple(map(int, exponents[:size])), {})[exponents[size:]] = value
        return {
            monomial: Polynomial(self.field, 0, scalars.from_dict(terms), self.denominator)
            for monomial, terms in groups.items()
        }

    def leading(self) -> tuple[Exponents, Scalar]:
        """The first of `coefficients`."""
        numerator, size = self.numerator, self.size
        monomial = numerator.monomial(0)[:size]
        terms = {}
        for place in range(len(numerator)):
            exponents = numerator.monomial(place)
            if exponents[:size] != monomial:
                break
            terms[exponents[size:]] = numerator.coefficient(place)
        scalar = Polynomial(self.field, 0, self.field.context(0).from_dict(terms), self.denominator)
        return tuple(map(int, monomial)), scalar

    def split(self, key: Callable[[Exponents], Key]) -> dict[Key, Polynomial]:
        """The sums of the terms whose monomials share a key."""
        numerator = self.numerator
        groups: dict[Key, dict[Exponents, fmpq]] = {}
        for exponents, value in numerator.terms():
            groups.setdefault(key(tuple(map(int, exponents[: self.size]))), {})[exponents] = value
        context = numerator.context()
        return {name: self.with_numerator(context.from_dict(part)) for name, part in groups.items()}

    def relabelled(self, size: int, label: Callable[[Exponents], Exponents]) -> Polynomial:
        """With each monomial replaced by its own monomial in `size` other variables."""
        terms = {
            label(tuple(map(int, exponents[: self.size]))) + exponents[self.size :]: value
            for exponents, value in self.numerator.terms()
        }
        numerator = self.field.context(size).from_dict(terms)
        return Polynomial(self.field, size, numerator, self.denominator)

    def permuted(self, places: Sequence[int]) -> Polynomial:
        """With variable `j` renamed to `places[j]`."""
        return self.with_numerator(permuted(self.numerator, places))

    def substitute(self, values: Sequence[Polynomial]) -> Polynomial:
        """With `values` in place of the variables."""
        field, size = self.field, max(value.size for value in values)
        if any(value.denominator or value.roots()[1:] for value in values):
            return widened(_horner(list(self.coefficients().items()), values, field), size)
        context = field.context(size)
        images = [value.numerator_in(size) for value in values] + list(context.gens()[size:])
        composed = self.numerator_in(len(values)).compose(*images, ctx=context)
        return Polynomial(field, size, field.reduced(composed), self.denominator)


Scalar = Polynomial


def rational(field: Field, value: Rational) -> Scalar:
    return Polynomial(field, 0, field.context(0).constant(_fmpq(value)))


def generator(field: Field, index: int) -> Scalar:
    return Polynomial(field, 0, field.context(0).gens()[-1 - index])


def imaginary_unit(field: Field) -> Scalar:
    return generator(field, IMAGINARY_UNIT)


def variables(field: Field, size: int) -> list[Polynomial]:
    return [Polynomial(field, size, each) for each in field.context(size).gens()[:size]]


def monomial(field: Field, exponents: Exponents) -> Polynomial:
    size = len(exponents)
    padded = exponents + (0,) * len(field.generators)
    return Polynomial(field, size, field.context(size).from_dict({padded: 1}))


def widened(polynomial: Polynomial, size: int) -> Polynomial:
    return Polynomial(polynomial.field, size, polynomial.numerator_in(size), polynomial.denominator)


def without_denominators(polynomial: Polynomial) -> Polynomial:
    """A multiple that has whole coefficients."""
    numerator = polynomial.numerator
    multiple = lcm(*(int(value.q) for value in numerator.coeffs()))
    return Polynomial(polynomial.field, polynomial.size, numerator * multiple)


def from_coefficients(field: Field, size: int, terms: Mapping[Exponents, Scalar]) -> Polynomial:
    return total(field, size, (monomial(field, key) * value for key, value in terms.items()))


def total(field: Field, size: int, terms: Iterable[Polynomial]) -> Polynomial:
    """A sum, brought to a common denominator once."""
    context = field.context(size)
    sums: dict[Denominator, fmpq_mpoly] = {}
    for term in terms:
        sums[term.denominator] = term.numerator_in(size) + sums.get(term.denominator, 0)
    common = common_denominator(sums)
    numerator = context.constant(0)
    for denominator, part in sums.items():
        numerator += part * field.expanded((common - Counter(denominator)).elements(), context)
    return Polynomial(field, size, numerator, tuple(sorted(common.elements())))


def common_denominator(denominators: Iterable[Denominator]) -> Counter[int]:
    common: Counter[int] = Counter()
    for denominator in denominators:
        common |= Counter(denominator)
    return common


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def conjugated(numerator: fmpq_mpoly, root: int = IMAGINARY_UNIT) -> fmpq_mpoly:
    if numerator.degrees()[-1 - root] < 1:
        return numerator
    return 2 * numerator.subs({f"g{root}": 0}) - numerator


def permuted(numerator: fmpq_mpoly, places: Sequence[int]) -> fmpq_mpoly:
    # Projecting into the same context does nothing at all, so go by way of another.
    context = numerator.context()
    same: dict[str | int, str | int] = {place: place for place in range(context.nvars())}
    moved = same.copy()
    moved.update(enumerate(places))
    elsewhere = numerator.project_to_context(_twin(context), moved)
    return elsewhere.project_to_context(context, same)


@cache
def _twin(context: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(tuple(f"y{j}" for j in range(context.nvars())), context.ordering())


def _fmpq(value: Rational) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _occurring(numerator: fmpq_mpoly, size: int) -> set[int]:
    return {k for k, degree in enumerate(reversed(numerator.degrees()[size:])) if degree > 0}


def _cancelled(
    field: Field, numerator: fmpq_mpoly, denominator: Denominator
) -> tuple[fmpq_mpoly, Denominator]:
    if numerator.is_zero():
        return numerator, ()
    kept: list[int] = []
    for place, power in Counter(denominator).items():
        factor = moved(field.factors[place], numerator.context())
        for left in range(power, 0, -1):
            try:
                numerator /= factor
            except DomainError:
                kept += [place] * left
                break
    return numerator, tuple(kept)


def _horner(
    terms: list[tuple[Exponents, Scalar]], values: Sequence[Polynomial], field: Field
) -> Polynomial:
    """Reduces after each product, where flint's own composition would let the roots pile up."""
    if not terms:
        return rational(field, 0)
    if not terms[0][0]:
        return terms[0][1]
    by_power: dict[int, list[tuple[Exponents, Scalar]]] = {}
    for exponents, value in terms:
        by_power.setdefault(exponents[0], []).append((exponents[1:], value))
    result = rational(field, 0)
    for power in range(max(by_power), -1, -1):
        result = result * values[0] + _horner(by_power.get(power, []), values[1:], field)
    return result
