"""A call's argument, cut into `key=value` entries whose values are not yet read."""

from __future__ import annotations

from dataclasses import dataclass

from texham._diagnostics import Diagnostic, Span, TexhamError
from texham._formula.expansion import Expansion, expand
from texham._formula.scope import Scope
from texham._formula.tokens import Tokens, extent, spell, strip, tokenize
from texham._keys.lists import partition, refuse_decimal_comma, split, unwrap


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    name_span: Span
    typed: Tokens | None
    """The value as it stands, with its braces; None for a bare flag."""
    scope: Scope

    @property
    def span(self) -> Span:
        return extent(self.typed) if self.typed else self.name_span


@dataclass
class Argument:
    entries: list[Entry]
    expansions: list[Expansion]
    """Of the author's macros that stand for whole entries."""
    faults: list[Diagnostic]


def read_argument(span: Span, scope: Scope) -> Argument:
    argument = Argument([], [], [])
    try:
        items = split(tokenize(span))
    except TexhamError as fault:
        argument.faults += fault.diagnostics
        return argument
    for index, item in enumerate(items):
        try:
            if index and item[0].text.isdigit():
                refuse_decimal_comma(items[index - 1], item)
            pieces = [item]
            if item[0].is_command and partition(item, "=") is None:
                argument.expansions.append(expand(item, scope))
                pieces = split(argument.expansions[-1].tokens)
            argument.entries += [_entry(piece, scope) for piece in pieces]
        except TexhamError as fault:
            argument.faults += fault.diagnostics
    return argument


def _entry(item: Tokens, scope: Scope) -> Entry:
    name, value = partition(item, "=") or (item, None)
    return Entry(spell(strip(unwrap(name))), extent(name or item), value, scope)
