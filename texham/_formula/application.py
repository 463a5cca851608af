"""Brackets after a name that is not defined as a function: arguments, a factor, or no telling."""

from __future__ import annotations

from typing import TYPE_CHECKING

from texham._diagnostics import did_you_mean, error
from texham._formula.arithmetic import checked_size
from texham._formula.items import (
    Cursor,
    Gap,
    Item,
    flattened,
    has,
    shown,
    split,
    written,
)
from texham._formula.spelling import Name, whole_name
from texham._formula.tree import Constant, Expr, Number, Symbol, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser

# Letters that papers use for functions more often than for factors.
_POTENTIALS = frozenset({"V", "U", "W", "f", "Phi", "Vcal", "Ucal"})
_OF_A_SEPARATION = frozenset({"phi", "varphi", "psi", "theta", "u", "v", "F"})
_STEPS = frozenset({"delta", "Theta", "theta", "H"})
_COEFFICIENTS = frozenset({"epsilon", "varepsilon", "lambda", "alpha", "beta", "gamma", "mu"})


def repeats_arguments(
    parser: Parser, cursor: Cursor, name: Name, value: Expr, group: Item, is_raised: bool
) -> bool:
    """True for the `V(x)` of `V = x^2`, and False for a factor. Raises if there is no telling."""
    if isinstance(value, Constant) or name.plain in parser.indices or not group.inside:
        return False
    pieces = split(group.inside, (",", ";"))
    names = [whole_name(parser, piece) for piece in pieces]
    is_open = isinstance(value, Symbol) and value.name == name.plain
    if all(names) and not is_open:
        parser.spend(checked_size(value, name.span) // 10)
        listed, held = [each.plain for each in names if each], symbols(value).keys()
        if held & listed or (len(listed) > 1 and not held):
            if parser.progress.repeated.setdefault(name.plain, listed) != listed:
                raise _without_arguments(name, group)
            return True
        if len(listed) > 1:
            raise _without_arguments(name, group)
    is_unknown = is_open and not parser.knows(name.plain)
    if name.head in ("O", "Ocal", "o") and is_unknown and not name.lower:
        raise error(
            f"`{name.tex}{shown([group])}` stands for terms that are left out",
            name.span.through(group.span),
            "write the Hamiltonian without its remainder",
        )
    if len(pieces) > 1:
        raise _undefined_function(parser, name, group, False)
    is_followed_by_power = cursor.peek(1) in ("^", "**")
    if names[0] and not (parser.dialect.is_code and cursor.item.gap):
        raise _undefined_function(parser, name, group, True)
    is_function_like = is_unknown or (not is_open and not isinstance(value, Number))
    if cursor.item.gap is Gap.PRINTED:
        return False
    is_term = not has(group.inside, ("+", "-"))
    # As in ω(εt) and q(1), whatever power follows.
    is_usual_argument = (is_term and has(group.inside, ("t",))) or (
        is_unknown and written(group.inside).isdecimal()
    )
    may_be_raised = is_term and name.head in (*_POTENTIALS, "J")
    could_apply = is_function_like and (not is_raised or may_be_raised)
    if is_usual_argument or (
        could_apply and _looks_applied(parser, name, group, is_unknown, is_followed_by_power)
    ):
        raise _undefined_function(parser, name, group, True)
    return False


def _looks_applied(
    parser: Parser, name: Name, group: Item, is_unknown: bool, is_followed_by_power: bool
) -> bool:
    inside = group.inside
    is_sum = has(inside, ("+", "-"))
    starts_with_one = written(inside[:2]) in ("1-", "1+")
    if is_unknown and parser.dialect.is_code and not group.gap:
        return group.text == "[" or parser.dialect.style == "code"
    if name.head in _POTENTIALS and name.subscripts != ("0",):
        return not starts_with_one and not is_followed_by_power and group.text == "("
    if not is_unknown:
        return False
    if is_followed_by_power:
        return False
    texts = {item.text for item in flattened(inside)}
    ends = split(inside, ("-",))
    is_separation = len(ends) == 2 and all(end and whole_name(parser, end) for end in ends)
    if name.plain in _OF_A_SEPARATION and is_separation:
        return True
    if name.head.isupper() and "t" in texts:
        return True
    if name.head in _STEPS and not name.lower and not (name.head == "theta" and starts_with_one):
        return "t" in texts or (len(inside) <= 7 and "^" not in texts)
    # Around a single term, brackets would serve no purpose in a product.
    return not is_sum and (name.head not in _COEFFICIENTS or "t" in texts)


def _without_arguments(name: Name, group: Item) -> Exception:
    return error(
        f"`{name.tex}` is defined without arguments, so `{shown([group])}` cannot change it",
        name.span.through(group.span),
        f"name them where it is defined, as in `{name.tex}(x,y)=...`",
    )


def _undefined_function(parser: Parser, name: Name, group: Item, may_be_factor: bool) -> Exception:
    call = f"{name.tex}{shown([group])}"
    span = name.span.through(group.span)
    if name.marks and parser.definitions.is_function(name.plain.replace("prime", "")):
        return error(f"`{span.text}` is a derivative", span, "write it out")
    if name.plain == "H" and parser.progress.allows_operators:
        return error(f"`{call}` has arguments", span, "write `H` alone")
    functions = [
        other for other in parser.definitions.by_name if parser.definitions.is_function(other)
    ]
    hint = f"define it, as in `where={{{name.tex}({'s' if may_be_factor else 'x,y'})=...}}`"
    if near := did_you_mean(name.plain, functions):
        hint = f"{near} Otherwise {hint}"
    message = f"`{call}` needs a function `{name.tex}`, and none is defined"
    if may_be_factor:
        product = rf"{name.tex}\cdot{shown([group])}"
        message = f"`{call}` may be a function `{name.tex}`, which is not defined, or `{product}`"
        hint += r"; for a product, write the `\cdot`"
    return error(message, span, hint)
