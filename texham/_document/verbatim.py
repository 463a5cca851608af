"""Text that TeX prints or drops without obeying it."""

from __future__ import annotations

import re

from texham._document.cursor import Cursor

_ENVIRONMENTS = """
    verbatim verbatim* Verbatim Verbatim* BVerbatim LVerbatim SaveVerbatim VerbatimOut verbatimtab
    boxedverbatim spverbatim lstlisting minted tcblisting comment filecontents filecontents*
    luacode luacode* pycode pyblock pyverbatim sageblock sagesilent asy gnuplot CCSXML
"""
_INLINE = {r"\verb", r"\Verb", r"\spverb", r"\lstinline", r"\mintinline", r"\mint"}
_ADDRESSES = {r"\url", r"\nolinkurl", r"\href"}
_NEW_ENVIRONMENTS = {
    r"\lstnewenvironment",
    r"\DefineVerbatimEnvironment",
    r"\excludecomment",
    r"\excludeversion",
    r"\newtcblisting",
}
_NEW_DELIMITERS = {r"\MakeShortVerb", r"\DefineShortVerb", r"\lstMakeShortInline"}
_OLD_DELIMITERS = {r"\DeleteShortVerb", r"\UndefineShortVerb", r"\lstDeleteShortInline"}
_NAMING = {r"\string", r"\meaning", r"\show"}
_DELIMITER = re.compile(r"\*?\{?\\?[|\"!+]\}?")
_BRACED = re.compile(r"\{(?:[^{}\n]|\{(?:[^{}\n]|\{[^{}\n]*\})*\})*\}")

COMMANDS = {
    *_INLINE,
    *_ADDRESSES,
    *_NEW_ENVIRONMENTS,
    *_NEW_DELIMITERS,
    *_OLD_DELIMITERS,
    *_NAMING,
    r"\detokenize",
    r"\includecomment",
    r"\newminted",
}


class Verbatim:
    def __init__(self) -> None:
        self.environments = set(_ENVIRONMENTS.split())
        self.delimiters: set[str] = set()
        """Characters such as `|` that the author has made to work like `\\verb`."""

    def follow(self, cursor: Cursor, name: str) -> None:
        """Act on one of `COMMANDS`."""
        if name in _INLINE:
            _skip_inline(cursor, name)
        elif name in _ADDRESSES:
            cursor.match(_BRACED)
        elif name in _NAMING:
            cursor.command()
        elif name == r"\detokenize":
            cursor.group()
        elif name == r"\includecomment":
            self.environments.discard(cursor.name() or "")
        else:
            self._declare(cursor, name)

    def _declare(self, cursor: Cursor, name: str) -> None:
        option = cursor.optional()
        if name == r"\newminted":
            self.environments.add(option.text if option else f"{cursor.name()}code")
        elif name in _NEW_ENVIRONMENTS:
            self.environments.add(cursor.name() or "")
        elif delimiter := cursor.match(_DELIMITER):
            change = self.delimiters.add if name in _NEW_DELIMITERS else self.delimiters.discard
            change(delimiter.text.strip("*{}\\"))


def skip_to_delimiter(cursor: Cursor, delimiter: str) -> None:
    """Inline verbatim text ends with its line at the latest."""
    end = re.compile(rf"{re.escape(delimiter)}|$", re.MULTILINE).search(
        cursor.text, cursor.position
    )
    cursor.position = end.end() if end else len(cursor.text)


def _skip_inline(cursor: Cursor, name: str) -> None:
    cursor.position += cursor.text.startswith("*", cursor.position)
    if name != r"\verb":
        cursor.optional()
        if name.startswith(r"\mint"):
            cursor.group()
        if cursor.match(_BRACED):
            return
    delimiter = cursor.text[cursor.position : cursor.position + 1]
    cursor.position += len(delimiter)
    skip_to_delimiter(cursor, delimiter)
