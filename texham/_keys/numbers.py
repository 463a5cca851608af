"""Values that are numbers: exact, and written as any constant formula."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from texham._diagnostics import error
from texham._formula.evaluate import approximate, exact
from texham._formula.pairs import require_known
from texham._formula.reader import Reader
from texham._formula.tokens import Tokens, extent, spell
from texham._formula.tree import Constant, Expr, Product, Sum, difference, number
from texham._keys.key import Kind, Value
from texham._keys.lists import refuse_decimal_comma, split, unwrap

_ELLIPSES = ("...", r"\dots", r"\ldots", r"\cdots", "…")
_LONGEST_LIST = 100_000


@dataclass(frozen=True)
class Typed:
    """A formula with the author's text for it, which titles and legends print."""

    expr: Expr
    text: str = ""
    """Empty if the author did not write it out."""

    def value(self, parameters: Mapping[str, float] | None = None) -> float:
        require_known(self.expr, parameters or ())
        return approximate(self.expr, parameters or {})


def typed_formula(tokens: Tokens, reader: Reader, operators: bool = False) -> Typed:
    tokens = unwrap(tokens) or tokens
    return Typed(reader.formula(tokens, operators=operators), spell(tokens))


def whole_number(tokens: Tokens, value: Value, what: str = "a whole number", hint: str = "") -> int:
    found = exact(value.reader.formula(tokens))
    if found is None or found.denominator != 1:
        raise value.expected(what, tokens, hint)
    return int(found)


def count(least: int, most: int) -> Kind[int]:
    def read(value: Value) -> int:
        found = whole_number(value.tokens, value)
        if found < least:
            raise value.expected(f"at least {least}")
        if found > most:
            raise value.expected(f"at most {most:,}", hint="that is texham's limit")
        return found

    return Kind("whole number", read)


def number_list(tokens: Tokens, reader: Reader) -> list[Typed]:
    """The values of `a, b, c` or `a, b, ..., z`."""
    items = split(tokens)
    values: list[Typed] = []
    for index, item in enumerate(items):
        if index and _looks_like_decimals(items[index - 1], item):
            refuse_decimal_comma(items[index - 1], item)
        if spell(item) not in _ELLIPSES:
            values.append(typed_formula(item, reader))
        elif values and index + 1 < len(items):
            values += _between(values, typed_formula(items[index + 1], reader), item)
        else:
            raise error("`...` needs values on both sides", extent(item), "write `{a, b, ..., z}`")
    return values


def _looks_like_decimals(before: Tokens, item: Tokens) -> bool:
    """`0,125` and `1,05` do; `0,1` and `10,20` are lists."""
    decimals = spell(item)
    return bool(re.fullmatch(r"\d{3,}" if spell(before) in ("0", "-0") else r"0\d+", decimals))


def _between(before: list[Typed], last: Typed, dots: Tokens) -> list[Typed]:
    """What `...` stands for: equal steps, of 1 unless two values come first."""
    first = before[-1]
    step = Typed(difference(first.expr, before[-2].expr) if len(before) > 1 else number(1))
    steps = (last.value() - first.value()) / step.value() if step.value() else math.inf
    if not 0.5 < steps < _LONGEST_LIST or not math.isclose(steps, round(steps), rel_tol=1e-11):
        raise error(
            f"steps of {step.value():g} do not lead from {first.text} to {last.text}"
            + (f" in under {_LONGEST_LIST:,} values" if steps >= _LONGEST_LIST else ""),
            extent(dots),
            "the two values before `...` set the step, and the last value must lie on it",
        )
    as_decimal = any("." in value.text or "{,}" in value.text for value in before[-2:])
    exprs = (Sum((first.expr, Product((number(k), step.expr)))) for k in range(1, round(steps)))
    return [_tidy(expr, as_decimal) for expr in exprs]


def _tidy(expr: Expr, as_decimal: bool) -> Typed:
    """A filled-in value, written like its neighbours."""
    if (rational := exact(expr)) is not None:
        with localcontext() as context:
            context.prec = 15
            decimal = Decimal(rational.numerator) / rational.denominator
        return Typed(number(rational), f"{decimal:f}" if as_decimal else str(rational))
    value = approximate(expr)
    turns = Fraction(value / math.pi).limit_denominator(360)
    if not math.isclose(turns * math.pi, value, rel_tol=1e-13, abs_tol=1e-13):
        return Typed(expr, f"{value:.4g}")
    top = {0: "0", 1: r"\pi", -1: r"-\pi"}.get(turns.numerator, rf"{turns.numerator}\pi")
    text = top if turns.denominator == 1 else f"{top}/{turns.denominator}"
    return Typed(Product((number(turns), Constant("pi"))), text)


def _number(value: Value) -> Typed:
    items = split(value.tokens)
    if len(items) > 1:
        refuse_decimal_comma(items[0], items[1])
        raise value.expected("one number", hint="only `energy` and `where` take lists for panels")
    return typed_formula(value.tokens, value.reader)


def _view(value: Value) -> tuple[float, float]:
    angles = [typed_formula(item, value.reader).value() for item in split(value.tokens)]
    if len(angles) != 2:
        raise value.expected("two angles in degrees", hint="as in `view={60, 30}`")
    return angles[0], angles[1]


def _ratio(value: Value) -> tuple[int, ...]:
    parts = split(value.tokens, ":")
    ratio = tuple(whole_number(part, value) for part in parts)
    if len(ratio) < 2 or 0 in ratio:
        raise value.expected("a ratio of whole numbers other than 0", hint="as in `1:2`")
    return ratio


def _list(value: Value) -> list[Typed]:
    return number_list(value.tokens, value.reader)


def _filled_list(value: Value) -> list[Typed]:
    if values := _list(value):
        return values
    raise value.expected("a number or a list of numbers")


NUMBER = Kind("number", _number)
NUMBERS = Kind("number or list", _filled_list)
TICKS = Kind("list", _list, may_be_empty=True)
VIEW = Kind("two angles", _view)
RATIO = Kind("ratio", _ratio)
