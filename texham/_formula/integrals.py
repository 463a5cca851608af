"""The notations for an integral."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from texham._diagnostics import Span, error
from texham._formula.arithmetic import checked_size, negate
from texham._formula.derivatives import take_d, variable_of
from texham._formula.items import (
    Cursor,
    Gap,
    Item,
    Items,
    has,
    place,
    unbraced,
    written,
)
from texham._formula.spelling import Name, read_name, whole_name
from texham._formula.tree import Constant, Expr, Operator, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser


def read_integral(parser: Parser, cursor: Cursor) -> Expr:
    sign = cursor.take()
    parser.require_operators("an integral", sign.span)
    limits: dict[str, Items] = {}
    while cursor.peek() in ("_", "^") and cursor.peek() not in limits:
        side = cursor.take().text
        limits[side] = cursor.argument()
    if len(limits) == 1:
        raise error("this integral has only one limit", sign.span, "give both, or none")
    found = _integrand(parser, cursor)
    if found is None:
        raise error("this integral names no variable", sign.span, r"end it with `\,dx`")
    integrand, name = found
    span = sign.span.through(cursor.last.span)
    ends = [limits[side] for side in ("_", "^") if limits]
    return _integrated(parser, integrand or [Item("1", span)], name, ends, span)


def _integrand(parser: Parser, cursor: Cursor) -> tuple[Items, Name] | None:
    """Take all up to the differential, which may also come first or stand in a numerator."""
    start = cursor.at
    inner_integrals = 0
    while cursor:
        end = cursor.at
        is_script = cursor.peek(-1) in ("_", "^")
        if not is_script and (name := _take_differential(parser, cursor)):
            if inner_integrals:
                inner_integrals -= 1
                continue
            if end > start:
                return cursor.items[start:end], name
            first = cursor.at
            while cursor and cursor.peek() not in ("+", "-"):
                cursor.take()
            return cursor.since(first), name
        item = cursor.take()
        inner_integrals += item.text == r"\int"
        if item.text == r"\frac" and cursor.peek() == "{" and cursor.peek(1):
            above, below = cursor.take(), cursor.take()
            if take_d(Cursor(below.inside)):
                continue
            numerator = Cursor(above.inside)
            found = _integrand(parser, numerator)
            if found and not numerator and not has(found[0], ("+", "-")):
                if not inner_integrals:
                    rest = Item("{", above.span, inside=found[0] or [Item("1", above.span)])
                    return [*cursor.items[start:end], item, rest, below], found[1]
                inner_integrals -= 1
    return None


def _take_differential(parser: Parser, cursor: Cursor) -> Name | None:
    start = cursor.at
    parser.spend(1)
    d = take_d(cursor, partial=False)
    is_apart = d == "d" and bool(cursor) and cursor.item.gap is Gap.PRINTED
    name = read_name(parser, cursor) if d and not is_apart else None
    if name is None or name.power or cursor.peek() == "^" or name.plain == "d":
        cursor.at = start
        return None
    return name


def integral_of(parser: Parser, pieces: list[Items], span: Span) -> Expr:
    """Of `integrate(f, x)` and `integrate(f, x, a, b)`."""
    parser.require_operators("an integral", span)
    name = whole_name(parser, pieces[1])
    if name is None:
        raise error("this integral names no variable", span, "write `integrate(f, x)`")
    return _integrated(parser, pieces[0], name, pieces[2:], span)


def _integrated(
    parser: Parser, integrand: Items, name: Name, ends: list[Items], span: Span
) -> Expr:
    # Between limits the variable is a dummy, and hides any definition of its name.
    variable = name.symbol if ends else variable_of(parser, name, span)
    for other, value in parser.arguments.items():
        parser.spend(checked_size(value, span) // 10)
        if other != name.plain and name.plain in symbols(value) and ends:
            hint = "give the variable of integration another name"
            raise error(f"`{name.tex}` is also in an argument of this function", name.span, hint)
    inner = replace(parser, arguments={**parser.arguments, name.plain: variable})
    limits = [_end(parser, items) for items in ends]
    return Operator("integral", (inner.expression(integrand), variable, *limits), span=span)


def _end(parser: Parser, items: Items) -> Expr:
    text = written(unbraced(items))
    if text.lstrip("+-") not in (r"\infty", "inf", "oo", "Infinity"):
        return parser.expression(items)
    infinity = Constant("oo", span=place(items))
    return negate(infinity, place(items)) if text[0] == "-" else infinity
