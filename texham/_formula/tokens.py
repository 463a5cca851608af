"""TeX's own view of a text: commands and single characters, each with its place."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from texham import _limits
from texham._diagnostics import Span, TexhamError, error

_TOKEN = re.compile(r"(?P<comment>%[^\n]*\n?[ \t]*)|(?P<space>\s+)|\\[A-Za-z]+|\\.|.", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Token:
    """A command (`\\frac`, `\\,`), one character, or a run of white space (`" "`)."""

    text: str
    span: Span

    @property
    def is_command(self) -> bool:
        return self.text.startswith("\\")

    @property
    def is_space(self) -> bool:
        return self.text == " "


@dataclass(frozen=True, slots=True)
class Reference(Token):
    """What expansion makes of `\\eqref{label}`: one token that holds the equation's body."""

    label: str
    body: tuple[Token, ...]


Tokens = Sequence[Token]


def tokenize(span: Span) -> list[Token]:
    """The tokens of a span, without its comments."""
    tokens = []
    for match in _TOKEN.finditer(span.source.text, span.start, span.end):
        if match["comment"] is None:
            text = " " if match["space"] else match[0]
            tokens.append(Token(text, Span(span.source, *match.span())))
        if len(tokens) > _limits.FORMULA_TOKENS:
            raise error(
                f"this text is longer than the limit of {_limits.FORMULA_TOKENS:,} tokens",
                span,
                "shorten it with `\\sum` or with functions defined in `where`",
            )
    return tokens


def spell(tokens: Tokens) -> str:
    """The tokens as TeX text."""
    pieces: list[str] = []
    for token in tokens:
        after_word = bool(pieces) and pieces[-1][0] == "\\" and pieces[-1][-1].isalpha()
        if after_word and token.text[0].isalpha():
            pieces.append(" ")
        pieces.append(token.span.text if isinstance(token, Reference) else token.text)
    return "".join(pieces)


def extent(tokens: Tokens) -> Span:
    """The place of a non-empty run of tokens."""
    return tokens[0].span.through(tokens[-1].span)


def strip(tokens: Tokens) -> Tokens:
    """Without white space at either end."""
    start, end = 0, len(tokens)
    while start < end and tokens[start].is_space:
        start += 1
    while end > start and tokens[end - 1].is_space:
        end -= 1
    return tokens[start:end]


class TokenStack:
    """Tokens still to be read, from which commands take their arguments as in TeX."""

    def __init__(self, tokens: Tokens) -> None:
        self._pending = list(reversed(tokens))
        self.last: Token

    def __bool__(self) -> bool:
        return bool(self._pending)

    @property
    def next_text(self) -> str:
        return self._pending[-1].text if self._pending else ""

    def upcoming(self, count: int) -> str:
        """The text of so many tokens, which stay where they are."""
        return "".join(token.text for token in self._pending[: -count - 1 : -1])

    def pop(self) -> Token:
        self.last = self._pending.pop()
        return self.last

    def push(self, tokens: Tokens) -> None:
        self._pending.extend(reversed(tokens))

    def skip_spaces(self) -> None:
        while self.next_text == " ":
            self._pending.pop()

    def accept(self, text: str) -> bool:
        """Take the next token, and any space before it, if it is `text`."""
        following = next((token for token in reversed(self._pending) if not token.is_space), None)
        if following is None or following.text != text:
            return False
        self.skip_spaces()
        self.pop()
        return True

    def argument(self, command: Token) -> list[Token]:
        """The next token, or what the next pair of braces holds."""
        if self.accept("{"):
            return self._until("}")
        self.skip_spaces()
        if self.next_text in ("", "}"):
            raise error(
                f"`{command.text}` lacks an argument",
                command.span,
                f"write `{command.text}{{...}}`",
            )
        return [self.pop()]

    def optional(self) -> list[Token] | None:
        """What the next pair of square brackets holds, if one follows."""
        return self._until("]") if self.accept("[") else None

    def _until(self, closing: str) -> list[Token]:
        opening = self.last
        inside: list[Token] = []
        depth = 0
        while self:
            token = self.pop()
            if token.text == closing and depth == 0:
                return inside
            depth += (token.text == "{") - (token.text == "}")
            if depth > _limits.NESTING:
                raise too_deep(token.span)
            inside.append(token)
        raise error(f"this `{opening.text}` is never closed", opening.span, f"add `{closing}`")


def too_deep(span: Span | None) -> TexhamError:
    return error(
        f"this formula is nested deeper than the limit of {_limits.NESTING} levels",
        span,
        "multiply out some of its brackets or definitions",
    )
