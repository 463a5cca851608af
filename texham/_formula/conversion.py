"""Between our tree and sympy's, node by node: no text is ever evaluated."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from texham import _limits
from texham._diagnostics import error
from texham._formula.tree import (
    Constant,
    Expr,
    Function,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Symbol,
    negative,
    number,
)


def to_sympy(expr: Expr, symbols: Mapping[str, sympy.Symbol] | None = None) -> sympy.Expr:
    """A name missing from `symbols` becomes a symbol without assumptions.

    Derivatives and integrals stay unevaluated. The other operators need a Hamiltonian, and
    become undefined functions of the same name.
    """
    operands = [to_sympy(child, symbols) for child in expr.children]
    match expr:
        case Number(value=value):
            return sympy.Rational(value.numerator, value.denominator)
        case Constant(name=constant):
            return sympy.pi if constant == "pi" else sympy.oo
        case Symbol(name=name):
            return symbols[name] if symbols and name in symbols else sympy.Symbol(name)
        case Sum():
            return sympy.Add(*operands)
        case Product():
            return sympy.Mul(*operands)
        case Power():
            return sympy.Pow(*operands)
        case Operator(name="derivative"):
            return sympy.Derivative(*operands)
        case Operator(name="integral"):
            return sympy.Integral(operands[0], tuple(operands[1:]))
    assert isinstance(expr, Function | Operator)
    function = getattr(sympy.functions, expr.name, None)
    if not isinstance(function, sympy.FunctionClass):
        function = sympy.Function(expr.name)
    return function(*operands)


def from_sympy(expr: sympy.Expr) -> Expr:
    """Terms and factors come in sympy's printing order. A float is the decimal that it prints."""
    return _node(expr, _limits.TREE_DEPTH)


def _node(expr: Any, room: int) -> Expr:
    if room == 0:
        raise error(
            f"this expression is nested deeper than the limit of {_limits.TREE_DEPTH} levels",
            None,
            "expand or simplify it",
        )

    def converted(parts: Any) -> tuple[Expr, ...]:
        return tuple([_node(part, room - 1) for part in parts])

    if getattr(expr, "is_Atom", False) and (atom := _atom(expr)) is not None:
        return atom
    if isinstance(expr, sympy.Add):
        return Sum(converted(expr.as_ordered_terms()))
    if isinstance(expr, sympy.Mul):
        return Product(converted(sorted(expr.args, key=lambda factor: factor.sort_key())))
    if isinstance(expr, sympy.Pow):
        return Power(*converted(expr.args))
    if isinstance(expr, sympy.Function) and all(isinstance(a, sympy.Expr) for a in expr.args):
        return Function(type(expr).__name__, converted(expr.args))
    raise error(
        f"`{expr}` is not a real formula that texham can work with",
        None,
        "use real numbers, symbols, arithmetic and elementary functions",
    )


def _atom(expr: Any) -> Expr | None:
    if expr.is_Symbol:
        return Symbol(expr.name)
    if expr.is_Rational:
        return number(Fraction(int(expr.p), int(expr.q)))
    if expr.is_Float:
        is_double = sympy.Float(float(expr)) == expr
        return number(Fraction(repr(float(expr)) if is_double else str(expr)))
    constants: dict[Any, Expr] = {
        sympy.pi: Constant("pi"),
        sympy.E: Function("exp", (number(1),)),
        sympy.oo: Constant("oo"),
        -sympy.oo: negative(Constant("oo")),
    }
    return constants.get(expr)
