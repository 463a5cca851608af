"""A tree seen as a printer needs it: a sum of signed fractions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from texham._formula.tree import Expr, Number, Power, Product, Sum, Symbol, number, walk

ONE = number(1)


@dataclass(frozen=True)
class Term:
    """`coefficient` times the factors `above`, over those `below`."""

    coefficient: Fraction
    above: tuple[Expr, ...] = ()
    below: tuple[Expr, ...] = ()

    def tree(self) -> Expr:
        inverses = (Power(factor, number(-1)) for factor in self.below)
        return Product((Number(self.coefficient), *self.above, *inverses))


def terms_of(expr: Expr) -> list[Term]:
    """The terms that are not zero, in their order."""
    if isinstance(expr, Sum):
        return [term for part in expr.terms for term in terms_of(part)]
    term = _term(expr)
    if term.coefficient == 1 and len(term.above) == 1 and not term.below:
        return terms_of(term.above[0]) if isinstance(term.above[0], Sum) else [term]
    return [term] if term.coefficient else []


def base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    return (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, ONE)


def raised(base: Expr, exponent: int | Fraction) -> Expr:
    return base if exponent == 1 else Power(base, number(exponent))


def holds_sum(expr: Expr) -> bool:
    return any(isinstance(node, Sum) and len(node.terms) > 1 for node in walk(expr))


def is_constant(expr: Expr) -> bool:
    return not any(isinstance(node, Symbol) for node in walk(expr))


def _term(expr: Expr) -> Term:
    coefficient = Fraction(1)
    above: list[Expr] = []
    below: list[Expr] = []
    for factor, inverted in _factors(expr, inverted=False):
        if isinstance(factor, Number) and (factor.value or not inverted):
            coefficient *= 1 / factor.value if inverted else factor.value
        else:
            (below if inverted else above).append(factor)
    return Term(coefficient, tuple(above), tuple(below))


def _factors(expr: Expr, inverted: bool) -> Iterator[tuple[Expr, bool]]:
    match expr:
        case Product(factors):
            for factor in factors:
                yield from _factors(factor, inverted)
        case Sum(terms) if len(terms) <= 1:
            yield from _factors(terms[0] if terms else number(0), inverted)
        case Power(base, Number(exponent)) if abs(exponent) == 1:
            yield from _factors(base, inverted != (exponent < 0))
        case Power(base, Number(exponent)) if exponent < 0:
            yield raised(base, -exponent), not inverted
        case _:
            yield expr, inverted
