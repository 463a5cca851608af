"""A position in TeX text, and ways to take the next argument."""

from __future__ import annotations

import re

from texham._diagnostics import Source, Span

COMMAND = r"\\(?:[A-Za-z@]+|.)"
COMMENT = r"%[^\n]*"

_BLANK = re.compile(rf"(?:[ \t\n]+|{COMMENT})*")
_COMMAND = re.compile(COMMAND, re.DOTALL)
_COMMAND_OR_COMMENT = re.compile(rf"{COMMENT}|({COMMAND})", re.DOTALL)
_COMMENT = re.compile(rf"(\\.)|{COMMENT}\n?[ \t]*", re.DOTALL)
_BRACE = re.compile(rf"\\(?:url|href)\{{[^{{}}\n]*\}}|\\.|{COMMENT}|[{{}}]", re.DOTALL)
_BRACKET = re.compile(rf"\\.|{COMMENT}|[][{{}}]", re.DOTALL)


class Cursor:
    """Each taking method skips blanks, and moves only if it finds what it looks for."""

    def __init__(self, source: Source, position: int = 0) -> None:
        self.source = source
        self.text = source.text
        self.position = position
        # Remembered so that nested or unclosed braces are not searched again and again.
        self._closing: dict[int, int | None] = {}

    def since(self, start: int) -> Span:
        return Span(self.source, start, self.position)

    def next_visible(self) -> int:
        """The position after any spaces and comments."""
        blank = _BLANK.match(self.text, self.position)
        return blank.end() if blank else self.position

    def sees(self, text: str) -> bool:
        return self.text.startswith(text, self.next_visible())

    def take(self, text: str) -> bool:
        found = self.sees(text)
        if found:
            self.position = self.next_visible() + len(text)
        return found

    def match(self, pattern: re.Pattern[str]) -> Span | None:
        found = pattern.match(self.text, self.next_visible())
        if found is None:
            return None
        self.position = found.end()
        return self.since(found.start())

    def command(self) -> Span | None:
        return self.match(_COMMAND)

    def group(self) -> Span | None:
        """The inside of `{...}`."""
        start = self.next_visible()
        end = self.closing_brace(start) if self.text.startswith("{", start) else None
        if end is None:
            return None
        self.position = end + 1
        return Span(self.source, start + 1, end)

    def name(self) -> str | None:
        """The inside of `{...}` as a label or the name of a file or an environment."""
        group = self.group()
        return None if group is None else " ".join(without_comments(group.text).split())

    def optional(self) -> Span | None:
        """The inside of `[...]`."""
        start = self.next_visible()
        position: int | None = start if self.text.startswith("[", start) else None
        while position is not None and (mark := _BRACKET.search(self.text, position + 1)):
            if mark[0] == "]":
                self.position = mark.end()
                return Span(self.source, start + 1, mark.start())
            if mark[0] in ("[", "}"):
                break
            position = self.closing_brace(mark.start()) if mark[0] == "{" else mark.end() - 1
        return None

    def skip_past(self, text: str, limit: int | None = None) -> None:
        """Move past the next `text`, or else to `limit` or the end."""
        limit = len(self.text) if limit is None else limit
        found = self.text.find(text, self.position, limit)
        self.position = limit if found < 0 else found + len(text)

    def closing_brace(self, opening: int) -> int | None:
        if opening not in self._closing:
            self._match_braces(opening)
        return self._closing[opening]

    def _match_braces(self, opening: int) -> None:
        unclosed = []
        for mark in _BRACE.finditer(self.text, opening):
            if mark[0] == "{":
                unclosed.append(mark.start())
            elif mark[0] == "}":
                self._closing[unclosed.pop()] = mark.start()
                if not unclosed:
                    return
        self._closing.update(dict.fromkeys(unclosed))


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", text) if "%" in text else text


def commands_in(text: str) -> list[str]:
    """The commands that a text mentions outside comments, in order."""
    return [name for name in _COMMAND_OR_COMMENT.findall(text) if name]
