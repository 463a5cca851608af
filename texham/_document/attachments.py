"""The commands that name files which texham does not read: graphics, bibliographies, listings."""

from __future__ import annotations

import re
from dataclasses import dataclass

from texham._diagnostics import Span
from texham._document.cursor import COMMAND, COMMENT, Cursor, without_comments
from texham._document.inclusions import expand_name
from texham._document.meanings import Meanings

GRAPHICS = (".pdf", ".png", ".jpg", ".jpeg", ".eps", ".mps", ".PDF", ".PNG", ".JPG")

EXTENSIONS: dict[str, tuple[str, ...]] = {
    r"\includegraphics": GRAPHICS,
    r"\includepdf": (".pdf",),
    r"\includestandalone": (".tex", ".pdf"),
    r"\bibliography": (".bib",),
    r"\bibliographystyle": (".bst",),
    r"\addbibresource": (),
    r"\lstinputlisting": (),
    r"\verbatiminput": (),
    r"\VerbatimInput": (),
    r"\inputminted": (),
    r"\pgfplotstableread": (),
    r"\pgfplotstabletypeset": (),
    r"\addplot": (),
    r"\graphicspath": (),
    r"\includeonly": (".tex",),
}
"""What each command may add to the name."""

_IN_BODIES = {**EXTENSIONS, r"\input": (".tex",), r"\include": (".tex",)}
_TOKEN = re.compile(rf"{COMMENT}|{COMMAND}", re.DOTALL)
_BEFORE_OPTIONS = re.compile(r"<[^<>{}]*>|3?\+?\*?")
_PLOT_SOURCE = re.compile("table|file")


@dataclass(frozen=True)
class Attachment:
    kind: str
    """The command's name, with its backslash."""
    argument: Span
    name: str
    """With simple macros expanded. Others, and parameters, stand for any text."""
    prefixes: tuple[str, ...]

    @property
    def extensions(self) -> tuple[str, ...]:
        return _IN_BODIES[self.kind]


def read_attachment(
    cursor: Cursor, kind: str, prefixes: tuple[str, ...], meanings: Meanings
) -> list[Attachment]:
    """What the command just passed names, if anything. The cursor stays where it is."""
    resume = cursor.position
    cursor.match(_BEFORE_OPTIONS)
    while cursor.optional():
        pass
    if kind == r"\inputminted":
        cursor.group()
    names_a_file = kind != r"\addplot" or cursor.match(_PLOT_SOURCE)
    cursor.optional()
    argument = cursor.group() if names_a_file else None
    cursor.position = resume
    if argument is None or argument.end - argument.start > 1000:
        return []
    name = expand_name(" ".join(without_comments(argument.text).split()), meanings)
    return [Attachment(kind, argument, name, prefixes)]


def attachments_in(
    cursor: Cursor, body: Span, prefixes: tuple[str, ...], meanings: Meanings
) -> list[Attachment]:
    """Those in the body of a macro."""
    resume, found = cursor.position, []
    for token in _TOKEN.finditer(cursor.text, body.start, body.end):
        if token[0] in _IN_BODIES:
            cursor.position = token.end()
            found += read_attachment(cursor, token[0], prefixes, meanings)
    cursor.position = resume
    return [attachment for attachment in found if attachment.argument.end <= body.end]
