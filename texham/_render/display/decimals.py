"""Decimals in place of exact numbers, correctly rounded to so many significant digits."""

from __future__ import annotations

import decimal
from fractions import Fraction
from typing import Any

from texham._diagnostics import JobError
from texham._formula.tree import Constant, Expr, Function, Number, Power, Product, Sum, walk
from texham._formula.vocabulary import MPMATH_NAMES
from texham._render.display.terms import Term, is_constant, terms_of

_GUARD_DIGITS = 20
_DOUBLINGS = 6
_LEAST_FIXED_EXPONENT = -4
_LONGEST_PLAIN_INTEGER = 6


def decimal_tex(value: Fraction, digits: int, round_up: bool = False) -> str:
    """Halves round away from zero. Only a rounded number keeps its trailing zeros."""
    rounding = decimal.ROUND_CEILING if round_up else decimal.ROUND_HALF_UP
    context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
    rounded = context.divide(value.numerator, value.denominator)
    if rounded == value:
        rounded = context.normalize(rounded)
    exponent = rounded.adjusted()
    if _LEAST_FIXED_EXPONENT <= exponent < max(digits, _LONGEST_PLAIN_INTEGER):
        return f"{rounded:f}"
    mantissa = f"{context.scaleb(rounded, -exponent):f}"
    power = f"10^{{{exponent}}}"
    return power if mantissa == "1" else f"{mantissa}\\times{power}"


def coefficient_tex(value: Fraction, digits: int) -> str:
    """As `decimal_tex`, but a short integer stays exact."""
    if value.denominator == 1 and abs(value) < 10**_LONGEST_PLAIN_INTEGER:
        return str(value)
    return decimal_tex(value, digits)


def with_constants_evaluated(expr: Expr, digits: int) -> Expr:
    """Make each term's roots, π and the like into one number, with digits to spare."""
    like_terms: dict[Term, list[Expr]] = {}
    for term in terms_of(expr):
        above, constants_above = _variable_and_constant(term.above, digits)
        below, constants_below = _variable_and_constant(term.below, digits)
        constant = Term(term.coefficient, constants_above, constants_below)
        like_terms.setdefault(Term(Fraction(1), above, below), []).append(constant.tree())
    return Sum(
        tuple(
            Product((Number(_value(Sum(tuple(constants)), digits)), term.tree()))
            for term, constants in like_terms.items()
        )
    )


def _variable_and_constant(
    factors: tuple[Expr, ...], digits: int
) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    constant = tuple(f for f in factors if is_constant(f) and Constant("oo") not in walk(f))
    return tuple(_evaluated_inside(f, digits) for f in factors if f not in constant), constant


def _evaluated_inside(factor: Expr, digits: int) -> Expr:
    match factor:
        case Sum():
            return with_constants_evaluated(factor, digits)
        case Power(base, Number() as exponent):
            return Power(_evaluated_inside(base, digits), exponent)
    return factor.with_children(
        tuple(with_constants_evaluated(child, digits) for child in factor.children)
    )


def _value(constant: Expr, digits: int) -> Fraction:
    terms = terms_of(constant)
    if not any(term.above or term.below for term in terms):
        return sum((term.coefficient for term in terms), Fraction(0))

    import mpmath

    # Radicals may cancel, so the precision rises until two evaluations agree.
    wanted = digits + _GUARD_DIGITS
    context = mpmath.mp.clone()
    previous = None
    for doubling in range(_DOUBLINGS):
        context.dps = 2 * wanted << doubling
        value = context.re(_evaluate(constant, context))
        if previous and abs(value - previous) <= abs(value) / 10**wanted:
            return Fraction(context.nstr(value, wanted))
        previous = value
    return Fraction(0)


def _evaluate(expr: Expr, context: Any) -> Any:
    parts = [_evaluate(child, context) for child in expr.children]
    match expr:
        case Number(value):
            return context.mpf(value.numerator) / value.denominator
        case Constant("pi"):
            return +context.pi
        case Sum():
            return context.fsum(parts)
        case Product():
            return context.fprod(parts)
        case Power():
            return context.power(*parts)
        case Function(name) if hasattr(context, MPMATH_NAMES.get(name, name)):
            return getattr(context, MPMATH_NAMES.get(name, name))(*parts)
    raise JobError(
        "the result holds a constant that texham cannot turn into a decimal",
        "leave out `digits` to print it exactly",
        "digits",
    )
