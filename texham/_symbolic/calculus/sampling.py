"""Numbers that test a closed form. The points are fixed, so a job stays a pure function."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from random import Random
from typing import Any

import mpmath
import sympy

from texham._formula.vocabulary import MPMATH_NAMES

Point = Mapping[sympy.Symbol, Any]

_DIGITS = 50
_LARGEST_RELATION = 10_000


def arithmetic(digits: int) -> Any:
    """A context of our own, since mpmath's is shared between threads."""
    context = mpmath.mp.clone()
    context.dps = digits
    return context


def points(symbols: Iterable[sympy.Symbol], count: int) -> Iterator[Point]:
    """Exact values between 1/8 and 8 in size, with whatever signs the symbols may have."""
    symbols = list(symbols)
    for index in range(count):
        point = {}
        for symbol in symbols:
            chance = Random(f"{symbol.name} {index}")
            size = Fraction(chance.getrandbits(256) | 1 << 256, 1 << 256)
            size *= Fraction(2) ** chance.randint(-3, min(2, index - 1))
            may_be_negative = index > 0 and not symbol.is_nonnegative
            point[symbol] = -size if may_be_negative and chance.random() < 0.5 else size
        yield point


def value_at(expr: sympy.Expr, point: Point, context: Any) -> Any:
    """Complex where the expression is, and not a number at a pole."""
    known = {symbol: context.convert(value) for symbol, value in point.items()}
    try:
        return _value(expr, known, context)
    except (ArithmeticError, ValueError, TypeError, mpmath.libmp.NoConvergence):
        return context.nan


def _value(expr: Any, known: dict[Any, Any], context: Any) -> Any:
    if expr in known:
        return known[expr]
    parts = [_value(part, known, context) for part in expr.args]
    name = type(expr).__name__
    if expr.is_Rational:
        value = context.mpf(expr.p) / expr.q
    elif expr in (sympy.oo, -sympy.oo):
        value = context.mpf(float(expr))
    elif expr.is_Add:
        value = context.fsum(parts)
    elif expr.is_Mul:
        value = context.fprod(parts)
    elif expr.is_Pow:
        value = context.power(*parts)
    elif function := getattr(context, MPMATH_NAMES.get(name, name), None):
        value = function(*parts)
    else:
        digits = context.dps
        number = expr.func(*(sympy.Float(part, digits) for part in parts)) if parts else expr
        value = context.convert(number.evalf(digits))
    known[expr] = value
    return value


def is_real(value: Any, context: Any) -> bool:
    return bool(context.isfinite(value) and abs(value.imag) <= abs(value) * context.eps**0.5)


def vanishes(expr: sympy.Expr) -> bool:
    """Whether it is zero at every point tried.

    What is left of a zero is rounding, which a higher precision changes. So no scale is needed,
    and a coefficient of 1e-60 is not mistaken for none.
    """
    if expr.is_Rational:
        return bool(expr == 0)
    coarse = _arithmetic_for([expr])
    fine = arithmetic(2 * coarse.dps)
    conclusive = False
    for point in points(expr.free_symbols, 6):
        value = value_at(expr, point, fine)
        if fine.isfinite(value):
            if value and abs(value - value_at(expr, point, coarse)) < abs(value) / 1000:
                return False
            conclusive = True
    return conclusive


def signs(expr: sympy.Expr) -> set[int]:
    """The signs that it is seen to take."""
    if expr.is_positive or expr.is_negative:
        return {1 if expr.is_positive else -1}
    context = _arithmetic_for([expr])
    values = (value_at(expr, point, context) for point in points(expr.free_symbols, 40))
    return {int(context.sign(value.real)) for value in values if is_real(value, context)}


def integer_relation(exprs: list[sympy.Expr]) -> list[int] | None:
    """Whole numbers, not all zero, that combine the expressions to zero."""
    if len(exprs) < 2:
        return None
    if len(exprs) == 2 and (ratio := sympy.cancel(exprs[0] / exprs[1])).is_Rational:
        return [ratio.q, -ratio.p]
    context = _arithmetic_for(exprs)
    for point in points(sympy.Tuple(*exprs).free_symbols, 40):
        values = [value_at(expr, point, context) for expr in exprs]
        if all(is_real(value, context) and value for value in values):
            scaled = [value.real / abs(values[0]) for value in values]
            found = context.pslq(scaled, maxcoeff=_LARGEST_RELATION, maxsteps=10_000)
            combined = sympy.Add(*(n * expr for n, expr in zip(found or (), exprs, strict=False)))
            return found if found and vanishes(combined) else None
    return None


def _arithmetic_for(exprs: list[sympy.Expr]) -> Any:
    """With digits enough that no small number is lost beside a large one."""
    numbers = sympy.Tuple(*exprs).atoms(sympy.Rational)
    bits = max((max(abs(number.p), number.q).bit_length() for number in numbers), default=0)
    return arithmetic(_DIGITS + bits)
