"""Places in the author's text, and messages about them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

Severity = Literal["error", "warning", "note"]

_EXCERPT_WIDTH = 100


@dataclass(frozen=True, eq=False)
class Source:
    """A decoded text with `\\n` line ends, and the name that messages give it."""

    name: str
    text: str = field(repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n")[:-1]:
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def whole(self) -> Span:
        return Span(self, 0, len(self.text))


@dataclass(frozen=True, slots=True)
class Span:
    """The characters `start` up to `end` of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    def through(self, last: Span) -> Span:
        """From here to the end of `last`, unless a macro has brought that from elsewhere."""
        if last.source is self.source and last.end >= self.end:
            return Span(self.source, self.start, last.end)
        return self

    def excerpt(self) -> str:
        """The source line, shortened if it is long, above a caret."""
        line_start = self.start - self.column + 1
        first = max(line_start, self.start - _EXCERPT_WIDTH * 2 // 3)
        shown = self.source.text[first : first + _EXCERPT_WIDTH].partition("\n")[0]
        shown = "".join(char if char.isprintable() else " " for char in shown)
        offset = self.start - first
        carets = "^" * max(1, min(self.end - self.start, len(shown) - offset))
        lead = "..." if first > line_start else ""
        return f"    {lead}{shown}\n    {' ' * (len(lead) + offset)}{carets}"

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """A place, a fact and a way out."""

    message: str
    span: Span | None = None
    hint: str = ""
    severity: Severity = "error"

    def __str__(self) -> str:
        lines = [f"{self.span or 'texham'}: {self.severity}: {self.message}"]
        if self.span is not None and self.span.source.text:
            lines.append(self.span.excerpt())
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)


@dataclass(frozen=True)
class Remark:
    """What an engine has to say. Engines know no places, so it names the key at fault."""

    message: str
    hint: str = ""
    key: str | None = None
    severity: Severity = "warning"


class TexhamError(Exception):
    """Bad input. The text gives the place, the fault and a way out."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class JobError(Exception):
    """Bad input that only computing reveals, such as an energy with no allowed region."""

    def __init__(self, message: str, hint: str = "", key: str | None = None) -> None:
        super().__init__(message, hint, key)
        self.remark = Remark(message, hint, key, "error")

    def __str__(self) -> str:
        return self.remark.message


def error(message: str, span: Span | None, hint: str = "") -> TexhamError:
    """The exception for one fault: `raise error(...)`."""
    return TexhamError(Diagnostic(message, span, hint))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint naming the nearest known word, or nothing if none is near."""
    from difflib import get_close_matches

    by_folded = {name.lower(): name for name in sorted(known)}
    nearest = get_close_matches(word.lower(), by_folded, n=1)
    return f"did you mean `{by_folded[nearest[0]]}`?" if nearest else ""
