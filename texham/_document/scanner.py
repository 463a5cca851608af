"""One pass over the document in TeX's order, noting calls, labels and definitions.

A full LaTeX parser is a hundred times slower, and takes what stands in a listing for a call.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from texham._diagnostics import Diagnostic, Source, Span, TexhamError
from texham._document import attachments, definitions, inclusions, verbatim
from texham._document.conditionals import Conditionals
from texham._document.cursor import COMMAND, COMMENT, Cursor
from texham._document.displays import Displays
from texham._document.folder import Folder
from texham._document.inclusions import Inclusion
from texham._document.meanings import Meanings, Unknown
from texham._document.scopes import SourceScope
from texham._document.sightings import Sightings

# A group with no command in it changes nothing, and is passed over at once.
_TOKEN = re.compile(rf"{COMMAND}|{COMMENT}|\{{[^\\{{}}%|\"!+]*\}}|[{{}}]", re.DOTALL)
_TOKEN_OR_DELIMITER = re.compile(rf"{_TOKEN.pattern}|[|\"!+]", re.DOTALL)
_MAY_BE_CONDITIONAL = re.compile(
    r"\\(?:@?[iI]f|else|or$|fi$|repeat|unless|only|alt$|temporal|mode|DeclareOption|A[a-z]+[A-Z])"
    r"|.*(?:true|false)$"
)
_LOOP_HEAD = re.compile(r"(?:\\[A-Za-z]+|[\s/]|\[[^][]*\]){1,200}?(?<![A-Za-z])in(?![A-Za-z])")
_LOOP_VARIABLE = re.compile(r"(?:^|/|count\s*=|\sas\s|evaluate\s*=)\s*(\\[A-Za-z]+)")
_LOOPS = (r"\foreach", r"\pgfplotsforeachungrouped")


@dataclass
class _Reading:
    """A file that is being read."""

    cursor: Cursor
    prefixes: tuple[str, ...] = ("",)
    is_subfile: bool = False
    only_preamble: bool = False
    end: int = sys.maxsize
    loop_ends: list[int] = field(default_factory=list)

    def finish(self) -> None:
        self.end = self.cursor.position


class Scanner:
    def __init__(self, macros: Collection[str], folder: Folder | None) -> None:
        self.meanings = Meanings()
        self.conditionals = Conditionals(self.meanings)
        self.displays = Displays()
        self.sightings = Sightings(macros, self.meanings, self.conditionals)
        self.diagnostics: list[Diagnostic] = []
        self.packages: set[str] = set()
        self.inclusions: list[tuple[Inclusion, str | None]] = []
        """Each request for a file, with the file that answered it."""
        self.attachments: list[attachments.Attachment] = []
        self._folder = folder
        self._verbatim = verbatim.Verbatim()
        self._included_only: set[str] | None = None
        self._at_begin_document: list[Span] = []
        self._has_ended = False
        self._may_open_files = True
        self._handlers: dict[str, Callable[[_Reading, Span], None]] = {
            **dict.fromkeys(definitions.READERS, self._define),
            **dict.fromkeys(inclusions.COMMANDS, self._include),
            **dict.fromkeys(attachments.EXTENSIONS, self._attach),
            **dict.fromkeys(verbatim.COMMANDS, self._pass_verbatim),
            **dict.fromkeys(_LOOPS, self._loop),
            **dict.fromkeys(self.sightings.macros, self._call),
            **dict.fromkeys((r"\begingroup", r"\bgroup"), self._open_group),
            **dict.fromkeys((r"\endgroup", r"\egroup"), self._close_group),
            r"\begin": self._begin,
            r"\end": self._end,
            r"\[": self._begin,
            r"\]": self._end,
            r"\label": self._label,
            r"\global": self._global,
            r"\endinput": self._end_input,
            r"\includeonly": self._include_only,
            r"\AtBeginDocument": self._postpone,
        }

    def scope(self) -> SourceScope:
        return SourceScope(self.meanings, self.displays.labels, self.meanings.clock)

    def scan(self, source: Source) -> None:
        self._scan(_Reading(Cursor(source)))

    def _scan(self, reading: _Reading) -> None:
        cursor = reading.cursor
        while not self._has_ended:
            pattern = _TOKEN_OR_DELIMITER if self._verbatim.delimiters else _TOKEN
            token = pattern.search(cursor.text, cursor.position, reading.end)
            if token is None:
                break
            while reading.loop_ends and reading.loop_ends[-1] <= token.start():
                reading.loop_ends.pop()
                self.meanings.close_group("loop")
            cursor.position = token.end()
            try:
                self._obey(reading, token[0], token.start())
            except TexhamError as fault:
                self.diagnostics += fault.diagnostics
        for _ in reading.loop_ends:
            self.meanings.close_group("loop")

    def _obey(self, reading: _Reading, text: str, start: int) -> None:
        cursor = reading.cursor
        if handler := self._handlers.get(text):
            handler(reading, cursor.since(start))
        elif text[0] == "\\":
            if text in self.displays.shortcuts:
                self.displays.use_shortcut(cursor, cursor.since(start), self.scope())
            elif text in self.sightings.effects:
                self.sightings.apply_effects(cursor.since(start), text)
            elif _MAY_BE_CONDITIONAL.match(text):
                self.conditionals.follow(cursor, cursor.since(start))
        elif text == "{":
            if not self.conditionals.opens_argument(cursor):
                self.meanings.open_group("{")
        elif text == "}":
            if not self.conditionals.closes_argument(cursor):
                self.meanings.close_group("{")
        elif text[0] == "{":
            self.conditionals.pass_argument(cursor, start)
        elif text in self._verbatim.delimiters:
            verbatim.skip_to_delimiter(cursor, text)

    def _call(self, reading: _Reading, command: Span) -> None:
        self.sightings.read_call(reading.cursor, command, self.scope())

    def _define(self, reading: _Reading, command: Span, is_global: bool = False) -> None:
        assignment = definitions.READERS[command.text](reading.cursor, command, self.meanings)
        if assignment is not None:
            is_global = is_global or assignment.is_global
            self.meanings.assign(assignment.name, assignment.meaning, is_global=is_global)
            self.displays.note_definition(assignment.name, assignment.bodies)
            self.sightings.read_definition(reading.cursor, assignment.name, assignment.bodies)
            for body in assignment.bodies:
                self.attachments += attachments.attachments_in(
                    reading.cursor, body, reading.prefixes, self.meanings
                )

    def _attach(self, reading: _Reading, command: Span) -> None:
        self.attachments += attachments.read_attachment(
            reading.cursor, command.text, reading.prefixes, self.meanings
        )

    def _global(self, reading: _Reading, command: Span) -> None:
        cursor = reading.cursor
        cursor.take(r"\long")
        following = cursor.command()
        if following is None:
            return
        if following.text in definitions.READERS:
            self._define(reading, following, is_global=True)
        elif not self.conditionals.set_switch(following, is_global=True):
            cursor.position = following.start

    def _loop(self, reading: _Reading, command: Span) -> None:
        cursor = reading.cursor
        head = cursor.match(_LOOP_HEAD)
        if head is None or not (cursor.group() or cursor.command()):
            return
        if cursor.sees("{"):
            end = cursor.closing_brace(cursor.next_visible())
        else:
            end = cursor.text.find(";", cursor.position, cursor.position + 2000)
        reading.loop_ends.append(end if end and end > 0 else cursor.position + 2000)
        self.meanings.open_group("loop")
        for name in _LOOP_VARIABLE.findall(head.text):
            self.meanings.assign(name, Unknown("it is a loop variable", command, computed=True))

    def _open_group(self, reading: _Reading, command: Span) -> None:
        self.meanings.open_group("group")

    def _close_group(self, reading: _Reading, command: Span) -> None:
        self.meanings.close_group("group")

    def _pass_verbatim(self, reading: _Reading, command: Span) -> None:
        self._verbatim.follow(reading.cursor, command.text)

    def _label(self, reading: _Reading, command: Span) -> None:
        self.displays.read_label(reading.cursor, command)

    def _begin(self, reading: _Reading, command: Span) -> None:
        cursor = reading.cursor
        name = "[" if command.text == r"\[" else cursor.name() or ""
        if name in self._verbatim.environments:
            cursor.skip_past(rf"\end{{{name}}}")
        elif name == "document":
            self._begin_document(reading)
        else:
            self.meanings.open_group(name)
            self.sightings.apply_effects(cursor.since(command.start), "\\" + name)
            self.displays.begin(cursor, name, command.start, self.scope())

    def _end(self, reading: _Reading, command: Span) -> None:
        name = "[" if command.text == r"\]" else reading.cursor.name() or ""
        if name != "document":
            self.displays.end(name, reading.cursor.since(command.start))
            self.meanings.close_group(name)
        elif reading.is_subfile:
            reading.finish()
        elif not self.conditionals.is_undecided:
            self._has_ended = True

    def _postpone(self, reading: _Reading, command: Span) -> None:
        if code := reading.cursor.group():
            self._at_begin_document.append(code)

    def _begin_document(self, reading: _Reading) -> None:
        if reading.only_preamble:
            reading.finish()
            return
        postponed, self._at_begin_document = self._at_begin_document, []
        for code in postponed:
            self._scan(_Reading(Cursor(code.source, code.start), end=code.end))

    def _end_input(self, reading: _Reading, command: Span) -> None:
        """TeX still reads the rest of the line."""
        line_end = reading.cursor.text.find("\n", command.end)
        if line_end >= 0 and not self.conditionals.is_undecided:
            reading.end = line_end

    def _include_only(self, reading: _Reading, command: Span) -> None:
        self._attach(reading, command)
        names = inclusions.expand_name(reading.cursor.name() or "", self.meanings).split(",")
        self._included_only = {name.strip().removesuffix(".tex") for name in names}

    def _include(self, reading: _Reading, command: Span) -> None:
        for inclusion in inclusions.read_inclusions(
            reading.cursor, command, reading.prefixes, self.meanings
        ):
            if inclusion.extension == ".tex" or inclusion.name not in self.packages:
                self._read_file(inclusion)

    def _read_file(self, inclusion: Inclusion) -> None:
        if inclusion.extension != ".tex":
            self.packages.add(inclusion.name)
        if self._folder is None or not self._may_open_files:
            return
        is_texham = inclusion.extension == ".sty" and inclusion.name.rpartition("/")[2] == "texham"
        found = None if is_texham else self._folder.find(inclusion.names, inclusion.prefixes)
        self.inclusions.append((inclusion, found))
        if found is None:
            self.sightings.note_unread(inclusion)
            return
        try:
            file = self._folder.open(found, inclusion.command)
        except TexhamError:
            self._may_open_files = not self._folder.is_full
            raise
        reading = _Reading(Cursor(file.source), inclusion.inner_prefixes, inclusion.is_subfile)
        reading.only_preamble = (
            inclusion.extension == ".tex" and inclusion.kind in inclusions.CLASSES
        )
        if inclusion.is_subfile and (body := re.search(_BEGIN_DOCUMENT, file.source.text)):
            reading.cursor.position = body.end()
        # A chapter that is left out keeps its results, but TeX sees none of its definitions.
        is_local = inclusion.is_subfile or self._is_left_out(inclusion)
        if is_local:
            self.meanings.open_group("file")
        depth = self.conditionals.depth
        self._scan(reading)
        # Packages hide a `\fi` in many ways, and no such slip may spread to the document.
        if inclusion.extension != ".tex":
            self.conditionals.close_down_to(depth, inclusion.command)
        if is_local:
            self.meanings.close_group("file")

    def _is_left_out(self, inclusion: Inclusion) -> bool:
        chosen = self._included_only
        name = inclusion.name.removesuffix(".tex")
        return inclusion.starts_a_page and chosen is not None and name not in chosen


_BEGIN_DOCUMENT = r"(?m)^[^%\n]*?\\begin\s*\{document\}"
