"""A key is declared once. Checking, suggestions and the reference all read that declaration."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

from texham._diagnostics import Span, TexhamError, error
from texham._formula.reader import Reader
from texham._formula.scope import Scope
from texham._formula.tokens import Tokens, extent, spell
from texham._keys.entries import Entry
from texham._keys.lists import unwrap

T_co = TypeVar("T_co", covariant=True)


class Reading(Protocol):
    """What a value needs from its call."""

    def expand(self, tokens: Tokens, scope: Scope) -> Tokens:
        """Expand the author's macros, and remember that the call rests on them."""

    def reader(self, free: Collection[str] = ()) -> Reader:
        """A reader with the call's definitions, for which the `free` names stay symbols."""


@dataclass(frozen=True)
class Value:
    """An entry on its way to being read."""

    entry: Entry
    reading: Reading
    usage: str
    """The way out of a fault for which there is no better one."""

    @property
    def key(self) -> str:
        return self.entry.name

    @property
    def span(self) -> Span:
        return self.entry.span

    @property
    def reader(self) -> Reader:
        return self.reading.reader()

    @cached_property
    def tokens(self) -> Tokens:
        """With the author's macros expanded and the outer braces gone."""
        return unwrap(self.expand(self.entry.typed or ()))

    @property
    def typed(self) -> Tokens:
        """As the author wrote it, for what only TeX will read."""
        return unwrap(self.entry.typed or ())

    @property
    def text(self) -> str:
        return spell(self.tokens)

    def expand(self, tokens: Tokens) -> Tokens:
        return self.reading.expand(tokens, self.entry.scope)

    def expected(self, what: str, found: Tokens | None = None, hint: str = "") -> TexhamError:
        found = self.tokens if found is None else found
        shown = f"`{shorten(spell(found))}`" if found else "nothing"
        span = extent(found) if found else self.span
        message = f"`{self.key}` must be {what}, found {shown}"
        return error(message, span, hint or f"as in `{self.usage}`")


@dataclass(frozen=True)
class Kind(Generic[T_co]):
    """A type of value."""

    description: str
    read: Callable[[Value], T_co]
    may_be_empty: bool = False


@dataclass(frozen=True, eq=False)
class Key(Generic[T_co]):
    name: str
    kind: Kind[T_co]
    doc: str
    example: str = ""
    """A value, for the reference and for hints."""
    conflicts: tuple[str, ...] = ()

    @property
    def usage(self) -> str:
        return f"{self.name}={self.example}" if self.example else self.name

    def conflicts_with(self, other: Key[object]) -> bool:
        return other.name in self.conflicts or self.name in other.conflicts


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
