"""The formula that an equation states: the right side of `H = T + V = ...`."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from texham._diagnostics import Span, TexhamError, error
from texham._formula.definitions import Definition, definitions_in, in_order_of_need
from texham._formula.items import (
    Cursor,
    Item,
    Items,
    flattened,
    has,
    place,
    shown,
    unbraced,
    written,
)
from texham._formula.remarks import true_definitions
from texham._formula.spelling import declared_name, read_name, whole_name
from texham._formula.statements import Statement, statements
from texham._formula.tree import Expr

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_HAMILTONIANS = ("H", "Hcal", "Hscr")
_PARTS = (*_HAMILTONIANS, "T", "V", "U", "K")
_SMALL = ("epsilon", "varepsilon", "lambda", "mu", "g")


def referenced_value(parser: Parser, item: Item) -> Expr:
    assert item.reference is not None
    parser.spend(len(item.reference.body) // 4)
    return stated_value(parser, statements(item.reference.body, printed=True), item.span)


def stated_value(parser: Parser, found: list[Statement], span: Span) -> Expr:
    """The other statements of the equation serve as definitions, unless `where` has its own."""
    if not found:
        raise error("there is no formula here", span, "write one")
    parser = replace(parser, dialect=found[0].dialect, spent_indices=set())
    main = found[0]
    if len(found) > 1:
        parser, main = _with_side_definitions(parser, found)
    main.require_whole()
    return parser.expression(_right_side(parser, main))


def _with_side_definitions(parser: Parser, found: list[Statement]) -> tuple[Parser, Statement]:
    defined: list[Definition] = []
    main = _named_h(parser, found) or found[0]
    # A left side such as `q_{N+1}` needs the remarks before it.
    reading = replace(parser, definitions=parser.definitions.copy())
    for statement in in_order_of_need(found):
        if statement is main or _is_comment(statement):
            continue
        for definition in definitions_in(reading, statement):
            if any(definition.name.plain == other.name.plain for other in defined):
                message = f"this equation defines `{definition.name.tex}` twice"
                raise error(message, definition.name.span, "refer to one of its rows")
            defined.append(definition)
            if not parser.definitions.knows(definition.name.plain):
                reading.definitions.add(definition)
    _require_one_subject(reading, main, defined)
    main.require_whole()
    new = [each for each in defined if not parser.definitions.knows(each.name.plain)]
    definitions = parser.definitions.copy()
    for definition in true_definitions(parser, new, _right_side(reading, main)):
        definitions.add(definition)
    return replace(parser, definitions=definitions), main


def _is_comment(statement: Statement) -> bool:
    """`p = m\\dot x` explains a variable, and `a = \\text{const}` or `a = O(1)` is no value."""
    texts = {item.text for item in flattened(statement.items)}
    is_vague = re.search(r"const|^(?:O|\\mathcal\{O\})\(", written(statement.members[-1]))
    return bool(texts & {r"\dot", r"\partial"} or is_vague)


def _left_name(parser: Parser, statement: Statement) -> str:
    try:
        name = read_name(parser.for_declaration(statement.dialect), Cursor(statement.items))
    except TexhamError:
        return ""
    return name.plain if name and statement.is_equation else ""


def _named_h(parser: Parser, found: list[Statement]) -> Statement | None:
    named = [statement for statement in found if _left_name(parser, statement) in _HAMILTONIANS]
    if len(named) > 1:
        raise error(
            "this equation states more than one Hamiltonian",
            place(named[1].items),
            "give each a row and a label of its own",
        )
    return named[0] if named else None


def _require_one_subject(parser: Parser, main: Statement, defined: list[Definition]) -> None:
    """Of `H_0 = ..., H_1 = ...` neither is the formula."""
    if _left_name(parser, main) in _HAMILTONIANS:
        return
    parser.spend(len(defined) ** 2)
    bodies = [(main, written(main.members[-1]))] + [(d.statement, written(d.body)) for d in defined]
    for definition in defined:
        letter = definition.name.head_tex
        is_used = any(letter in text for other, text in bodies if other is not definition.statement)
        is_constant = not any(char.isalpha() for char in written(definition.body))
        if not is_used and not is_constant and not definition.statement.stray:
            raise error(
                f"this equation states both `{shown(main.members[0])}` and `{definition.name.tex}`",
                definition.name.span,
                "put the reference into `where`, and name the one that you mean",
            )


def _right_side(parser: Parser, statement: Statement) -> Items:
    members, signs = statement.members, statement.signs
    if not signs:
        return statement.items
    if not statement.is_equation:
        sign = next(sign for sign in signs if sign.text not in ("=", r"\approx"))
        hint = "write a formula, or an equation with the formula on its right"
        raise error(f"`{sign.text}` cannot stand inside a formula", sign.span, hint)
    is_named = any(_is_heading(parser, member) for member in members)
    # In `H = ... = E`, the last member only names the value.
    if _is_level(parser, members[-1]) and (len(members) > 2 or not _is_heading(parser, members[0])):
        is_named = is_named or len(members) == 2
        members, signs = members[:-1], signs[:-1]
    elif len(members) > 2 and _only_names_parts(parser, members[-1]):
        members, signs = members[:-1], signs[:-1]
    if len(members) > 2 and (rough := [sign for sign in signs[1:] if sign.text != "="]):
        raise error(
            "this equation gives both an exact and an approximate formula",
            rough[0].span,
            "give the one that you mean an equation of its own",
        )
    if not is_named:
        raise error(
            f"this equation gives `{shown(members[0])}`, which is not a name",
            place(members[0]),
            "solve it for the Hamiltonian, or write the formula in the call",
        )
    return members[-1]


def _is_heading(parser: Parser, member: Items) -> bool:
    """`H`, `H_0(q,p;\\mu)` or `\\langle H\\rangle`, but not `2H` or `H^2`."""
    member = unbraced(member)
    if len(member) == 1 and member[0].text == r"\langle":
        return True
    cursor = Cursor(member)
    try:
        reading = read_name if parser.dialect.is_printed else declared_name
        name = reading(parser.for_declaration(parser.dialect), cursor)
    except TexhamError:
        return False
    if (
        cursor.peek() == "^"
        and cursor.peek(1)
        and shown(unbraced(member[cursor.at + 1 :][:1])).lstrip("-123456789/")
    ):
        cursor.at += 2
    cursor.at += cursor.peek() in ("(", "[")
    return name is not None and not name.power and not cursor


def _only_names_parts(parser: Parser, member: Items) -> bool:
    """As the end of `H = ... \\equiv H_0 + \\epsilon H_1` does, if nothing defines those parts."""
    cursor, has_part = Cursor(member), False
    while cursor:
        name = read_name(parser, cursor)
        if name is None:
            if not (cursor.take().text in ("+", "-", "^") or cursor.last.text.isdecimal()):
                return False
        elif name.head in _PARTS and not parser.definitions.find(name):
            has_part = True
            cursor.accept("(")
        elif name.head not in _SMALL:
            return False
    return has_part


def _is_level(parser: Parser, member: Items) -> bool:
    text = written(member)
    if "const" in text.lower() and len(member) <= 6:
        return True
    if re.fullmatch(r"(?:[-\d./{}]|\\frac| )*|-?(?:\\frac\{? ?C|C/)[\w{}]{1,8}", text):
        return True
    if len(member) > 1 and member[-1].text == "(" and has(member[-1].inside, (",",)):
        member = member[:-1]
    name = whole_name(parser, member) if len(member) <= 4 and len(text) < 30 else None
    is_energy = name is not None and name.head in ("E", "h", "Ecal", "H", "Hcal", "C")
    return name is not None and is_energy and (name.head[0] != "H" or not parser.knows(name.plain))
