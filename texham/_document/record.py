"""TeX's record of the calls that the source alone does not settle.

`texham.sty` writes `<jobname>.hamcalls`. Each entry is a line `call HASH MACRO ARGUMENT`, then a
line `macro NAME PARAMETERS->BODY` for each macro that the argument reaches. The line `end` closes
the record of a whole run; it is absent after an abort and under `\\includeonly`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from texham._diagnostics import Source, Span, TexhamError
from texham._document.cursor import without_comments
from texham._document.decoding import SourceFile, decode
from texham._document.folder import Folder
from texham._document.meanings import Definition
from texham._document.model import OUTPUT_FOLDER, Template

RECORD_SUFFIX = ".hamcalls"

_HEADER = b"% Written by texham: the calls in loops and macros, as TeX met them.\n"
_ENTRY = re.compile(
    r"^call (?P<digest>[0-9A-F]{32}) (?P<call>\\(?P<macro>[a-z]+)<(?P<argument>.*)>)\n"
    r"(?:macro .*\n)*",
    re.MULTILINE,
)
_MACRO = re.compile(r"^macro (\\\S+) ((?:#\d)*)->(.*)", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    whole: Span
    digest: str
    macro: str
    call: Span
    argument: Span
    macros: dict[str, Definition]

    def fits(self, template: Template) -> bool:
        """Whether the template can give this call. If none can, the entry is out of date."""
        if template.macro not in (None, self.macro):
            return False
        if template.argument is None:
            return True
        first, *others = re.split(r"#+\d", _squeezed(template.argument))
        text = _squeezed(self.argument)
        if not others:
            return text == first
        *middle, last = others
        position = len(first)
        for piece in middle:
            position = text.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
        return text.startswith(first) and text[position:].endswith(last)


@dataclass(frozen=True)
class Record:
    entries: list[Entry]
    files: dict[Source, SourceFile]
    is_complete: bool

    def contents(self, entries: Sequence[Entry]) -> bytes:
        """A record of these entries alone."""
        texts = (self.files[entry.whole.source].encoded(entry.whole) for entry in entries)
        return _HEADER + b"".join(texts) + b"end\n"


def kept_record_name(document: Path) -> str:
    return f"{OUTPUT_FOLDER}/{document.stem}{RECORD_SUFFIX}"


def read_record(folder: Folder, document: Path, record_folders: Sequence[Path]) -> Record:
    """The newest record, filled up from the one kept with the outputs if it is not complete."""
    sought = [
        place if place.suffix == RECORD_SUFFIX else place / (document.stem + RECORD_SUFFIX)
        for place in (*record_folders, folder.path)
    ]
    written = sorted((path for path in sought if folder.read(path) is not None), key=_age)
    entries: dict[str, Entry] = {}
    files, is_complete = {}, False
    for path in (*written[:1], folder.path / kept_record_name(document)):
        try:
            file = decode(folder.read(path) or b"", str(path), path.name)
        except TexhamError:
            continue
        files[file.source] = file
        for match in _ENTRY.finditer(file.source.text):
            entries.setdefault(match[0], _entry(file.source, match))
        is_complete = bool(re.search("^end$", file.source.text, re.MULTILINE))
        if is_complete:
            break
    return Record(list(entries.values()), files, is_complete)


def _age(path: Path) -> int:
    try:
        return -path.stat().st_mtime_ns
    except OSError:
        return 0


def _entry(source: Source, match: re.Match[str]) -> Entry:
    macros = {}
    for line in _MACRO.finditer(source.text, match.start(), match.end()):
        body, whole = Span(source, *line.span(3)), Span(source, *line.span())
        macros[line[1]] = Definition(line[1], body, whole, len(line[2]) // 2, kind="recorded")
    whole, call, argument = (Span(source, *match.span(part)) for part in (0, "call", "argument"))
    return Entry(whole, match["digest"], match["macro"], call, argument, macros)


def _squeezed(argument: Span) -> str:
    return re.sub(r"\s|\\par(?![A-Za-z])", "", without_comments(argument.text))
