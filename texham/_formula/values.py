"""What a name stands for: an index, an argument, a definition, a constant, or itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from texham._diagnostics import error
from texham._formula.application import repeats_arguments
from texham._formula.arithmetic import checked_size, divide, raise_to, whole
from texham._formula.definitions import Definition
from texham._formula.items import (
    Cursor,
    Item,
    Items,
    ambiguous,
    place,
    shown,
    split,
    unbraced,
    written,
)
from texham._formula.names import identifier, usual_tex
from texham._formula.spelling import Name, is_index_pair
from texham._formula.tree import Constant, Expr, Function, Number, Operator, Symbol, number, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser

# Lengths and frequencies, for which `r^2 = ...` also gives r.
_POSITIVE = frozenset({"r", "R", "rho", "varrho", "d", "s", "ell", "omega", "Omega", "Delta"})


def read_use(parser: Parser, cursor: Cursor, name: Name) -> Expr:
    """A name that has just been read, with the arguments and the exponent that follow it."""
    parser.progress.letters_read += name.plain not in parser.indices
    is_bound = name.plain in parser.indices or name.plain in parser.arguments
    found = None if is_bound else parser.definitions.find(name)
    definition = found[0] if found else None
    is_function = bool(definition and definition.parameters)

    start, letters_before = cursor.at, parser.progress.letters_read
    exponent = parser.expression(name.power) if name.power else parser.exponent(cursor, start - 1)
    above = name.power or unbraced(cursor.since(start + 1))
    span = name.span.through(cursor.last.span)
    if exponent is not None and not is_bound:
        has_letters = parser.progress.letters_read > letters_before
        if _is_exponential(parser, name, exponent, above, has_letters):
            return Function("exp", (exponent,), span=span)
        _refuse_upper_index(parser, name, above, cursor)

    group = _brackets(cursor)
    if found and is_function and group:
        if exponent == number(-1):
            hint = "for a reciprocal use `\\frac`; an inverse function must be written out"
            raise error(f"`{name.tex}^{{-1}}` may be an inverse or a reciprocal", span, hint)
        cursor.take()
        value = _defined(parser, name, *found, _arguments(parser, name, found[0], group))
    else:
        value = _defined(parser, name, *found, {}) if found else _own_value(parser, name)
        if group and repeats_arguments(parser, cursor, name, value, group, exponent is not None):
            cursor.take()
    if definition and definition.is_square:
        if exponent is None:
            exponent = parser.exponent(cursor, start - 1)
        exponent = _half(name, exponent)
    return value if exponent is None else raise_to(value, exponent, span)


def value_of(parser: Parser, name: Name) -> Expr:
    found = parser.definitions.find(name)
    return _defined(parser, name, *found, {}) if found else name.symbol


def _brackets(cursor: Cursor) -> Item | None:
    """The round or square brackets that follow, also inside braces."""
    if cursor.peek() not in ("(", "[", "{"):
        return None
    inner = unbraced([cursor.item])
    return inner[0] if len(inner) == 1 and inner[0].text in ("(", "[") else None


def _own_value(parser: Parser, name: Name) -> Expr:
    plain = name.plain
    if plain in parser.indices:
        index = parser.indices[plain]
        if isinstance(index, int):
            return Number(Fraction(index), span=name.span)
        return value_of(parser, Name(index, usual_tex(index), name.span))
    if plain in parser.arguments:
        return parser.arguments[plain]
    if parser.knows(plain):
        return name.symbol
    is_mathematica = parser.dialect.style == "mathematica"
    if plain == identifier("pi") or (plain == "Pi" and is_mathematica):
        return Constant("pi", span=name.span)
    if plain == "Degree" and is_mathematica:
        return divide(Constant("pi"), number(180), name.span)
    if plain == "e" and name.font == r"\mathrm":
        return Function("exp", (number(1),), span=name.span)
    if name.head.endswith("dot") and len(name.head) > 3 and name.head_tex.startswith(r"\d"):
        return _velocity(parser, name)
    _refuse_unreal(name)
    _refuse_spent_index(parser, name)
    return name.symbol


def _refuse_unreal(name: Name) -> None:
    if name.font == r"\mathbf":
        hint = "write the formula in components"
        raise error(f"`{name.span.text}` is a vector or a matrix", name.span, hint)
    if name.plain == "i" and name.font == r"\mathrm":
        raise error("this is the imaginary unit", name.span, "write H in real variables")


def _refuse_spent_index(parser: Parser, name: Name) -> None:
    for index in sorted(parser.spent_indices):
        in_run = any(index in part and len(part) <= 2 for part in name.subscripts)
        if (in_run or index in (name.plain, *name.subscripts)) and "mathrm" not in name.tex:
            raise error(
                f"`{name.tex}` stands outside the sum over `{index}`, which covers one term",
                name.span,
                r"put brackets around all that is summed: `\sum_{i=1}^2 (p_i^2+q_i^2)`",
            )


def _velocity(parser: Parser, name: Name) -> Expr:
    if not parser.progress.allows_velocities or not name.head_tex.startswith(r"\dot{"):
        raise error(
            f"`{name.tex}` is a time derivative, and a Hamiltonian is a function of momenta",
            name.span,
            r"write the momentum; or, if it is one, name it: `pairs={(x, \dot x)}`",
        )
    moving = replace(name, head=name.head.removesuffix("dot"), head_tex=name.head_tex[5:-1])
    value = value_of(parser, moving)
    if not isinstance(value, Symbol):
        hint = "write the condition in the variables"
        raise error(f"`{moving.tex}` is defined in `where`, not a variable", name.span, hint)
    return Operator("velocity", (value,), span=name.span)


def _is_exponential(
    parser: Parser, name: Name, exponent: Expr, above: Items, has_letters: bool
) -> bool:
    if name.plain == "E" and not parser.knows("E"):
        if parser.dialect.style == "mathematica":
            return True
        if (
            has_letters
            and not isinstance(exponent, Number)
            and parser.dialect.style in ("code", "loose")
        ):
            hint = "write `exp(...)`, or `E^{...}` for a power of the symbol E"
            raise error("this `E` may be Euler's number or a symbol", name.span, hint)
    if name.plain != "e" or not (has_letters or name.font == r"\mathrm"):
        return False
    if parser.knows("e") and name.font != r"\mathrm" and isinstance(exponent, Number):
        items = [Item("e", name.span), Item("^", name.span), Item("{", place(above), inside=above)]
        raise ambiguous(items, rf"\exp({shown(above)})", f"(e)^{{{shown(above)}}}")
    parser.spend(checked_size(exponent, name.span) // 10)
    if "i" in symbols(exponent) and not parser.knows("i"):
        hint = "write H in real variables, with sines and cosines"
        raise error("this exponent holds the imaginary unit `i`", name.span, hint)
    return True


def _refuse_upper_index(parser: Parser, name: Name, above: Items, cursor: Cursor) -> None:
    """Nobody writes a first power, so `q^1` is the first coordinate, or a slip."""
    text = written(above)
    is_summed = text in ("i", "j", "a", r"\mu") and text.lstrip("\\") in parser.indices
    stands_alone = not cursor and len(cursor.items) == 3
    is_index = is_summed and (name.plain in ("q", "Q") or (name.plain == "x" and stands_alone))
    if name.plain in ("p", "q") and text in ("T", r"\mu") and not parser.knows(text.lstrip("\\")):
        hint = "write the formula in components"
        raise error(
            f"`{name.tex}^{text}` belongs to a vector", name.span.through(cursor.last.span), hint
        )
    if name.plain == "g" and is_index_pair(above):
        raise error(
            f"`g^{{{text}}}` may be a power or a component with an upper index",
            name.span.through(cursor.last.span),
            f"define it, as in `where={{g^{{{text}}}=...}}`; write a power as `(g)^{{{text}}}`",
        )
    if (text in ("0", "1") and not parser.dialect.is_code) or is_index:
        raise error(
            f"`{name.tex}^{text}` may be a power or an upper index",
            name.span.through(cursor.last.span),
            f"declare an index, as in `pairs={{(q^1,p_1), (q^2,p_2)}}`; write a power as"
            f" `({name.tex})^{text}`",
        )


def _half(name: Name, exponent: Expr | None) -> Expr | None:
    """The exponent for a name whose square is defined."""
    exponent = number(1) if exponent is None else exponent
    half = divide(exponent, number(2), name.span)
    if whole(half) is None and name.head not in _POSITIVE:
        raise error(
            f"only the square of `{name.tex}` is defined, which leaves its sign open",
            name.span,
            rf"define `{name.tex}=\sqrt{{...}}`",
        )
    return None if whole(half) == 1 else half


def _arguments(parser: Parser, name: Name, definition: Definition, group: Item) -> dict[str, Expr]:
    pieces = split(group.inside, (",", ";"))
    wanted = definition.parameters
    if len(pieces) != len(wanted) or not all(pieces):
        raise error(
            f"`{name.tex}` is defined with {len(wanted)} argument{'s' * (len(wanted) > 1)},"
            f" and has {sum(map(bool, pieces))} here",
            name.span.through(group.span),
            rf"write `{name.tex}({', '.join(map(usual_tex, wanted))})`; for a product use `\cdot`",
        )
    return dict(zip(wanted, map(parser.expression, pieces), strict=True))


def _defined(
    parser: Parser,
    name: Name,
    definition: Definition,
    indices: Mapping[str, int | str],
    arguments: Mapping[str, Expr],
) -> Expr:
    progress = parser.progress
    # Arguments reach into other definitions: with V(x) = 1/r and r = |x|, V(2) is 1/2.
    arguments = {**parser.arguments, **arguments}
    is_reusable = not arguments and not indices
    if is_reusable and definition in progress.values:
        return progress.values[definition]
    if (definition, name.plain) in progress.open_definitions:
        raise error(
            f"`{name.tex}` is defined in terms of itself",
            name.span,
            "give the new quantity a name of its own",
        )
    parser.spend(len(definition.statement.items))
    definition.statement.require_whole()
    progress.open_definitions.append((definition, name.plain))
    body = replace(
        parser,
        dialect=definition.statement.dialect,
        arguments=arguments,
        indices=indices,
        spent_indices=set(),
        declaring=False,
    )
    value = body.expression(definition.body)
    progress.open_definitions.pop()
    if is_reusable:
        progress.values[definition] = value
    return value
