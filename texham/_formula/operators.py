"""The notation of `\\hamformula`: brackets, averages, S, derivatives and integrals."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from texham import _limits
from texham._diagnostics import Span, error
from texham._formula.arithmetic import checked_size, negate, whole
from texham._formula.items import (
    Cursor,
    Gap,
    Item,
    Items,
    ambiguous,
    has,
    place,
    shown,
    split,
    unbraced,
    written,
)
from texham._formula.spelling import Name, read_name, whole_name
from texham._formula.tree import Constant, Expr, Operator, Symbol, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_UPRIGHT_D = (r"\mathrm{d}", r"{\mathrm{d}}", r"\text{d}")
_OPERATOR_S = (r"\mathcal{S}", r"\mathcal S", r"{\mathcal{S}}", r"{\mathcal S}", r"\mathscr{S}")


def read_operator(parser: Parser, cursor: Cursor) -> Expr | None:
    """The operator that starts here, if one does; otherwise the cursor stays."""
    start = cursor.at
    reading = _READINGS.get(cursor.peek())
    value = reading(parser, cursor) if reading else None
    if value is None:
        cursor.at = start
    return value


def _require_allowed(parser: Parser, what: str, span: Span) -> None:
    if not parser.progress.allows_operators:
        hint = r"write its value here; `f` of \hamformula and \hamplot evaluates it"
        raise error(f"{what} cannot stand in this formula", span, hint)


def _bracket(parser: Parser, cursor: Cursor) -> Expr | None:
    item = cursor.take()
    pieces = split(item.inside) if item.text == r"\{" else [cursor.argument(), cursor.argument()]
    if len(pieces) == 1:
        return None
    span = item.span.through(cursor.last.span)
    _require_allowed(parser, "a Poisson bracket", span)
    if len(pieces) != 2 or not all(pieces):
        raise error("a Poisson bracket holds two formulas", span, r"write `\{A, B\}`")
    return Operator("bracket", tuple(map(parser.expression, pieces)), span=span)


def _average(parser: Parser, cursor: Cursor) -> Expr:
    item = cursor.take()
    _require_allowed(parser, "an average", item.span)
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


def _take_d(cursor: Cursor, partial: bool = True) -> str:
    """Take a `\\partial`, or a d in any font."""
    for length in (1, 2):
        text = written(cursor.items[cursor.at : cursor.at + length])
        if text == "d" or text in _UPRIGHT_D or (partial and text == r"\partial"):
            cursor.at += length
            return text
    return ""


def _variable(parser: Parser, name: Name | None, span: Span) -> Symbol:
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
        name = read_name(parser, cursor) if _take_d(cursor) else None
        if name is None:
            cursor.at = start
            return found
        found.append((name, name.power or _power(cursor)))


def _leibniz(parser: Parser, cursor: Cursor) -> Expr | None:
    """`\\frac{\\partial A}{\\partial x}` and `\\frac{d}{dx} A`."""
    start = cursor.at
    cursor.take()
    above, below = Cursor(cursor.argument()), Cursor(cursor.argument())
    d = _take_d(above)
    if not d or (d == "d" and parser.knows("d")):
        return None
    order = _power(above)
    differentials = _differentials(parser, below)
    if below or not differentials:
        return None
    rest = above.items[above.at :]
    span = place(cursor.since(start))
    _require_allowed(parser, "a derivative", span)
    operand = parser.expression(rest) if rest else _operand(parser, cursor, start)
    if has(rest, ("+", "-")):
        raise error("it is not clear what is differentiated", span, "put it in brackets")
    return _derivative(parser, operand, d, order, differentials, span)


def _partial(parser: Parser, cursor: Cursor) -> Expr:
    """`\\partial_x A` and `\\partial A/\\partial x`."""
    start = cursor.at
    sign = cursor.take()
    _require_allowed(parser, "a derivative", sign.span)
    order = _power(cursor)
    if cursor.accept("_"):
        name = whole_name(parser, cursor.argument())
        order = order or _power(cursor)
        _variable(parser, name, place(cursor.since(start)))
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


def _physics_derivative(parser: Parser, cursor: Cursor) -> Expr:
    """`\\pdv[2]{A}{x}`, `\\pdv{A}{x}{y}` and `\\dv{x}`, of the physics package."""
    start = cursor.at
    command = cursor.take()
    _require_allowed(parser, "a derivative", command.span)
    order = cursor.take().inside if cursor.peek() == "[" else ()
    groups = [cursor.argument()]
    while cursor.peek() == "{" and len(groups) < (3 if command.text == r"\pdv" else 2):
        groups.append(cursor.argument())
    value = parser.expression(groups.pop(0)) if groups[1:] else _operand(parser, cursor, start)
    span = place(cursor.since(start))
    for group in groups:
        name = whole_name(parser, group)
        _variable(parser, name, span)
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
        variable = _variable(parser, name, span)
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
    _require_allowed(parser, "a derivative", span)
    value = parser.expression(pieces[0])
    variables = pieces[1:]
    if variables[-1][0].text.isdecimal() and len(variables) == 2:
        variables = variables[:1] * _order(parser, variables[1])
    for items in variables:
        variable = _variable(parser, whole_name(parser, items), span)
        value = Operator("derivative", (value, variable), span=span)
    return value


def _integral(parser: Parser, cursor: Cursor) -> Expr:
    sign = cursor.take()
    _require_allowed(parser, "an integral", sign.span)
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
            if _take_d(Cursor(below.inside)):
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
    d = _take_d(cursor, partial=False)
    is_apart = d == "d" and bool(cursor) and cursor.item.gap is Gap.PRINTED
    name = read_name(parser, cursor) if d and not is_apart else None
    if name is None or name.power or cursor.peek() == "^" or name.plain == "d":
        cursor.at = start
        return None
    return name


def integral_of(parser: Parser, pieces: list[Items], span: Span) -> Expr:
    """Of `integrate(f, x)` and `integrate(f, x, a, b)`."""
    _require_allowed(parser, "an integral", span)
    name = whole_name(parser, pieces[1])
    if name is None:
        raise error("this integral names no variable", span, "write `integrate(f, x)`")
    return _integrated(parser, pieces[0], name, pieces[2:], span)


def _integrated(
    parser: Parser, integrand: Items, name: Name, ends: list[Items], span: Span
) -> Expr:
    # Between limits the variable is a dummy, and hides any definition of its name.
    variable = name.symbol if ends else _variable(parser, name, span)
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


_READINGS = {
    r"\{": _bracket,
    r"\pb": _bracket,
    r"\poissonbracket": _bracket,
    r"\langle": _average,
    r"\mathcal": _operator_s,
    r"\mathscr": _operator_s,
    "{": _operator_s,
    r"\frac": _leibniz,
    r"\partial": _partial,
    r"\pdv": _physics_derivative,
    r"\dv": _physics_derivative,
    r"\int": _integral,
}
