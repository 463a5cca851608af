"""Values that are formulas, or lists of statements about variables."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from texham._diagnostics import did_you_mean, error
from texham._formula.reader import Relation
from texham._formula.tokens import Reference, Tokens, extent, spell
from texham._formula.tree import Expr, Symbol, difference
from texham._keys.key import Kind, Value
from texham._keys.lists import (
    find,
    is_enclosed,
    partition,
    refuse_decimal_comma,
    split,
    split_range,
    split_statements,
    unwrap,
)
from texham._keys.numbers import Typed, typed_formula

Assignments = list[tuple[Symbol, Expr]]
Family = Literal["canonical", "actions", "hopf"]
_FAMILIES: tuple[Family, ...] = ("canonical", "actions", "hopf")


@dataclass(frozen=True)
class Plane:
    equation: Relation
    conditions: tuple[Expr, ...]
    """Each must be positive."""

    @property
    def function(self) -> Expr:
        return difference(self.equation.left, self.equation.right)


@dataclass(frozen=True)
class Range:
    """One side of a window."""

    axis: Typed
    low: Typed
    high: Typed


def _formulas(value: Value, operators: bool = False) -> list[Typed]:
    items = split(value.tokens)
    if not items:
        raise value.expected("a formula or a list of formulas")
    for before, item in pairwise(items):
        refuse_decimal_comma(before, item)
    return [typed_formula(item, value.reader, operators) for item in items]


def _pairs(value: Value) -> list[tuple[Tokens, Tokens]]:
    pairs = []
    for item in split(value.tokens) or [value.tokens]:
        names = split(item[1:-1]) if is_enclosed(item, "(") else []
        if len(names) != 2:
            hint = "write each as (coordinate, momentum): `pairs={(x,v), (q,p)}`"
            raise value.expected("a list of pairs", item, hint)
        pairs.append((names[0], names[1]))
    return pairs


def _plane(value: Value) -> Plane:
    relations = [value.reader.relation(item) for item in split_statements(value.tokens)]
    equations = [relation for relation in relations if relation.sign == "="]
    if len(equations) != 1:
        raise value.expected(
            "one equation, with any number of inequalities", hint="as in `plane={x=0, p_x>0}`"
        )
    conditions = (
        difference(side.left, side.right) if side.sign == ">" else difference(side.right, side.left)
        for side in relations
        if side.sign != "="
    )
    return Plane(equations[0], tuple(conditions))


def _window(value: Value) -> list[Range]:
    ranges: list[Range] = []
    for item in split_statements(value.tokens) or [value.tokens]:
        axis, interval = partition(item, "=") or ((), ())
        ends = split_range(unwrap(interval))
        if not axis or ends is None:
            raise value.expected("a list of ranges", item, "as in `window={y=-0.1..0.2}`")
        side = Range(*(typed_formula(part, value.reader) for part in (axis, *ends)))
        if any(side.axis.expr == other.axis.expr for other in ranges):
            raise error(f"`window` gives `{spell(axis)}` twice", extent(axis), "remove one")
        ranges.append(side)
    return ranges


def _assignments(value: Value) -> Assignments:
    named = [row for item in split_statements(value.tokens) for row in value.reader.named(item)]
    seen = set()
    for symbol, _ in named:
        if symbol.name in seen:
            raise error(f"`{value.key}` gives `{symbol.tex}` twice", symbol.span, "remove one")
        seen.add(symbol.name)
    return named


def _variables(value: Value) -> Family | Assignments:
    for family in _FAMILIES:
        if value.text == family:
            return family
    refers = any(isinstance(token, Reference) for token in value.tokens)
    if not refers and find(value.tokens, "=") is None:
        raise value.expected(
            "`canonical`, `actions`, `hopf` or a list of invariants",
            hint=did_you_mean(value.text, _FAMILIES) or r"as in `{\rho_1=q^2+p^2}`",
        )
    return _assignments(value)


def _notes(value: Value) -> list[tuple[list[Typed], str]]:
    """Positions are formulas, but the labels stay the author's own TeX."""
    notes = []
    for item in split(value.typed):
        position, label = partition(item, "=") or ((), ())
        if not is_enclosed(position, "("):
            raise value.expected("a list of labelled points", item, "as in `{(0.2, 0.1)={$A$}}`")
        coordinates = split(value.expand(position[1:-1]))
        notes.append(([typed_formula(x, value.reader) for x in coordinates], spell(unwrap(label))))
    return notes


def _symbols(value: Value) -> list[Symbol]:
    return [value.reader.symbol(item) for item in split(value.tokens)]


FORMULA = Kind("formula", lambda value: value.reader.formula(value.tokens))
FORMULAS = Kind("list of formulas", _formulas)
CALCULATION = Kind("formula", lambda value: value.reader.formula(value.tokens, operators=True))
CALCULATIONS = Kind("formula or list", lambda value: _formulas(value, operators=True))
SYMBOL = Kind("symbol", lambda value: value.reader.symbol(value.tokens))
SYMBOLS = Kind("list of symbols", _symbols, may_be_empty=True)
PAIRS = Kind("list of pairs", _pairs)
DEFINITIONS = Kind("definitions", lambda value: split_statements(value.tokens), may_be_empty=True)
PLANE = Kind("equation, inequalities", _plane)
WINDOW = Kind("list of ranges", _window)
ASSIGNMENTS = Kind("list of values", _assignments)
VARIABLES = Kind("`canonical`, `actions`, `hopf` or invariants", _variables)
NOTES = Kind("labelled points", _notes, may_be_empty=True)
