"""TeX's conditionals: followed where the source decides them, and otherwise read both ways."""

from __future__ import annotations

import re
from dataclasses import dataclass

from texham._diagnostics import Span
from texham._document.cursor import COMMAND, COMMENT, Cursor
from texham._document.meanings import Definition, Meanings, Switch, Unknown
from texham._document.model import Branch

_TOKEN = re.compile(rf"{COMMENT}|{COMMAND}", re.DOTALL)
_COMPARISON = re.compile(r"(\d{1,9}) *([<=>]) *(\d{1,9})(?!\d)")
_LONE_ZERO = re.compile(r"0(?=[ \t]*\n| [^0])")
_OVERLAY = re.compile(r"<[^<>{}]*>")
_WITH_ARGUMENTS = re.compile(
    r"\\(?:@?if|If).+|\\(?:only|alt|temporal|mode|DeclareOption|AddToHook|AtEnd\w+|AfterPackage)"
)
_OPERANDS = {r"\ifx": 2, r"\ifdefined": 1}
_NEVER_WITH_ARGUMENTS = {r"\iftrue", r"\iffalse", r"\ifmmode", r"\ifvmode", r"\ifhmode"}
_ENDS = (r"\fi", r"\repeat")


@dataclass(frozen=True)
class _Open:
    deciders: tuple[Span, ...]
    """The text that chose the branch; nothing if it is unknown."""


class Conditionals:
    def __init__(self, meanings: Meanings) -> None:
        self.branches: list[Branch] = []
        self._meanings = meanings
        self._open: list[_Open] = []
        self._next_argument: tuple[int, Span] | None = None
        self._arguments: list[tuple[int, Span]] = []

    @property
    def inside(self) -> bool:
        return bool(self._open or self._arguments)

    @property
    def is_undecided(self) -> bool:
        """Whether TeX may pass over the text here."""
        return bool(self._arguments) or any(not entry.deciders for entry in self._open[-8:])

    @property
    def depth(self) -> int:
        return len(self._open)

    def close_down_to(self, depth: int, command: Span) -> None:
        while self.depth > depth:
            self._close(command)

    def follow(self, cursor: Cursor, command: Span) -> None:
        """Act on a command if it is part of a conditional or sets a switch."""
        name = command.text
        if name in _ENDS:
            self._close(command)
        elif name in (r"\else", r"\or"):
            self._turn(cursor, command)
        elif name == r"\unless":
            self._begin_unknown(cursor, cursor.command() or command)
        elif self._is_conditional(name, cursor):
            self._begin(cursor, command)
        elif _WITH_ARGUMENTS.fullmatch(name) and self._meanings.now(name) is None:
            cursor.match(_OVERLAY)
            self._expect_argument(cursor, command)
        else:
            self.set_switch(command)

    def set_switch(self, command: Span, *, is_global: bool = False) -> bool:
        """Obey a command such as `\\drafttrue`. Returns whether it is one."""
        switch = self.switch_set_by(command.text)
        if switch is not None:
            state = Switch(command.text.endswith("true"), command)
            self._meanings.assign(switch, state, is_global=is_global)
        return switch is not None

    def switch_set_by(self, name: str) -> str | None:
        if not name.endswith(("true", "false")):
            return None
        switch = r"\if" + name[1 : -4 if name.endswith("true") else -5]
        return switch if isinstance(self._meanings.now(switch), Switch | Unknown) else None

    def opens_argument(self, cursor: Cursor) -> bool:
        """Whether the brace just passed opens a branch of `\\ifthenelse` or the like."""
        if self._next_argument is None or self._next_argument[0] != cursor.position - 1:
            return False
        command = self._next_argument[1]
        self._next_argument = None
        closing = cursor.closing_brace(cursor.position - 1)
        if closing is not None:
            self._arguments.append((closing, command))
            self._meanings.open_branching(command)
        return closing is not None

    def pass_argument(self, cursor: Cursor, start: int) -> None:
        """Take note of a whole group that holds no command."""
        if self._next_argument is not None and self._next_argument[0] == start:
            self._expect_argument(cursor, self._next_argument[1])

    def closes_argument(self, cursor: Cursor) -> bool:
        if not self._arguments:
            return False
        closing, command = self._arguments[-1]
        if closing != cursor.position - 1 or command.source is not cursor.source:
            return False
        self._arguments.pop()
        self._meanings.close_branching()
        self._expect_argument(cursor, command)
        return True

    def _expect_argument(self, cursor: Cursor, command: Span) -> None:
        self._next_argument = (cursor.next_visible(), command) if cursor.sees("{") else None

    def _is_conditional(self, name: str, cursor: Cursor) -> bool:
        if not name.startswith(r"\if") or name == r"\iff":
            return False
        meaning = self._meanings.now(name)
        if meaning is not None:
            return not isinstance(meaning, Definition) or meaning.body.text.startswith(r"\if")
        return name in _NEVER_WITH_ARGUMENTS or not cursor.sees("{")

    def _begin(self, cursor: Cursor, command: Span) -> None:
        meaning = self._meanings.now(command.text)
        value = meaning.value if isinstance(meaning, Switch) else _constant(cursor, command.text)
        if value is None:
            self._begin_unknown(cursor, command)
            return
        deciders = [cursor.since(command.start)]
        deciders += [meaning.span] if isinstance(meaning, Switch) else []
        if value or self._skip(cursor, until_else=True):
            self._open.append(_Open(tuple(deciders)))

    def _begin_unknown(self, cursor: Cursor, command: Span) -> None:
        for _ in range(_OPERANDS.get(command.text, 0)):
            cursor.command()
        self._open.append(_Open(()))
        self._meanings.open_branching(command)

    def _turn(self, cursor: Cursor, command: Span) -> None:
        if self._open and self._open[-1].deciders:
            self._skip(cursor, until_else=False)
            self._close(command)
        elif self._open:
            self._meanings.next_branch()

    def _close(self, command: Span) -> None:
        if not self._open:
            return
        if deciders := self._open.pop().deciders:
            self.branches.append(Branch(deciders[0].through(command), deciders))
        else:
            self._meanings.close_branching()

    def _skip(self, cursor: Cursor, *, until_else: bool) -> bool:
        """Pass over a branch as TeX does. Returns whether an `\\else` ended it."""
        depth = 0
        for token in _TOKEN.finditer(cursor.text, cursor.position):
            cursor.position = token.end()
            if depth == 0 and until_else and token[0] == r"\else":
                return True
            depth += self._is_conditional(token[0], cursor) - (token[0] in _ENDS)
            if depth < 0:
                return False
        cursor.position = len(cursor.text)
        return False


def _constant(cursor: Cursor, name: str) -> bool | None:
    """The value of a conditional that is written to be always true or always false."""
    if name in (r"\iftrue", r"\iffalse"):
        return name == r"\iftrue"
    if name == r"\if" and cursor.match(_LONE_ZERO):
        return False
    if name == r"\ifnum" and (comparison := cursor.match(_COMPARISON)):
        left, sign, right = re.split("([<=>])", comparison.text)
        difference = int(left) - int(right)
        return {"<": difference < 0, "=": difference == 0, ">": difference > 0}[sign]
    return None
