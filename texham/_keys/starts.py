"""The value of `start`: one start, several, or families of them."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

from texham import _limits
from texham._diagnostics import Span, error
from texham._formula.tokens import Tokens, extent, spell
from texham._formula.tree import Expr, Symbol, number, substitute
from texham._keys.key import Kind, Value
from texham._keys.lists import find, is_enclosed, split, split_range, split_statements, unwrap
from texham._keys.numbers import number_list, whole_number


@dataclass(frozen=True)
class StartFamily:
    """One pair of braces in `start`. A single start is a family with no index."""

    values: tuple[tuple[Symbol, Expr], ...]
    signs: tuple[tuple[Symbol, int], ...]
    indices: tuple[tuple[Symbol, tuple[Expr, ...]], ...]
    """`j=1..10`, or a list of values; the name may be a variable's own."""
    span: Span

    @property
    def size(self) -> int:
        return math.prod(len(run) for _, run in self.indices)

    @property
    def named(self) -> list[Symbol]:
        return [symbol for symbol, _ in (*self.values, *self.signs, *self.indices)]

    def members(self) -> list[dict[str, Expr]]:
        """Values and indices by name; the last index varies fastest."""
        names = [symbol.name for symbol, _ in self.indices]
        members = []
        for choice in itertools.product(*(run for _, run in self.indices)):
            indices = dict(zip(names, choice, strict=True))
            values = {symbol.name: substitute(expr, indices) for symbol, expr in self.values}
            members.append(indices | values)
        return members


def _starts(value: Value) -> list[StartFamily]:
    items = split(value.tokens)
    several = items and all(is_enclosed(item) for item in items)
    groups = [unwrap(item) for item in items] if several else [value.tokens]
    families = [_family(group, value) for group in groups]
    _require_few(sum(family.size for family in families), value.span)
    return families


def _family(tokens: Tokens, value: Value) -> StartFamily:
    formulas, signs, indices = [], [], []
    for item in split_statements(tokens) or [tokens]:
        middle = find(item, "=", "<", ">")
        if not middle or middle == len(item) - 1:
            hint = "write `{x=0, p_x>0}`, and each of several starts in braces of its own"
            raise value.expected("a list of values such as `x=0.3`", item, hint)
        symbol, right = value.reader.symbol(item[:middle]), unwrap(item[middle + 1 :])
        if item[middle].text != "=":
            if spell(right) != "0":
                raise value.expected("a value or a sign", item, f"write `{symbol.tex}>0` or `<0`")
            signs.append((symbol, 1 if item[middle].text == ">" else -1))
        elif run := _run(right, value):
            indices.append((symbol, run))
        else:
            formulas.append((symbol, right or item[middle + 1 :]))
    reader = value.reading.reader([symbol.name for symbol, _ in indices])
    values = tuple((symbol, reader.formula(right)) for symbol, right in formulas)
    family = StartFamily(values, tuple(signs), tuple(indices), extent(tokens))
    for position, symbol in enumerate(family.named):
        if symbol in family.named[:position]:
            hint = "put each of several starts in braces of its own: `{{...}, {...}}`"
            raise error(f"this start gives `{symbol.tex}` twice", symbol.span, hint)
    return family


def _run(tokens: Tokens, value: Value) -> tuple[Expr, ...]:
    """The values of a range or a list; none for a single formula."""
    if find(tokens, ",") is not None:
        return tuple(item.expr for item in number_list(tokens, value.reader))
    ends = split_range(tokens)
    if ends is None:
        return ()
    hint = "for other steps write a list, `{0.1, 0.2, ..., 0.5}`"
    first, last = (whole_number(end, value, "a family over whole numbers", hint) for end in ends)
    if last < first:
        raise value.expected("a family over a rising range", tokens, f"write `{last}..{first}`")
    _require_few(last - first + 1, extent(tokens))
    return tuple(number(index) for index in range(first, last + 1))


def _require_few(starts: int, span: Span) -> None:
    if starts > _limits.ORBITS:
        message = f"these are more starts than the limit of {_limits.ORBITS:,}"
        raise error(message, span, "use fewer starts, each with more `crossings`")


STARTS = Kind("one start or several", _starts)
