"""The expression tree. Both engines start from it, and exact results come back in it.

Nodes are immutable and compare by meaning: places and spellings are not compared.
`a - b` is `a + (-1) b`, `a / b` is `a b^(-1)`, and a root is a fractional power.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from texham._diagnostics import Span

# What the parser reads and both engines handle, by sympy's names. A closed form found by
# `\hamformula` may hold other functions, such as `besselj`.
FUNCTIONS = frozenset(
    {"sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan", "atan2"}
    | {"sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"}
    | {"exp", "log", "Abs", "sign"}
)


@dataclass(frozen=True, slots=True)
class Expr:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def children(self) -> tuple[Expr, ...]:
        return ()

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return self


@dataclass(frozen=True, slots=True)
class Number(Expr):
    value: Fraction


@dataclass(frozen=True, slots=True)
class Constant(Expr):
    """π, or the infinity that an integral may have as a limit. Euler's number is `exp(1)`."""

    name: Literal["pi", "oo"]


@dataclass(frozen=True, slots=True)
class Symbol(Expr):
    """`name` is the plain name (`p_theta_1`), and `tex` the author's spelling, if known."""

    name: str
    tex: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Sum(Expr):
    terms: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.terms

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, terms=children)


@dataclass(frozen=True, slots=True)
class Product(Expr):
    factors: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.factors

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, factors=children)


@dataclass(frozen=True, slots=True)
class Power(Expr):
    base: Expr
    exponent: Expr

    @property
    def children(self) -> tuple[Expr, ...]:
        return (self.base, self.exponent)

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, base=children[0], exponent=children[1])


@dataclass(frozen=True, slots=True)
class Function(Expr):
    name: str
    arguments: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.arguments

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, arguments=children)


@dataclass(frozen=True, slots=True)
class Operator(Expr):
    """Notation that takes more than arithmetic to evaluate.

    bracket (A, B); average (g); S (g); derivative (A, x); integral (f, x) or (f, x, a, b);
    velocity (x), which is the `\\dot x` of a side condition.
    """

    name: Literal["bracket", "average", "S", "derivative", "integral", "velocity"]
    operands: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.operands

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, operands=children)


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def negative(expr: Expr) -> Expr:
    return Product((number(-1), expr), span=expr.span)


def difference(left: Expr, right: Expr) -> Expr:
    return left if right == number(0) else Sum((left, negative(right)), span=left.span)


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, in reading order."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(node.children))


def symbols(*exprs: Expr) -> dict[str, Symbol]:
    """The first occurrence of each symbol, by plain name, in reading order."""
    found: dict[str, Symbol] = {}
    for expr in exprs:
        for node in walk(expr):
            if isinstance(node, Symbol):
                found.setdefault(node.name, node)
    return found


def rewrite(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Apply `rule` to every node, children first."""
    if children := expr.children:
        expr = expr.with_children(tuple(rewrite(child, rule) for child in children))
    return rule(expr)


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    def value_of(node: Expr) -> Expr:
        return values.get(node.name, node) if isinstance(node, Symbol) else node

    return rewrite(expr, value_of) if values else expr
