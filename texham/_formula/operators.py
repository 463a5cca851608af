"""The notation of `\\hamformula`: brackets, averages, S, derivatives and integrals."""

from __future__ import annotations

from typing import TYPE_CHECKING

from texham._diagnostics import error
from texham._formula.derivatives import read_leibniz, read_partial, read_physics_derivative
from texham._formula.integrals import read_integral
from texham._formula.items import (
    Cursor,
    place,
    split,
    written,
)
from texham._formula.tree import Expr, Operator

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_OPERATOR_S = (r"\mathcal{S}", r"\mathcal S", r"{\mathcal{S}}", r"{\mathcal S}", r"\mathscr{S}")


def read_operator(parser: Parser, cursor: Cursor) -> Expr | None:
    """The operator that starts here, if one does; otherwise the cursor stays."""
    start = cursor.at
    reading = _READINGS.get(cursor.peek())
    value = reading(parser, cursor) if reading else None
    if value is None:
        cursor.at = start
    return value


def _bracket(parser: Parser, cursor: Cursor) -> Expr | None:
    item = cursor.take()
    pieces = split(item.inside) if item.text == r"\{" else [cursor.argument(), cursor.argument()]
    if len(pieces) == 1:
        return None
    span = item.span.through(cursor.last.span)
    parser.require_operators("a Poisson bracket", span)
    if len(pieces) != 2 or not all(pieces):
        raise error("a Poisson bracket holds two formulas", span, r"write `\{A, B\}`")
    return Operator("bracket", tuple(map(parser.expression, pieces)), span=span)


def _average(parser: Parser, cursor: Cursor) -> Expr:
    item = cursor.take()
    parser.require_operators("an average", item.span)
    return Operator("average", (parser.bracketed(item),), span=item.span)


def _operator_s(parser: Parser, cursor: Cursor) -> Expr | None:
    start = cursor.at
    cursor.at += 1 if cursor.peek() == "{" else 2
    if cursor.peek() not in ("(", "[") or written(cursor.since(start)) not in _OPERATOR_S:
        return None
    if parser.knows("Scal") or not parser.progress.allows_operators:
        return None
    operand = parser.bracketed(cursor.take())
    return Operator("S", (operand,), span=place(cursor.since(start)))


_READINGS = {
    r"\{": _bracket,
    r"\pb": _bracket,
    r"\poissonbracket": _bracket,
    r"\langle": _average,
    r"\mathcal": _operator_s,
    r"\mathscr": _operator_s,
    "{": _operator_s,
    r"\frac": read_leibniz,
    r"\partial": read_partial,
    r"\pdv": read_physics_derivative,
    r"\dv": read_physics_derivative,
    r"\int": read_integral,
}
