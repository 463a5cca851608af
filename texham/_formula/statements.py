"""A displayed equation, cut into its statements: `H = T + V, \\quad V = x^4, \\quad x > 0`."""

from __future__ import annotations

from dataclasses import dataclass, field

from texham._diagnostics import TexhamError, error
from texham._formula.dialect import Dialect, dialect_of
from texham._formula.items import (
    PIECEWISE,
    RELATIONS,
    Item,
    Items,
    has,
    nest,
    place,
    shown,
    split,
    unbraced,
    written,
)
from texham._formula.tokens import Tokens
from texham._formula.typography import PROSE, ROW

_EQUALS = ("=", r"\approx")


@dataclass(eq=False)
class Statement:
    """Members with signs of relation between them. A bare formula has one member."""

    items: Items
    dialect: Dialect
    stray: list[Items] = field(default_factory=list)
    """What follows it, and is neither a statement nor a remark."""

    @property
    def members(self) -> list[Items]:
        return split(self.items, RELATIONS)

    @property
    def signs(self) -> list[Item]:
        return [item for item in self.items if item.text in RELATIONS]

    @property
    def is_equation(self) -> bool:
        return bool(self.signs) and all(sign.text in _EQUALS for sign in self.signs)

    def require_whole(self) -> None:
        """Raise if reading this statement would lose a part of what the author wrote."""
        for item in self.items:
            if item.fault:
                raise item.fault
            if item.text == r"\begin{cases}":
                raise error(f"`{item.text}` {PIECEWISE[0]}", item.span, PIECEWISE[1])
        if self.stray:
            raise self._stray_fault(self.stray[0])
        for index, member in enumerate(self.members):
            if not member:
                sign = self.signs[max(0, index - 1)]
                raise error(f"`{sign.text}` needs a formula on both sides", sign.span, "add it")

    def _stray_fault(self, stray: Items) -> TexhamError:
        last, first = self.items[-1], stray[0]
        if last.text.isdecimal() and first.text.isdecimal() and not first.gap:
            return error(
                f"the comma in `{last.text},{first.text}` ends the formula",
                last.span.through(first.span),
                "write a decimal comma as `0{,}75`, or write `0.75`",
            )
        return error(
            f"`{shown(stray)}` stands apart from the formula before it",
            place(stray),
            r"join them with `+` or `\times`, or remove it",
        )


def statements(tokens: Tokens, printed: bool) -> list[Statement]:
    """`printed` tells that the tokens are those of a displayed equation."""
    dialect = dialect_of(tokens, printed)
    items = unbraced(_without_punctuation(nest(tokens)))
    if not printed:
        items = _with_maxima_assignment(items)
    found: list[Statement] = []
    for clause in split(items, (PROSE,)):
        waiting: list[Items] = []
        for piece in filter(None, map(_without_punctuation, split(clause, (",", ";", ROW)))):
            if has(piece, RELATIONS) or not found:
                statement = Statement(piece, dialect)
                # In `a, b > 0` the names before the last belong to the condition.
                if statement.is_equation or not all(map(_is_short, waiting)):
                    _note_strays(found, waiting)
                found.append(statement)
                waiting = []
            elif not _is_remark(piece):
                waiting.append(piece)
        _note_strays(found, waiting)
    return found


def _note_strays(found: list[Statement], strays: list[Items]) -> None:
    """After a condition they are further cases of the formula: `x for x>0, -x for x<0`."""
    if strays:
        owner = next((each for each in reversed(found) if each.is_equation), found[0])
        owner.stray += strays


def _with_maxima_assignment(items: Items) -> Items:
    """`H: ...` as `H = ...`."""
    for index, item in enumerate(items):
        if item.text == ":" and index and items[0].text.isalpha():
            return [*items[:index], Item("=", item.span), *items[index + 1 :]]
        if not item.text.replace("_", "a").isalnum():
            break
    return items


def _without_punctuation(items: Items) -> Items:
    end = len(items)
    while end and items[end - 1].text in (",", ";", ".", "$", ROW, "{,}"):
        if written(items[max(0, end - 2) : end]) == "..":
            break
        end -= 1
    return items[:end]


def _is_short(piece: Items) -> bool:
    return not piece[0].text.isdecimal() and len(piece) <= 4 and not has(piece, ("+", "-", "("))


def _is_remark(piece: Items) -> bool:
    """Words, or a condition in brackets: `\\text{(Toda)}`, `(a > 0)`."""
    if piece[0].text == "(" and len(piece) == 1:
        return has(piece[0].inside, RELATIONS) or _is_words(piece[0].inside)
    return _is_words(piece) or piece[0].text == r"\forall"


def _is_words(piece: Items) -> bool:
    if len(piece) != 2 or piece[0].text != r"\text":
        return False
    words = written(piece[1].inside)
    return len(words) > 2 and words[0] not in "+-" and not words.startswith("plus")
