"""Numbers as they are written: `0.75`, `0{,}75`, `10\\,000`, `1e-3`. All are exact."""

from __future__ import annotations

import re
from fractions import Fraction

from texham import _limits
from texham._diagnostics import error
from texham._formula.dialect import Dialect
from texham._formula.evaluate import too_many_digits
from texham._formula.items import Cursor, Gap, Items, ambiguous, place, shown
from texham._formula.tokens import Tokens, extent
from texham._formula.tree import Expr, Number
from texham._formula.typography import DECIMAL_COMMA

_PLAIN = re.compile(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?")


def plain_numeral(tokens: Tokens) -> Number | None:
    """A short cut for what is only a decimal, as each of a long list of starts is."""
    text = "".join(token.text for token in tokens)
    if not _PLAIN.fullmatch(text) or (span := extent(tokens)).text != text:
        return None
    return Number(Fraction(text), span=span)


def starts_numeral(cursor: Cursor) -> bool:
    text = cursor.peek()
    return text.isdecimal() or (text == "." and cursor.touching(1).isdecimal())


def read_numeral(cursor: Cursor, dialect: Dialect) -> Number:
    start = cursor.at
    integer = "" if cursor.peek() == "." else cursor.take().text + cursor.digits()
    if len(integer) <= 3:
        integer += _groups_of_three(cursor)
    _refuse_joined(cursor.since(start))
    decimals = ""
    has_point = cursor.peek() in (".", DECIMAL_COMMA) and cursor.peek(1) != "."
    if has_point and (cursor.touching(1).isdecimal() or dialect.is_code):
        is_comma = cursor.take().text == DECIMAL_COMMA
        decimals = cursor.digits()
        _refuse_joined(cursor.since(cursor.at - len(decimals)))
        if is_comma and len(decimals) == 3 and len(integer) <= 3 and integer[0] != "0":
            raise ambiguous(cursor.since(start), f"{integer}.{decimals}", integer + decimals)
        if decimals == "10" and cursor.peek() == "^" and not is_comma:
            power = shown(cursor.items[cursor.at : cursor.at + 2])
            readings = rf"{integer}\cdot10{power}", f"{integer}.1{power}"
            raise ambiguous(cursor.since(start), *readings)
        decimals += _groups_of_three(cursor)
    exponent = _exponent(cursor, start, dialect, has_point)
    span = place(cursor.since(start))
    if len(exponent) > 6 or len(integer + decimals) + abs(int(exponent)) > _limits.NUMBER_DIGITS:
        raise too_many_digits(Expr(span=span))
    value = int(integer + decimals) * Fraction(10) ** (int(exponent) - len(decimals))
    return Number(value, span=span)


def _groups_of_three(cursor: Cursor) -> str:
    digits = ""
    while (
        cursor.peek().isdecimal()
        and cursor.item.gap is Gap.PRINTED
        and [cursor.touching(ahead).isdecimal() for ahead in (1, 2, 3)] == [True, True, False]
        and cursor.peek(3) != "^"
    ):
        digits += cursor.take().text + cursor.digits()
    return digits


def _refuse_joined(digits: Items) -> None:
    """With `\\newcommand{\\a}{3}`, the text `2\\a` expands to 23."""
    for index in range(1, len(digits)):
        before, after = digits[index - 1].span, digits[index].span
        is_next = before.source is after.source and before.end == after.start
        if not is_next and before != after and not digits[index].gap:
            raise error(
                f"a macro joins `{shown(digits[:index])}` and `{shown(digits[index:])}` into one"
                " number, where a product may be meant",
                before,
                r"put `\cdot` between them, or write the number out",
            )


def _exponent(cursor: Cursor, start: int, dialect: Dialect, has_point: bool) -> str:
    """The power of ten in `1e-3`, Fortran's `1.0d-3`, Maxima's `1.0b-3`, Mathematica's `1*^-3`."""
    mark = cursor.touching()
    length = 2 if mark == "*" and cursor.touching(1) == "^" else 1
    marks = ("e", "E", "d", "D", "b") if dialect.is_code else ("e", "E")
    if length == 1 and mark not in marks:
        return "0"
    sign = cursor.touching(length) if cursor.touching(length) in ("+", "-") else ""
    if not cursor.touching(length + len(sign)).isdecimal():
        return "0"
    mantissa = shown(cursor.since(start))
    cursor.at += length + len(sign)
    exponent = sign + cursor.digits()
    is_unusual = mark in "dDb" and not has_point
    if is_unusual or (not dialect.is_code and (dialect.is_printed or mark in dialect.words)):
        scientific = rf"{mantissa}\times10^{{{exponent}}}"
        raise ambiguous(cursor.since(start), scientific, f"{mantissa} {mark} {exponent}")
    return exponent
