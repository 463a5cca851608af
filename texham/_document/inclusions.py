"""The commands that read other files."""

from __future__ import annotations

import posixpath
import re
from dataclasses import dataclass

from texham._diagnostics import Span
from texham._document.cursor import Cursor, without_comments
from texham._document.meanings import Definition, Meanings

_INPUTS = {r"\input", r"\include", r"\InputIfFileExists"}
_SUBFILES = {r"\subfile", r"\subfileinclude"}
_IMPORTS = {r"\import", r"\inputfrom", r"\includefrom"}
_SUBIMPORTS = {r"\subimport", r"\subinputfrom", r"\subincludefrom"}
PACKAGES = {r"\usepackage", r"\RequirePackage", r"\RequirePackageWithOptions"}
CLASSES = {r"\documentclass", r"\LoadClass", r"\LoadClassWithOptions"}
TEXTS = {*_INPUTS, *_SUBFILES, *_IMPORTS, *_SUBIMPORTS}
COMMANDS = {*TEXTS, *PACKAGES, *CLASSES}

_BARE_NAME = re.compile(r'"[^"\n]+"|[^\s{}\\%]+')
_MACRO = re.compile(r"(\\[A-Za-z@]+)(?:\{\}| *)")


@dataclass(frozen=True)
class Inclusion:
    """One file that a command asks for."""

    command: Span
    kind: str
    """The command's name, with its backslash."""
    name: str
    """As written, with simple macros expanded. It holds a backslash if others remain."""
    extension: str
    prefixes: tuple[str, ...]
    """The folders in which to look."""
    inner_prefixes: tuple[str, ...]
    """The folders in which the commands of that file look."""

    @property
    def names(self) -> tuple[str, ...]:
        if self.extension != ".tex":
            return (self.name + self.extension,)
        return (self.name,) if self.name.endswith(".tex") else (self.name + ".tex", self.name)

    @property
    def is_subfile(self) -> bool:
        return self.kind in _SUBFILES

    @property
    def starts_a_page(self) -> bool:
        return "include" in self.kind


def read_inclusions(
    cursor: Cursor, command: Span, prefixes: tuple[str, ...], meanings: Meanings
) -> list[Inclusion]:
    """What one of `COMMANDS` asks for. `prefixes` has the folder of the innermost import first."""
    kind = command.text
    if kind in PACKAGES or kind in CLASSES:
        return _read_packages(cursor, command, prefixes, meanings)
    cursor.take("*")
    is_import = kind in _IMPORTS or kind in _SUBIMPORTS
    folder = expand_name(cursor.name() or "", meanings) if is_import else ""
    written = cursor.name()
    if written is None and (bare := cursor.match(_BARE_NAME) or cursor.command()):
        written = bare.text
    name, whole = expand_name(written or "", meanings), cursor.since(command.start)
    if kind in _INPUTS:
        return [Inclusion(whole, kind, name, ".tex", prefixes, prefixes)]
    if kind in _SUBFILES:
        folder = posixpath.dirname(name)
    else:
        name = posixpath.join(folder, name)
    base = "" if kind in _IMPORTS else prefixes[0]
    inner = (posixpath.join(base, folder), *prefixes)
    return [Inclusion(whole, kind, name, ".tex", (base,), inner)]


def _read_packages(
    cursor: Cursor, command: Span, prefixes: tuple[str, ...], meanings: Meanings
) -> list[Inclusion]:
    options = cursor.optional()
    names = [name.strip() for name in expand_name(cursor.name() or "", meanings).split(",")]
    whole, kind = cursor.since(command.start), command.text
    if kind in CLASSES and names == ["subfiles"] and options is not None:
        main = without_comments(options.text).strip()
        inner = (posixpath.dirname(main), *prefixes)
        return [Inclusion(whole, kind, main, ".tex", prefixes, inner)]
    extension = ".cls" if kind in CLASSES else ".sty"
    return [Inclusion(whole, kind, name, extension, prefixes, prefixes) for name in names if name]


def expand_name(written: str, meanings: Meanings) -> str:
    def value(macro: re.Match[str]) -> str:
        meaning = meanings.now(macro[1])
        is_simple = isinstance(meaning, Definition) and not meaning.parameters
        return meaning.body.text if isinstance(meaning, Definition) and is_simple else macro[0]

    for _ in range(4):
        written = _MACRO.sub(value, written[:1000])
    return written.replace('"', "").strip()
