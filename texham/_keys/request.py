"""The keys of one call, its own and those it takes by `use`, read on demand."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

from texham._diagnostics import Diagnostic, Span, TexhamError, error
from texham._formula.expansion import Expansion, expand
from texham._formula.reader import Reader
from texham._formula.scope import Scope
from texham._formula.tokens import Tokens, extent
from texham._formula.tree import Symbol
from texham._keys import mathematics
from texham._keys.entries import Entry
from texham._keys.key import Key, Value
from texham._keys.lists import find, is_enclosed, partition
from texham._keys.numbers import Typed, number_list

T = TypeVar("T")
D = TypeVar("D")

WHERE = Key(
    "where",
    mathematics.DEFINITIONS,
    "Definitions of constants and functions, written out or by `\\eqref`. In a picture, a list"
    " such as `a={0, 0.1}` gives one panel for each value.",
    "{a=1, V(x)=x^4}",
)
PAIRS = Key(
    "pairs",
    mathematics.PAIRS,
    "The canonical pairs, coordinate first. By default they follow from the names.",
    "{(x,v), (q,p)}",
)


@dataclass(frozen=True)
class Sweep:
    """A parameter that `where` gives a list of values."""

    symbol: Symbol
    values: list[Typed]
    span: Span


@dataclass(frozen=True)
class Settings:
    """Entries by name. Of `where` there is one for each call in the chain, the nearest last."""

    entries: Mapping[str, Entry]
    where: tuple[Entry, ...]
    own: frozenset[str]


class Request:
    def __init__(
        self, macro: str, span: Span, settings: Settings, faults: Sequence[Diagnostic] = ()
    ) -> None:
        self.macro = macro
        self.span = span
        self.settings = settings
        self.faults = list(faults)
        self.expansions: list[Expansion] = []
        self.readings: list[str] = []
        self._values: dict[Key[Any], object] = {}

    def __contains__(self, key: Key[Any]) -> bool:
        return key.name in self.settings.entries

    def __getitem__(self, key: Key[T]) -> T:
        """The value of a key that the call must have."""
        if key not in self:
            raise self.missing(f"`{key.name}`", f"add it, as in `{key.usage}`")
        if key not in self._values:
            try:
                self._values[key] = self._read(key, self.settings.entries[key.name])
            except TexhamError as fault:
                self._values[key] = fault
        if isinstance(found := self._values[key], TexhamError):
            raise found
        return cast(T, found)

    def get(self, key: Key[T]) -> T | None:
        return self.value_or(key, None)

    def value_or(self, key: Key[T], default: D) -> T | D:
        return self[key] if key.name in self.settings.entries else default

    def owns(self, name: str) -> bool:
        """Whether the call gives this key itself, and not by `use`."""
        return name in self.settings.own

    def place(self, key: Key[Any]) -> Span:
        return self.settings.entries[key.name].span if key in self else self.span

    def missing(self, what: str, hint: str) -> TexhamError:
        # After a misspelt key, saying that it is missing would only repeat the fault.
        return (
            TexhamError() if self.faults else error(f"{self.macro} needs {what}", self.span, hint)
        )

    def refuse(self, *keys: Key[Any], unless: str) -> None:
        """Refuse keys that would have no effect. Those that came by `use` are passed over."""
        for key in keys:
            if self.owns(key.name):
                span = self.settings.entries[key.name].name_span
                message = f"`{key.name}` has no effect without {unless}"
                self.faults.append(Diagnostic(message, span, f"remove `{key.name}`, or add that"))

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        """Go on after a fault, so that one run reports them all."""
        try:
            yield
        except TexhamError as fault:
            self.faults += fault.diagnostics

    def expand(self, tokens: Tokens, scope: Scope) -> Tokens:
        self.expansions.append(expand(tokens, scope))
        return self.expansions[-1].tokens

    def reader(self, free: Collection[str] = ()) -> Reader:
        return self._new_reader(free) if free else self._reader

    @cached_property
    def sweeps(self) -> list[Sweep]:
        return [
            Sweep(symbol, number_list(values, self.reader()), extent(values))
            for symbol, values in self._lists.items()
        ]

    def _read(self, key: Key[T], entry: Entry) -> T:
        value = Value(entry, self, key.usage)
        if not (key.kind.may_be_empty or value.typed) or (entry.typed is None and key.example):
            raise error(f"`{key.name}` needs a value", entry.span, f"as in `{key.usage}`")
        return key.kind.read(value)

    @cached_property
    def _reader(self) -> Reader:
        return self._new_reader(())

    def _new_reader(self, free: Collection[str]) -> Reader:
        variables = [name for pair in self.value_or(PAIRS, []) for name in pair]
        where = [[item for item in layer if not _listed(item)] for layer in self._layers]
        return Reader(where, variables, {*free, *(symbol.name for symbol in self._lists)})

    @cached_property
    def _layers(self) -> list[list[Tokens]]:
        return [self._read(WHERE, entry) for entry in self.settings.where]

    @cached_property
    def _lists(self) -> dict[Symbol, Tokens]:
        """The parameters whose nearest definition is a list."""
        lists: dict[Symbol, Tokens] = {}
        for layer in self._layers:
            if not lists and not any(map(_listed, layer)):
                continue
            single = Reader([[item for item in layer if not _listed(item)]])
            nearer: dict[Symbol, Tokens] = {}
            for name, values in filter(None, map(_listed, layer)):
                symbol = single.symbol(name)
                if symbol in nearer or single.defines(symbol.name):
                    raise error(f"`where` defines `{symbol.tex}` twice", extent(name), "remove one")
                nearer[symbol] = values
            lists = {
                s: values for s, values in lists.items() if not single.defines(s.name)
            } | nearer
        return lists


def _listed(item: Tokens) -> tuple[Tokens, Tokens] | None:
    """The name and the values of `a={0, 0.1}`."""
    name, values = partition(item, "=") or ((), ())
    is_list = name and is_enclosed(values) and find(values[1:-1], ",") is not None
    return (name, values[1:-1]) if is_list else None
