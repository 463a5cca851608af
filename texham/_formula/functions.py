"""Elementary functions, and how far the argument of one reaches when it has no brackets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from texham._diagnostics import Span, error
from texham._formula import derivatives, integrals, sums
from texham._formula.arithmetic import add, divide, multiply, raise_to
from texham._formula.dialect import word_at
from texham._formula.items import (
    Cursor,
    Gap,
    Item,
    Items,
    ambiguous,
    flattened,
    has,
    place,
    shown,
    split,
    unbraced,
    written,
)
from texham._formula.names import ANGLES
from texham._formula.spelling import UPRIGHT, read_name, whole_name
from texham._formula.tree import Expr, Function, Number, number
from texham._formula.vocabulary import function_named, is_function_word

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_MODULES = ("np.", "numpy.", "math.", "sp.", "sympy.", "jnp.")
_BRACKETS = ("(", "[", r"\{")
_TRIGONOMETRIC = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
_OF_A_PHASE = _TRIGONOMETRIC | {"sinh", "cosh", "tanh"}
_POSITIONS = frozenset({*ANGLES, "x", "y", "z", "q", "r", "Q", "X", "tau", "xi"})
_WAVE_NUMBERS = frozenset({"k", "m", "n", "j", "N", "a", "b", "kappa", "omega", "Omega"})
_RATES = _WAVE_NUMBERS | {"alpha", "beta", "gamma", "lambda", "mu", "nu", "sigma", "w", "c", "f"}


def skip_module(cursor: Cursor) -> bool:
    """Pass over the `np.` of `np.sin(x)`."""
    if cursor.peek() in "nmsj" and cursor.touching(1) in ("p", "u", "a", "y", "n"):
        text = "".join(cursor.peek(ahead) for ahead in range(7))
        for module in _MODULES:
            if text.startswith(module) and cursor.peek(len(module)).isalpha():
                cursor.at += len(module)
                return True
    return False


def _word(parser: Parser, cursor: Cursor) -> tuple[str, int]:
    """The name of the function that starts here, and its number of items."""
    text = cursor.peek()
    if text.isalpha():
        word = word_at(cursor, parser.dialect, parser.knows)
        return (word, len(word)) if is_function_word(word) and not parser.knows(word) else ("", 0)
    word, length = text[1:], 1
    if text in UPRIGHT and cursor.peek(1) == "{":
        word, length = written(cursor.items[cursor.at + 1].inside), 2
    elif text == "{":
        inner = Cursor(cursor.item.inside)
        word, length = _word(parser, inner)
        return (word, 1) if length == len(inner.items) else ("", 0)
    elif text in (r"\sqrt", r"\sum", r"\square"):
        return "", 0
    return (word, length) if is_function_word(word) else ("", 0)


def read_function(parser: Parser, cursor: Cursor) -> Expr | None:
    start = cursor.at
    word, length = _word(parser, cursor)
    if not word:
        return None
    cursor.at += length
    name = function_named(word)
    if name is None:
        message = f"texham does not know the function `{word}`"
        raise error(message, place(cursor.since(start)), "write it with elementary functions")
    base = parser.argument(cursor) if name == "log" and cursor.accept("_") else None
    power = parser.exponent(cursor, start)
    if power == number(-1):
        if name != "tan":
            items = cursor.since(start)
            raise ambiguous(items, rf"\operatorname{{arc{name}}}", rf"1/\{name}")
        name, power = "atan", None
    if not cursor.at_factor and cursor.peek() != "-":
        raise error(f"`{word}` lacks an argument", place(cursor.since(start)), "add it in brackets")
    if name in ("sum", "diff", "integrate", "subscript"):
        return _read_command(parser, cursor, name, start)
    arguments = _arguments(parser, cursor, name, start)
    span = place(cursor.since(start))
    value = _applied(parser, name, arguments, span)
    if base is not None:
        value = divide(value, Function("log", (base,)), span)
    return value if power is None else raise_to(value, power, span)


def _read_command(parser: Parser, cursor: Cursor, name: str, start: int) -> Expr:
    """`sum(...)`, `diff(...)` and the like, whose arguments name a variable."""
    group = cursor.take()
    pieces = split(group.inside)
    if len(pieces) == 2 and len(pieces[1]) == 1 and has(pieces[1][0].inside, (",",)):
        pieces = [pieces[0], *split(pieces[1][0].inside)]
    span = place(cursor.since(start))
    if group.text in ("(", "[") and all(pieces):
        if name == "sum" and len(pieces) == 4:
            return sums.sum_of(parser, pieces, span)
        if name == "subscript" and len(pieces) == 2:
            below = Item("{", span, inside=pieces[1])
            return parser.expression([Item("{", span, inside=pieces[0]), Item("_", span), below])
        if name == "diff" and len(pieces) in (2, 3):
            return derivatives.derivative_of(parser, pieces, span)
        if name == "integrate" and len(pieces) in (2, 4):
            return integrals.integral_of(parser, pieces, span)
    hint = "write `sum(f, i, 1, n)`, `diff(f, x)` or `integrate(f, x, a, b)`"
    raise error(f"`{name}` has the wrong arguments", span, hint)


def _applied(parser: Parser, name: str, arguments: list[Expr], span: Span) -> Expr:
    if name == "atan" and len(arguments) == 2 and parser.dialect.style == "mathematica":
        name, arguments = "atan2", arguments[::-1]
    if name == "log" and len(arguments) == 2 and parser.dialect.style == "mathematica":
        name, arguments = "ratio", [Function("log", (each,)) for each in reversed(arguments)]
    wanted = 2 if name in ("atan2", "pow", "ratio", "hypot") else 1
    if len(arguments) != wanted:
        message = f"this function takes {wanted} argument{'s' * (wanted > 1)}, not {len(arguments)}"
        raise error(message, span, "write a decimal comma as `{,}`")
    first, last = arguments[0], arguments[-1]
    match name:
        case "sqrt" | "cbrt":
            return raise_to(first, divide(number(1), number(2 + (name == "cbrt")), span), span)
        case "pow":
            return raise_to(first, last, span)
        case "ratio":
            return divide(first, last, span)
        case "square":
            return raise_to(first, number(2), span)
        case "hypot":
            squares = [raise_to(each, number(2), span) for each in arguments]
            return _applied(parser, "sqrt", [add(squares, span)], span)
        case "log2" | "log10":
            base = Function("log", (number(int(name[3:])),))
            return divide(Function("log", (first,), span=span), base, span)
    return Function(name, tuple(arguments), span=span)


def _arguments(parser: Parser, cursor: Cursor, name: str, start: int) -> list[Expr]:
    function = shown(cursor.since(start))
    inner = unbraced([cursor.item])
    is_raised = cursor.peek(1) == "^"
    if len(inner) == 1 and inner[0].text in _BRACKETS:
        cursor.take()
        group = inner[0]
        is_tex = parser.dialect.is_printed or cursor.items[start].text[0] in "\\{"
        if group.text == "[" and written(group.inside).isdecimal() and cursor.peek() in ("(", "{"):
            power = written(group.inside)
            raise ambiguous(cursor.since(start), f"{function}^{{{power}}}", f"{function}({power})")
        if is_raised and is_tex and not whole_name(parser, group.inside):
            _refuse_power(parser, cursor, start, function, shown([group]))
        if is_tex and name in _OF_A_PHASE and _may_be_a_rate(parser, group, cursor):
            end = cursor.at
            while cursor.at_factor and not _word(parser, cursor)[0]:
                parser.factor(cursor)
            rate, rest = shown([group]), shown(cursor.since(end))
            readings = f"{function}({rate}{rest})", f"{rest} {function}{rate}"
            raise ambiguous(cursor.since(start), *readings)
        pieces = split(group.inside)
        if not all(pieces):
            raise error(f"`{function}` lacks an argument", group.span, "add it")
        return [parser.expression(piece) for piece in pieces]
    is_constant = all(item.text.isdecimal() or item.text == r"\pi" for item in inner)
    if cursor.peek() == "{" and cursor.peek(1) != "_" and not is_constant:
        cursor.take()
        if has(inner[1:], ("+", "-")) and not has(inner, (r"\over",)):
            items = cursor.since(start)
            raise ambiguous(items, f"{function}({shown(inner)})", f"{function} {shown(inner)}")
        if is_raised:
            _refuse_power(parser, cursor, start, function, f"({shown(inner)})")
        is_rate = (name_inside := whole_name(parser, inner)) and name_inside.head in _WAVE_NUMBERS
        if not (is_rate and cursor.at_factor):
            return [parser.expression(inner)]
        cursor.at -= 1
    return [_bare_argument(parser, cursor, name, start)]


def _may_be_a_rate(parser: Parser, group: Item, cursor: Cursor) -> bool:
    """Textbooks write `\\cos(\\omega_1-\\omega_2)t` and `\\sin(n+1)\\theta` for one argument."""
    ahead = Cursor(cursor.items)
    ahead.at = cursor.at
    ahead.accept(r"\pi")
    following = read_name(parser, ahead) if ahead.at_factor else None
    items = list(flattened(group.inside))
    letters = {
        item.text.lstrip("\\")
        for before, item in zip([group, *items], items, strict=False)
        if before.text != "_"
    }
    if following is None or letters & {*_POSITIONS, "t", "p"} or r"\circ" in written(items):
        return False
    is_alone = not following.power and (not ahead.at_factor or bool(_word(parser, ahead)[0]))
    is_wave_number = has(group.inside[1:], ("+", "-")) or {"pi", "L"} <= letters
    return following.plain == "t" or (is_wave_number and is_alone and following.head in _POSITIONS)


def _refuse_power(parser: Parser, cursor: Cursor, start: int, function: str, group: str) -> None:
    end = cursor.at
    parser.exponent(cursor, start)
    power = shown(cursor.since(end))
    raise ambiguous(cursor.since(start), f"{function}{power}{group}", f"{function}({group}{power})")


@dataclass(frozen=True)
class _Factor:
    """One factor after a function without brackets."""

    items: Items
    value: Expr
    letter: str
    """Its letter, if it is a name and no more."""
    is_number: bool


def _bare_argument(parser: Parser, cursor: Cursor, name: str, start: int) -> Expr:
    """The argument of `\\sin 2\\theta` or `\\cos\\omega t`. It ends at a sign or a function."""
    first = cursor.at
    function = shown(cursor.since(start))
    if cursor.peek() == "-" or name in ("sqrt", "cbrt"):
        hint = f"write `{function}(...)`"
        raise error(f"the argument of `{function}` needs brackets", cursor.item.span, hint)
    factors = [_factor(parser, cursor)]
    while cursor.at_factor and not _ends_argument(parser, cursor, factors[-1]):
        end = cursor.at
        factors.append(_factor(parser, cursor))
        if not _continues(
            name, factors, cursor.at_factor and not _ends_argument(parser, cursor, factors[-1])
        ):
            inside, rest = shown(cursor.items[first:end]), shown(cursor.since(end))
            whole = f"{function}({shown(cursor.since(first))})"
            raise ambiguous(cursor.since(start), whole, f"{function}({inside}){rest}")
    is_open_product = cursor.peek() == "*" and factors[-1].is_number
    if cursor.peek() == "/" or is_open_product:
        end = cursor.at
        cursor.take()
        if not _word(parser, cursor)[0]:
            parser.signed_factor(cursor)
            inside, rest = shown(cursor.items[first:end]), shown(cursor.since(end))
            whole = f"{function}({shown(cursor.since(first))})"
            raise ambiguous(cursor.since(start), whole, f"{function}({inside}){rest}")
        cursor.at = end
    return multiply([factor.value for factor in factors], place(cursor.since(first)))


def _factor(parser: Parser, cursor: Cursor) -> _Factor:
    start, letters_before = cursor.at, parser.progress.letters_read
    name = read_name(parser, cursor)
    end = cursor.at
    cursor.at = start
    is_rate = name and name.head in _RATES and not parser.definitions.is_function(name.plain)
    if (
        is_rate
        and cursor.items[end : end + 1]
        and cursor.items[end].text == "("
        and has(cursor.items[end].inside[1:], ("+", "-"))
    ):
        cursor.at = end
        value = parser.expression(cursor.since(start))
    else:
        value = parser.factor(cursor)
    letter = name.head if name and cursor.at == end and not name.power else ""
    is_number = parser.progress.letters_read == letters_before or letter == "pi"
    return _Factor(cursor.since(start), value, letter, is_number)


def _ends_argument(parser: Parser, cursor: Cursor, last: _Factor) -> bool:
    if _word(parser, cursor)[0] or cursor.peek() in (r"\sum", r"\prod"):
        return True
    if cursor.peek() == "{" and _word(parser, Cursor(cursor.item.inside))[0]:
        return True
    is_complete = last.letter in ANGLES or last.letter == "t"
    return is_complete and cursor.peek() in _BRACKETS


def _continues(function: str, factors: list[_Factor], is_followed: bool) -> bool:
    """Whether every reader takes the last factor into the argument, as in `\\cos 2\\pi kx`."""
    *before, last = factors
    letters = [factor.letter for factor in before if not factor.is_number]
    is_spaced = last.items[0].gap is Gap.PRINTED
    is_bracket = last.items[0].text in _BRACKETS
    is_time = last.letter == "t" or (is_bracket and has(list(flattened(last.items)), ("t",)))
    if last.letter in ("p", "P"):
        return False
    if not letters:
        is_plain = all(isinstance(f.value, Number) or f.letter == "pi" for f in before)
        if function == "log":
            return is_plain and bool(last.letter) and not is_spaced
        return is_plain or last.letter == "t"
    if is_time:
        return all(letter in _RATES or not letter for letter in letters)
    if function == "log" or is_spaced:
        return False
    allowed = _WAVE_NUMBERS if function in _TRIGONOMETRIC else _RATES
    if is_bracket:
        allowed -= {"omega", "Omega"}
    if is_followed and (last.letter in _RATES or last.letter == "pi"):
        return all(letter in _RATES for letter in letters)
    return all(letter in allowed for letter in letters) and (
        is_bracket or last.letter in _POSITIONS
    )
