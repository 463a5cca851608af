"""Derivatives of expression trees, and Hamilton's equations.

Results share subtrees with their input. Zeros and ones are dropped; nothing else is simplified.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from texham._diagnostics import JobError
from texham._formula.tree import (
    Expr,
    Function,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Symbol,
    number,
    rewrite,
)
from texham._numeric.arrays import children_first
from texham._numeric.system import System

ZERO = number(0)
ONE = number(1)


def derivative(expr: Expr, name: str) -> Expr:
    """The partial derivative. It is `ZERO` if `name` does not occur."""
    found: dict[int, Expr] = {}
    for node in children_first([expr]):
        inner = [found[id(child)] for child in node.children]
        if isinstance(node, Symbol):
            found[id(node)] = ONE if node.name == name else ZERO
        elif all(rate == ZERO for rate in inner):
            found[id(node)] = ZERO
        else:
            found[id(node)] = _chain_rule(node, inner)
    return found[id(expr)]


def vector_field(system: System) -> tuple[Expr, ...]:
    """The right sides of Hamilton's equations, in the order of `system.variables`."""
    velocities = [derivative(system.hamiltonian, name) for name in system.momenta]
    forces = [minus(derivative(system.hamiltonian, name)) for name in system.coordinates]
    return (*velocities, *forces)


def time_derivative(expr: Expr, system: System) -> Expr:
    """The rate of change along the flow."""
    rates = zip(system.variables, vector_field(system), strict=True)
    terms = [times(derivative(expr, name), rate) for name, rate in rates]
    if "t" not in system.variables:
        terms.append(derivative(expr, "t"))
    return plus(terms)


def without_velocities(expr: Expr, system: System) -> Expr:
    """Replace each `\\dot x` by what Hamilton's equations say."""

    def replaced(node: Expr) -> Expr:
        if isinstance(node, Operator) and node.name == "velocity":
            return time_derivative(node.operands[0], system)
        return node

    return rewrite(expr, replaced)


def _chain_rule(node: Expr, inner: list[Expr]) -> Expr:
    """The derivative of a node, given those of its children."""
    match node:
        case Sum():
            return plus(inner)
        case Product(factors=factors):
            return plus(
                times(*factors[:index], rate, *factors[index + 1 :])
                for index, rate in enumerate(inner)
                if rate != ZERO
            )
        case Power(base=base, exponent=exponent):
            lowered = power(base, plus([exponent, number(-1)]))
            by_base = times(exponent, lowered, inner[0])
            return plus([by_base, times(node, _call("log", base), inner[1])])
        case Function(name="atan2", arguments=(y, x)):
            turning = plus([times(x, inner[0]), minus(times(y, inner[1]))])
            return times(turning, power(plus([power(x, 2), power(y, 2)]), -1))
        case Function(name=name, arguments=(argument,)) if name in _OUTER:
            return times(_OUTER[name](argument, node), inner[0])
    raise JobError("this formula holds notation that cannot be differentiated numerically")


def plus(terms: Iterable[Expr]) -> Expr:
    terms = list(terms)
    constant = sum((term.value for term in terms if isinstance(term, Number)), Fraction(0))
    rest = [term for term in terms if not isinstance(term, Number)]
    if constant or not rest:
        rest.append(Number(constant))
    return rest[0] if len(rest) == 1 else Sum(tuple(rest))


def times(*factors: Expr) -> Expr:
    constant = math.prod(factor.value for factor in factors if isinstance(factor, Number))
    rest = [factor for factor in factors if not isinstance(factor, Number)]
    if constant == 0:
        return ZERO
    if constant != 1 or not rest:
        rest.insert(0, number(constant))
    return rest[0] if len(rest) == 1 else Product(tuple(rest))


def power(base: Expr, exponent: Expr | Fraction | int) -> Expr:
    if not isinstance(exponent, Expr):
        exponent = number(exponent)
    if exponent == ZERO:
        return ONE
    return base if exponent == ONE else Power(base, exponent)


def minus(expr: Expr) -> Expr:
    return times(number(-1), expr)


def _call(name: str, argument: Expr) -> Expr:
    return Function(name, (argument,))


def _one_plus_square(expr: Expr) -> Expr:
    return plus([ONE, power(expr, 2)])


def _one_minus_square(expr: Expr) -> Expr:
    return plus([ONE, minus(power(expr, 2))])


def _inverse_root(expr: Expr) -> Expr:
    return power(expr, Fraction(-1, 2))


# The derivative of each function, from its argument u and its own value f.
_OUTER: dict[str, Callable[[Expr, Expr], Expr]] = {
    "sin": lambda u, f: _call("cos", u),
    "cos": lambda u, f: minus(_call("sin", u)),
    "tan": lambda u, f: _one_plus_square(f),
    "cot": lambda u, f: minus(_one_plus_square(f)),
    "sec": lambda u, f: times(f, _call("tan", u)),
    "csc": lambda u, f: minus(times(f, _call("cot", u))),
    "asin": lambda u, f: _inverse_root(_one_minus_square(u)),
    "acos": lambda u, f: minus(_inverse_root(_one_minus_square(u))),
    "atan": lambda u, f: power(_one_plus_square(u), -1),
    "sinh": lambda u, f: _call("cosh", u),
    "cosh": lambda u, f: _call("sinh", u),
    "tanh": lambda u, f: power(_call("sech", u), 2),
    "coth": lambda u, f: minus(power(_call("csch", u), 2)),
    "sech": lambda u, f: minus(times(f, _call("tanh", u))),
    "csch": lambda u, f: minus(times(f, _call("coth", u))),
    "asinh": lambda u, f: _inverse_root(_one_plus_square(u)),
    "acosh": lambda u, f: _inverse_root(minus(_one_minus_square(u))),
    "atanh": lambda u, f: power(_one_minus_square(u), -1),
    "exp": lambda u, f: f,
    "log": lambda u, f: power(u, -1),
    "Abs": lambda u, f: _call("sign", u),
    "sign": lambda u, f: ZERO,
}
