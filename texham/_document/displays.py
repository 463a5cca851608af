"""Following displayed equations as the scanner passes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from texham._diagnostics import Span
from texham._document.cursor import Cursor, without_comments
from texham._document.equations import DISPLAYS, Display, Label, Labels
from texham._formula.scope import Scope

_WITH_ARGUMENT = ("alignat", "xalignat", "IEEEeqnarray", "empheq")
_OVERLAY = re.compile(r"<[^<>{}]*>")
_ONLY_ENVIRONMENTS = re.compile(r"(?:\s*\\(?:begin|end)\s*\{[\w*]+\})+\s*")
_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{([\w*]+)\}")


@dataclass
class _Opened:
    environment: str
    start: int
    body: Span
    scope: Scope
    labels: list[Label] = field(default_factory=list)


class Displays:
    def __init__(self) -> None:
        self.labels = Labels()
        self.shortcuts: dict[str, tuple[str, str]] = {}
        """Macros such as `\\be` and `\\ee`: `begin` or `end`, and the environment."""
        self._display: _Opened | None = None
        self._subequations: list[Display] | None = None

    def note_definition(self, name: str, bodies: tuple[Span, ...]) -> None:
        self.shortcuts.pop(name, None)
        body = without_comments(bodies[0].text) if bodies else ""
        if _ONLY_ENVIRONMENTS.fullmatch(body):
            for side, environment in _ENVIRONMENT.findall(body):
                if environment in DISPLAYS:
                    self.shortcuts[name] = (side, environment)

    def use_shortcut(self, cursor: Cursor, command: Span, scope: Scope) -> None:
        side, environment = self.shortcuts[command.text]
        if side == "begin":
            self.begin(cursor, environment, command.start, scope)
        else:
            self.end(environment, command)

    def begin(self, cursor: Cursor, environment: str, start: int, scope: Scope) -> None:
        environment = self._resolve(environment)
        if environment == "subequations":
            self._subequations = []
        if environment not in DISPLAYS:
            return
        if environment.startswith(("empheq", "dmath", "IEEEeqnarray")):
            cursor.optional()
        argument = cursor.name() if environment.startswith(_WITH_ARGUMENT) else None
        if environment == "empheq":
            environment = argument or environment
        self._display = _Opened(environment, start, cursor.since(cursor.position), scope)

    def end(self, environment: str, closing: Span) -> None:
        environment, opened = self._resolve(environment), self._display
        if environment == "subequations":
            self._subequations = None
        if environment not in DISPLAYS or opened is None:
            return
        self._display = None
        source = closing.source
        if source is not opened.body.source or closing.start < opened.body.start:
            return
        whole = Span(source, opened.start, closing.end)
        body = Span(source, opened.body.start, closing.start)
        display = Display(opened.environment, whole, body, opened.scope)
        for label in opened.labels:
            label.displays.append(display)
        if self._subequations is not None:
            self._subequations.append(display)

    def read_label(self, cursor: Cursor, command: Span) -> None:
        cursor.match(_OVERLAY)
        cursor.optional()
        name = cursor.name()
        if name is None:
            return
        label = Label(cursor.since(command.start))
        if self._display is None and self._subequations is not None:
            label.displays = self._subequations
        elif self._display is not None and self._display.body.source is cursor.source:
            self._display.labels.append(label)
        self.labels.add(name, label)

    def _resolve(self, environment: str) -> str:
        """The display for which an environment of the author's stands."""
        return self.shortcuts.get("\\" + environment, ("", environment))[1]
