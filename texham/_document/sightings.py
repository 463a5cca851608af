"""Sorting what looks like a call: one that the source settles, or one that only TeX can."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from texham._diagnostics import Span, TexhamError, error
from texham._document import definitions, inclusions
from texham._document.calls import read_argument
from texham._document.conditionals import Conditionals
from texham._document.cursor import COMMAND, COMMENT, Cursor, without_comments
from texham._document.inclusions import Inclusion
from texham._document.meanings import Meanings, Unknown
from texham._document.model import Call, Template
from texham._document.scopes import SourceScope, commands_reached

_TOKEN = re.compile(rf"{COMMENT}|{COMMAND}", re.DOTALL)
_DEFINED_NAME = re.compile(r"\s*\*?\s*\{?\s*(\\[A-Za-z@]+)")
_PARAMETER = re.compile(r"(?<!\\)#+\d")


class Sightings:
    def __init__(
        self, macros: Collection[str], meanings: Meanings, conditionals: Conditionals
    ) -> None:
        self.macros = {"\\" + name for name in macros}
        self.calls: list[Call] = []
        self.templates: list[Template] = []
        self.effects: dict[str, set[str]] = {}
        """For each macro that redefines others when it is used, their names."""
        self._meanings = meanings
        self._conditionals = conditionals

    def read_call(self, cursor: Cursor, command: Span, scope: SourceScope) -> None:
        argument = read_argument(cursor, command, self.macros)
        if argument is None and cursor.sees(r"\expandafter"):
            self.templates.append(Template(command, command.text[1:]))
            return
        if argument is None:
            hint = f"write `{command.text}<key=value, ...>`"
            raise error(f"`{command.text}` must be followed by `<` or `{{`", command, hint)
        self._add(command, argument, scope)
        # A title may quote a number.
        for inner, inner_argument in self._calls_within(cursor, argument):
            if inner_argument is not None:
                self._add(inner, inner_argument, scope)

    def read_definition(self, cursor: Cursor, name: str, bodies: tuple[Span, ...]) -> None:
        changed: set[str] = set()
        for body in bodies:
            for command, argument in self._calls_within(cursor, body):
                self.templates.append(_template(command, argument))
            changed |= self._changed_by(body)
        if changed:
            self.effects[name] = changed
        else:
            self.effects.pop(name, None)

    def apply_effects(self, use: Span, name: str) -> None:
        for changed in sorted(self.effects.get(name, ())):
            self._meanings.assign(changed, Unknown(f"`{use.text}` changes it", use, computed=True))

    def note_unread(self, inclusion: Inclusion) -> None:
        """A file that TeX finds and texham does not may hold any call."""
        if inclusion.extension == ".tex" and re.search(r"[\\#]", inclusion.name):
            self.templates.append(Template(inclusion.command))

    def _add(self, command: Span, argument: Span, scope: SourceScope) -> None:
        meanings = (self._meanings.now(name) for name, _ in commands_reached(argument, scope))
        is_computed = any(isinstance(meaning, Unknown) and meaning.computed for meaning in meanings)
        if is_computed or _PARAMETER.search(without_comments(argument.text)):
            self.templates.append(_template(command, argument))
            return
        whole = Span(command.source, command.start, argument.end + 1)
        conditional = self._conditionals.inside
        self.calls.append(Call(command.text[1:], whole, argument, scope, conditional=conditional))

    def _calls_within(self, cursor: Cursor, text: Span) -> Iterator[tuple[Span, Span | None]]:
        """Each texham macro in a text, with its argument unless that is left to TeX."""
        resume, position, previous = cursor.position, text.start, ""
        while token := _TOKEN.search(cursor.text, position, text.end):
            cursor.position = token.end()
            if token[0] in self.macros and previous != r"\string":
                command, argument = cursor.since(token.start()), None
                with suppress(TexhamError):
                    argument = read_argument(cursor, command, self.macros)
                is_whole = cursor.position <= text.end and previous != r"\noexpand"
                yield command, argument if is_whole else None
            position, previous = cursor.position, token[0]
        cursor.position = resume

    def _changed_by(self, body: Span) -> set[str]:
        changed = set()
        for token in _TOKEN.finditer(body.source.text, body.start, body.end):
            name = token[0]
            if name in definitions.READERS:
                defined = _DEFINED_NAME.match(body.source.text, token.end(), body.end)
                changed.update([defined[1]] if defined else [])
            elif name in inclusions.TEXTS:
                self.templates.append(Template(Span(body.source, *token.span())))
            elif switch := self._conditionals.switch_set_by(name):
                changed.add(switch)
            changed.update(self.effects.get(name, ()))
        return changed


def _template(command: Span, argument: Span | None) -> Template:
    end = command.end if argument is None else argument.end + 1
    return Template(Span(command.source, command.start, end), command.text[1:], argument)
