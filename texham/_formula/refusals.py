"""Notation that has no value, or more than one: what to tell the author."""

from __future__ import annotations

from typing import TYPE_CHECKING

from texham._diagnostics import TexhamError, did_you_mean, error
from texham._formula.items import (
    CLOSERS,
    OPERATIONS,
    PIECEWISE,
    RELATIONS,
    Cursor,
    Gap,
    Items,
    ambiguous,
    has,
    place,
    shown,
    unbraced,
    written,
)
from texham._formula.names import LETTERS
from texham._formula.numerals import starts_numeral
from texham._formula.spelling import ACCENTS, UPRIGHT
from texham._formula.tree import FUNCTIONS, Expr, Product

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_OMITTED = ("leaves terms out, and they matter", r"write all terms, or use `\sum`")
_VECTOR = ("is a vector or a matrix", "write the formula in components")
_TWO_SIGNS = ("stands for two formulas", "write one sign, or a parameter set to 1 or -1")
_MODULO = ("is not needed here", "remove it: a plane holds modulo the period of an angle")
_REASONS = {
    r"\dots": _OMITTED,
    r"\pm": _TWO_SIGNS,
    r"\mp": _TWO_SIGNS,
    r"\mathbf": _VECTOR,
    r"\nabla": _VECTOR,
    r"\bmod": _MODULO,
    r"\pmod": _MODULO,
    r"\mod": _MODULO,
    r"\dagger": ("belongs to an operator", "write the classical Hamiltonian, in real variables"),
    r"\infty": ("is not a number", "write a finite value"),
    r"\begin{cases}": PIECEWISE,
    r"\eqref": ("does not lead to another equation", "check its label"),
    r"\ref": ("does not lead to another equation", "check its label"),
    "_": ("follows something that is not a name", "put the subscript on the letter"),
    "'": ("follows something that is not a name", "write the derivative out"),
    "^": ("has nothing to raise", "put brackets around the base"),
    ",": ("stands inside brackets that are not a function's", "write a decimal comma as `{,}`"),
}
_COMMANDS = [f"\\{name}" for name in (*LETTERS, *FUNCTIONS, "frac", "sqrt", "sum", "ln", "cdot")]


def unexpected(parser: Parser, cursor: Cursor) -> TexhamError:
    """The fault of an item that cannot stand where it does."""
    if not cursor:
        hint = "complete it; in TeX a `%`, as in `%pi`, hides the rest of the line"
        return error(f"the formula ends after `{cursor.last.text}`", cursor.last.span, hint)
    item = cursor.item
    text = item.text
    with_argument = cursor.items[cursor.at : cursor.at + 2]
    if text == "." and "." in (cursor.peek(1), cursor.peek(-1)):
        return error(f"`...` {_OMITTED[0]}", item.span, _OMITTED[1])
    if text in _REASONS:
        fact, hint = _REASONS[text]
        typed = item.span.text if text in (r"\dots", r"\mathbf") else text
        return error(f"`{typed}` {fact}", item.span, hint)
    if text in CLOSERS.values() or text == r"\rvert":
        return error(f"this `{text}` closes no bracket", item.span, "remove it, or open one")
    if text in OPERATIONS or text in RELATIONS:
        where = f"follow `{cursor.last.text}`" if cursor.at else "begin a formula"
        if text in RELATIONS:
            where = "stand inside a formula"
        return error(f"`{text}` cannot {where}", item.span, "remove it, or add what is missing")
    if text in UPRIGHT or text == r"\mathit":
        hint = "remove units, constants and remarks; or define the name in `where`"
        return error(f"`{shown(with_argument)}` has no value", place(with_argument), hint)
    if text in ACCENTS:
        message = f"`{text}` stands on more than one letter in `{shown(with_argument)}`"
        return error(message, place(with_argument), r"for an average write `\langle g\rangle`")
    if text[0] == "\\":
        hint = did_you_mean(text, _COMMANDS) or r"define it with `\newcommand`, or write it out"
        return error(f"texham does not know `{text}` in a formula", item.span, hint)
    code = "" if text.isascii() else f" (U+{ord(text[0]):04X})"
    return error(f"`{text}`{code} has no meaning here", item.span, "remove it, or write it in TeX")


def check_neighbours(parser: Parser, cursor: Cursor, start: int) -> None:
    """Factors side by side are a product, except where they may be one number or one name."""
    before = cursor.last.text
    if cursor.peek() == r"\frac" and before.isdecimal():
        _refuse_mixed_number(cursor, start)
    if not starts_numeral(cursor):
        return
    is_script = cursor.peek(-2) in ("^", "_") or r"\frac" in (cursor.peek(-2), cursor.peek(-3))
    if before.isdecimal():
        is_clear = is_script and cursor.item.gap is not Gap.NONE
    else:
        is_letter = before.isalpha() or before[1:] in LETTERS
        is_clear = cursor.peek() != "." and (cursor.item.gap is not Gap.NONE or not is_letter)
    if is_clear:
        return
    left = shown(cursor.since(start))
    end = cursor.at
    cursor.take()
    cursor.digits()
    right = shown(cursor.since(end))
    if right[0] == ".":
        raise error("this point is not part of a number", cursor.items[end].span, r"use `\cdot`")
    joined = f"{left}_{{{right}}}"
    if before.isdecimal():
        joined = f"{left[:-1]}{{{before}{right}}}" if is_script else left + right
    raise ambiguous(cursor.since(start), joined, rf"{left}\cdot {right}")


def _refuse_mixed_number(cursor: Cursor, start: int) -> None:
    integer, fraction = cursor.since(start), cursor.items[cursor.at : cursor.at + 3]
    parts = [written(unbraced([item])) for item in fraction[1:]]
    if written(integer).isdecimal() and len(parts) == 2 and all(map(str.isdecimal, parts)):
        left, right = shown(integer), shown(fraction)
        raise ambiguous([*integer, *fraction], f"{left}+{right}", rf"{left}\cdot{right}")


def check_exponent(cursor: Cursor, base: int, start: int) -> None:
    """After an exponent that began at `start`: TeX raises one character, and only once."""
    if cursor.peek() in ("^", "**"):
        hint = "use braces or brackets: `a^{b^c}` or `(a^b)^c`"
        raise error("this is a second exponent on one base", cursor.item.span, hint)
    has_decimals = cursor.touching() in (".", "{,}") and cursor.touching(1).isdecimal()
    if cursor.last.text.isdecimal() and (cursor.touching().isdecimal() or has_decimals):
        raised = shown(cursor.since(base))
        cursor.take()
        cursor.digits()
        meant = f"{shown(cursor.items[base:start])}{{{shown(cursor.since(start))}}}"
        printed = rf"{raised}\cdot {shown(cursor.since(start)).lstrip('-')[1:]}"
        hint = f"TeX raises one digit only; write `{meant}`"
        raise ambiguous(cursor.since(base), meant, printed, hint)


def check_braces(cursor: Cursor, value: Expr) -> None:
    """TeX does not print braces, so `2{x+y}` and `{xy}^2` look other than they are grouped."""
    group = cursor.last
    inside = unbraced(group.inside)
    if has(inside, (r"\over",)):
        return
    before, after = cursor.peek(-2), cursor.peek()
    is_raised = after in ("^", "**", "!")
    if has(inside[1:], ("+", "-")):
        differs = before not in ("", "+") or after not in ("", "+", "-")
    elif inside[0].text == "-":
        differs = is_raised or (before != "" and before not in OPERATIONS)
    else:
        is_one = len(inside) == 1 or (inside[0].text == r"\frac" and len(inside) == 3)
        is_power = len(inside) == 3 and inside[1].text == "^"
        is_compound = isinstance(value, Product) or has(inside, ("/", "*")) or _is_bare_call(inside)
        differs = is_raised and is_compound and not is_one and not is_power
    if differs:
        raise error(
            f"the braces around `{shown(inside)}` group it, but the page does not show them",
            group.span,
            f"write `({shown(inside)})`, or remove the braces",
        )


def _is_bare_call(items: Items) -> bool:
    return items[0].text[1:] in FUNCTIONS | {"ln"} and unbraced(items[-1:])[0].text != "("
