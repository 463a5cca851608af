"""Division, common factors and irreducible factors over a field with roots in it.

flint knows these over the rationals only, and would take each root for a variable.
"""

from __future__ import annotations

from functools import reduce
from itertools import count

from texham._symbolic.algebra.polynomial import (
    Polynomial,
    generator,
    monomial,
    rational,
    total,
    variables,
    widened,
)


def monic(polynomial: Polynomial) -> Polynomial:
    return polynomial / polynomial.leading()[1] if polynomial else polynomial


def divided(dividend: Polynomial, divisor: Polynomial) -> Polynomial:
    """The quotient of a division that leaves nothing."""
    field, size = dividend.field, max(dividend.size, divisor.size)
    dividend = widened(dividend, size)
    lead, coefficient = widened(divisor, size).leading()
    inverse = coefficient.inverse()
    steps = []
    while dividend:
        exponents, value = dividend.leading()
        step = monomial(field, tuple(a - b for a, b in zip(exponents, lead, strict=True)))
        steps.append(step * (value * inverse))
        dividend -= steps[-1] * divisor
    return total(field, size, steps)


def common_factor(first: Polynomial, second: Polynomial) -> Polynomial:
    """The monic greatest common divisor, by a primitive remainder sequence."""
    field, size = first.field, max(first.size, second.size)
    first, second = widened(first, size), widened(second, size)
    if not first or not second:
        return monic(first + second)
    if not first.roots() and not second.roots():
        return monic(Polynomial(field, size, first.numerator.gcd(second.numerator)))
    if first.is_scalar() or second.is_scalar():
        return widened(rational(field, 1), size)
    main = next(j for j in range(size) if first.degree(j) or second.degree(j))
    content = common_factor(_content(first, main), _content(second, main))
    first, second = _primitive(first, main), _primitive(second, main)
    while second:
        first, second = second, _primitive(_pseudo_remainder(first, second, main), main)
    return monic(first * content)


def squarefree(polynomial: Polynomial) -> Polynomial:
    slopes = (polynomial.derivative(j) for j in range(polynomial.size))
    return monic(divided(polynomial, reduce(common_factor, slopes, polynomial)))


def rational_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Monic factors without repeats, in one variable, as far as they show at little cost."""
    simple = squarefree(polynomial)
    factors = (Polynomial(simple.field, 1, factor) for factor, _ in simple.numerator.factor()[1])
    return [monic(factor) for factor in factors if not factor.is_scalar()]


def irreducible_factors(polynomial: Polynomial, roots: list[int]) -> list[Polynomial]:
    """Of a squarefree polynomial in one variable, over the field with these roots.

    Trager (1976): shift the variable until the norm is squarefree, and factor the norm.
    """
    field = polynomial.field
    if not roots or polynomial.degree(0) == 1:
        return rational_factors(polynomial)
    (unknown,) = variables(field, 1)
    for attempt in count(1):
        shift = total(field, 0, (generator(field, k) * attempt**j for j, k in enumerate(roots, 1)))
        norm = shifted = polynomial.substitute([unknown - shift])
        for root in reversed(roots):
            norm = norm.norm(root)
        parts = [part for part in norm.numerator.factor()[1] if part[0].degrees()[0] > 0]
        if all(power == 1 for _, power in parts):
            break
    if len(parts) == 1:
        return [monic(polynomial)]
    factors = (common_factor(Polynomial(field, 1, part), shifted) for part, _ in parts)
    return [factor.substitute([unknown + shift]) for factor in factors]


def by_power(polynomial: Polynomial, variable: int) -> dict[int, Polynomial]:
    """The coefficients of the powers of one variable."""
    unknown = variables(polynomial.field, polynomial.size)[variable]
    parts = polynomial.split(lambda exponents: exponents[variable])
    return {power: part.quotient(unknown**power) for power, part in parts.items()}


def _content(polynomial: Polynomial, main: int) -> Polynomial:
    return reduce(common_factor, by_power(polynomial, main).values())


def _primitive(polynomial: Polynomial, main: int) -> Polynomial:
    return monic(divided(polynomial, _content(polynomial, main))) if polynomial else polynomial


def _pseudo_remainder(dividend: Polynomial, divisor: Polynomial, main: int) -> Polynomial:
    unknown = variables(divisor.field, divisor.size)[main]
    degree = divisor.degree(main)
    lead = by_power(divisor, main)[degree]
    while (excess := dividend.degree(main) - degree) >= 0:
        top = by_power(dividend, main)[degree + excess]
        dividend = dividend * lead - divisor * top * unknown**excess
    return dividend
