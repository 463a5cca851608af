"""Building the tree. Arithmetic on numbers alone is done at once, and within the limits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from texham import _limits
from texham._diagnostics import Span, TexhamError, error
from texham._formula.evaluate import digits, exact, too_many_digits
from texham._formula.tokens import too_deep
from texham._formula.tree import Expr, Number, Power, Product, Sum, number

_MINUS_ONE = number(-1)


def add(terms: Sequence[Expr], span: Span) -> Expr:
    if len(terms) == 1:
        return terms[0]
    return _folded(Sum(tuple(terms), span=span), operator.add, 0)


def multiply(factors: Sequence[Expr], span: Span) -> Expr:
    if len(factors) == 1:
        return factors[0]
    return _folded(Product(tuple(factors), span=span), operator.mul, 1)


def negate(expr: Expr, span: Span) -> Expr:
    return multiply((_MINUS_ONE, expr), span)


def invert(expr: Expr, span: Span) -> Expr:
    return raise_to(expr, _MINUS_ONE, span)


def divide(above: Expr, below: Expr, span: Span) -> Expr:
    return multiply((above, invert(below, span)), span)


def raise_to(base: Expr, exponent: Expr, span: Span) -> Expr:
    power = Power(base, exponent, span=span)
    if isinstance(exponent, Number):
        if abs(exponent.value) > _limits.EXPONENT:
            raise _too_high(span)
        if isinstance(base, Number) and (value := exact(power)) is not None:
            return Number(value, span=span)
    return power


def whole(expr: Expr) -> int | None:
    is_whole = isinstance(expr, Number) and expr.value.denominator == 1
    return int(expr.value) if isinstance(expr, Number) and is_whole else None


def _folded(expr: Expr, combine: Callable[[Fraction, Fraction], Fraction], start: int) -> Expr:
    values = [child.value for child in expr.children if isinstance(child, Number)]
    if len(values) < len(expr.children):
        return expr
    total = Fraction(start)
    for value in values:
        total = combine(total, value)
        if digits(total) > _limits.NUMBER_DIGITS:
            raise too_many_digits(expr)
    return Number(total, span=expr.span)


def _too_high(span: Span | None) -> TexhamError:
    return error(
        f"this exponent is larger than the limit of {_limits.EXPONENT:,}",
        span,
        "use smaller powers, or other units",
    )


class _Size(NamedTuple):
    nodes: int
    depth: int
    exponent: float
    """The largest product of exponents, one inside the other."""


def checked_size(expr: Expr, span: Span) -> int:
    """The number of nodes, with every definition written out. Raises beyond the limits."""
    # A definition that is used twice is one object, so this is quick however large the count.
    sizes: dict[int, _Size] = {}

    def measure(node: Expr, room: int) -> _Size:
        if not node.children:
            return _Size(1, 1, 1)
        if room == 0:
            raise too_deep(span)
        if id(node) not in sizes:
            nodes, depths, exponents = zip(
                *[measure(child, room - 1) for child in node.children], strict=True
            )
            exponent = max(exponents)
            if isinstance(node, Power) and isinstance(node.exponent, Number):
                exponent *= max(1, float(abs(node.exponent.value)))
            if exponent > _limits.EXPONENT:
                raise _too_high(node.span)
            sizes[id(node)] = _Size(1 + sum(nodes), 1 + max(depths), exponent)
        return sizes[id(node)]

    size = measure(expr, _limits.TREE_DEPTH)
    if size.depth > _limits.TREE_DEPTH:
        raise too_deep(span)
    if size.nodes > _limits.FORMULA_NODES:
        raise error(
            f"written out, this formula has more parts than the limit of {_limits.FORMULA_NODES:,}",
            span,
            "look for definitions in `where` that use each other many times",
        )
    return size.nodes
