"""The notations for a derivative."""

from __future__ import annotations

from typing import TYPE_CHECKING

from texham import _limits
from texham._diagnostics import Span, error
from texham._formula.arithmetic import checked_size, whole
from texham._formula.items import (
    Cursor,
    Items,
    ambiguous,
    has,
    place,
    shown,
    written,
)
from texham._formula.spelling import Name, read_name, whole_name
from texham._formula.tree import Expr, Operator, Symbol, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_UPRIGHT_D = (r"\mathrm{d}", r"{\mathrm{d}}", r"\text{d}")


def take_d(cursor: Cursor, partial: bool = True) -> str:
    """Take a `\\partial`, or a d in any font."""
    for length in (1, 2):
        text = written(cursor.items[cursor.at : cursor.at + length])
        if text == "d" or text in _UPRIGHT_D or (partial and text == r"\partial"):
            cursor.at += length
            return text
    return ""


def variable_of(parser: Parser, name: Name | None, span: Span) -> Symbol:
    if name is None:
        raise error("a derivative is taken with respect to a name", span, "write one variable")
    bound = parser.arguments.get(name.plain)
    is_itself = isinstance(bound, Symbol) and bound.name == name.plain
    if not is_itself and (bound is not None or parser.definitions.find(name)):
        raise error(
            f"`{name.tex}` has a value here, so nothing varies with it",
            name.span,
            "remove it from `where`, or differentiate with respect to a variable",
        )
    return name.symbol


def _order(parser: Parser, items: Items) -> int:
    order = whole(parser.expression(items)) if items else 1
    if order is None or not 0 < order <= _limits.NESTING:
        message = f"the order of a derivative is a whole number from 1 to {_limits.NESTING}"
        raise error(message, place(items), "write it as a number")
    return order


def _power(cursor: Cursor) -> Items:
    return cursor.argument() if cursor.accept("^") else ()


def _differentials(parser: Parser, cursor: Cursor) -> list[tuple[Name, Items]]:
    """Of `\\partial x^2\\,\\partial y`: each variable with its order."""
    found: list[tuple[Name, Items]] = []
    while True:
        start = cursor.at
        name = read_name(parser, cursor) if take_d(cursor) else None
        if name is None:
            cursor.at = start
            return found
        found.append((name, name.power or _power(cursor)))


def read_leibniz(parser: Parser, cursor: Cursor) -> Expr | None:
    """`\\frac{\\partial A}{\\partial x}` and `\\frac{d}{dx} A`."""
    start = cursor.at
    cursor.take()
    above, below = Cursor(cursor.argument()), Cursor(cursor.argument())
    d = take_d(above)
    if not d or (d == "d" and parser.knows("d")):
        return None
    order = _power(above)
    differentials = _differentials(parser, below)
    if below or not differentials:
        return None
    rest = above.items[above.at :]
    span = place(cursor.since(start))
    parser.require_operators("a derivative", span)
    operand = parser.expression(rest) if rest else _operand(parser, cursor, start)
    if has(rest, ("+", "-")):
        raise error("it is not clear what is differentiated", span, "put it in brackets")
    return _derivative(parser, operand, d, order, differentials, span)


def read_partial(parser: Parser, cursor: Cursor) -> Expr:
    """`\\partial_x A` and `\\partial A/\\partial x`."""
    start = cursor.at
    sign = cursor.take()
    parser.require_operators("a derivative", sign.span)
    order = _power(cursor)
    if cursor.accept("_"):
        name = whole_name(parser, cursor.argument())
        order = order or _power(cursor)
        variable_of(parser, name, place(cursor.since(start)))
        differentials = [(name, order)] if name else []
        operand = _operand(parser, cursor, start)
    else:
        operand = parser.factor(cursor)
        differentials = _differentials(parser, cursor) if cursor.accept("/") else []
        if not differentials:
            hint = r"write `\frac{\partial A}{\partial x}` or `\partial_x A`"
            raise error("this derivative names no variable", sign.span, hint)
    span = place(cursor.since(start))
    return _derivative(parser, operand, sign.text, order, differentials, span)


def read_physics_derivative(parser: Parser, cursor: Cursor) -> Expr:
    """`\\pdv[2]{A}{x}`, `\\pdv{A}{x}{y}` and `\\dv{x}`, of the physics package."""
    start = cursor.at
    command = cursor.take()
    parser.require_operators("a derivative", command.span)
    order = cursor.take().inside if cursor.peek() == "[" else ()
    groups = [cursor.argument()]
    while cursor.peek() == "{" and len(groups) < (3 if command.text == r"\pdv" else 2):
        groups.append(cursor.argument())
    value = parser.expression(groups.pop(0)) if groups[1:] else _operand(parser, cursor, start)
    span = place(cursor.since(start))
    for group in groups:
        name = whole_name(parser, group)
        variable_of(parser, name, span)
        d = "d" if command.text == r"\dv" else r"\partial"
        value = _derivative(parser, value, d, order, [(name, order)] if name else [], span)
    return value


def _operand(parser: Parser, cursor: Cursor, start: int) -> Expr:
    """What a derivative in front acts on: one factor."""
    first = cursor.at
    operand = parser.factor(cursor)
    end = cursor.at
    if (cursor.at_factor and cursor.peek() != r"\partial") or cursor.peek() in ("*", "/"):
        cursor.at = first
        parser.term(cursor)
        front, one = shown(cursor.items[start:first]), shown(cursor.items[first:end])
        whole_term = f"{front}({shown(cursor.since(first))})"
        raise ambiguous(
            cursor.since(start), whole_term, f"({front} {one}){shown(cursor.since(end))}"
        )
    return operand


def _derivative(
    parser: Parser,
    operand: Expr,
    d: str,
    order: Items,
    differentials: list[tuple[Name, Items]],
    span: Span,
) -> Expr:
    if sum(_order(parser, power) for _, power in differentials) != _order(parser, order):
        raise error("the orders above and below differ", span, "make them agree")
    for name, power in reversed(differentials):
        variable = variable_of(parser, name, span)
        if d != r"\partial" and variable.name == "t":
            parser.spend(checked_size(operand, span) // 10)
            if "t" not in symbols(operand) or "H" in symbols(operand):
                hint = r"along the flow write `\{A, H\}`; otherwise `\partial A/\partial t`"
                raise error("this may be a derivative along the flow", span, hint)
        for _ in range(_order(parser, power)):
            operand = Operator("derivative", (operand, variable), span=span)
    return operand


def derivative_of(parser: Parser, pieces: list[Items], span: Span) -> Expr:
    """Of `diff(f, x)`, `diff(f, x, 2)` and `diff(f, x, y)`."""
    parser.require_operators("a derivative", span)
    value = parser.expression(pieces[0])
    variables = pieces[1:]
    if variables[-1][0].text.isdecimal() and len(variables) == 2:
        variables = variables[:1] * _order(parser, variables[1])
    for items in variables:
        variable = variable_of(parser, whole_name(parser, items), span)
        value = Operator("derivative", (value, variable), span=span)
    return value
