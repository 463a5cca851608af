"""What each of the author's commands means, at every moment of the document."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from texham._diagnostics import Span
from texham._formula.scope import UserMacro

Kind = Literal["plain", "wrapped", "alias", "recorded"]


@dataclass(frozen=True)
class Definition(UserMacro):
    kind: Kind = "plain"
    """How TeX holds it: as its body; in a wrapper, being robust or having a default; as a copy
    of another command; or as TeX's record says."""


@dataclass(frozen=True)
class Unknown:
    """A meaning that cannot be read from the source."""

    reason: str
    span: Span
    computed: bool = False
    """It takes its value as TeX runs, so TeX's record will tell."""


@dataclass(frozen=True)
class Switch:
    """The state of a `\\newif`, and the command that set it."""

    value: bool
    span: Span


Meaning = Definition | Unknown | Switch | None


@dataclass
class Branching:
    """A conditional that may go either way."""

    span: Span
    before: dict[str, Meaning] = field(default_factory=dict)
    changed: set[str] = field(default_factory=set)


class Meanings:
    """TeX's table of commands, with its groups, and with a memory of every earlier state."""

    def __init__(self) -> None:
        self.clock = 0
        self.assigned: dict[str, list[Meaning]] = {}
        """What each name was ever defined as."""
        self._history: dict[str, list[tuple[int, Meaning]]] = {}
        self._groups: list[str] = []
        self._open: Counter[str] = Counter()
        self._saved: dict[str, list[tuple[int, Meaning]]] = {}
        self._local_names: dict[int, list[str]] = {}
        self._branchings: list[Branching] = []

    @property
    def depth(self) -> int:
        return len(self._groups)

    def now(self, name: str) -> Meaning:
        history = self._history.get(name)
        return history[-1][1] if history else None

    def at(self, clock: int, name: str) -> Meaning:
        history = self._history.get(name, [])
        count = bisect_right(history, clock, key=lambda change: change[0])
        return history[count - 1][1] if count else None

    def assign(self, name: str, meaning: Meaning, *, is_global: bool = False) -> None:
        self.assigned.setdefault(name, []).append(meaning)
        saved = self._saved.setdefault(name, [])
        if is_global:
            saved.clear()
        elif self.depth and not (saved and saved[-1][0] == self.depth):
            saved.append((self.depth, self.now(name)))
            self._local_names.setdefault(self.depth, []).append(name)
        self._change(name, meaning)

    def open_group(self, kind: str) -> None:
        self._groups.append(kind)
        self._open[kind] += 1

    def close_group(self, kind: str) -> None:
        """Close the innermost group of this kind. A macro may have hidden its opening."""
        if not self._open[kind] or (kind == "{" and self._groups[-1] != kind):
            return
        while self._close_innermost() != kind:
            pass

    def open_branching(self, span: Span) -> None:
        self._branchings.append(Branching(span))

    def next_branch(self) -> None:
        branching = self._branchings[-1]
        for name, meaning in branching.before.items():
            if self.now(name) is not meaning:
                branching.changed.add(name)
                self._set(name, meaning)

    def close_branching(self) -> None:
        """Whatever a branch has changed is unknown from here on."""
        self.next_branch()
        branching = self._branchings.pop()
        for name in sorted(branching.changed):
            reason = f"its definition depends on `{branching.span.text}`"
            self._change(name, Unknown(reason, branching.span))

    def _close_innermost(self) -> str:
        for name in self._local_names.pop(self.depth, ()):
            saved = self._saved[name]
            if saved and saved[-1][0] == self.depth:
                self._set(name, saved.pop()[1])
        kind = self._groups.pop()
        self._open[kind] -= 1
        return kind

    def _change(self, name: str, meaning: Meaning) -> None:
        if self._branchings:
            self._branchings[-1].before.setdefault(name, self.now(name))
        self._set(name, meaning)

    def _set(self, name: str, meaning: Meaning) -> None:
        self.clock += 1
        self._history.setdefault(name, []).append((self.clock, meaning))
