"""A document and the files that it names, moved into one folder."""

from __future__ import annotations

import glob
import os
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from texham._diagnostics import Diagnostic, Span, error
from texham._document.attachments import GRAPHICS, Attachment
from texham._document.decoding import SourceFile
from texham._document.inclusions import CLASSES, PACKAGES, Inclusion
from texham._document.model import Document

# What classes, themes and bibliography styles load under names that they compute.
_LOADED_UNSEEN = ("*.clo", "*.cfg", "*.def", "*.rtx", "*.fd", "*.?bx", "beamer*theme*.sty")
# arXiv runs neither biber nor makeindex.
_MADE_BY_TOOLS = (".bbl", ".ind", ".gls", ".nls")
_LISTS = (r"\bibliography", r"\includeonly")
_VARIABLE = re.compile(r"#+\d|\\[A-Za-z@]+(?:\{\}| *)")
_PATH_IN_BRACES = re.compile(r"\\.|%.*|\{([\w./ -]+/[\w. -]+)\}")


@dataclass(frozen=True)
class Edit:
    span: Span
    text: str


class Flattening:
    """A file keeps its name unless another one has taken it."""

    def __init__(self, document: Document, package: str) -> None:
        """`package` is loaded in place of texham."""
        self.edits: list[Edit] = []
        self.warnings: list[Diagnostic] = []
        self._document = document
        self._root = document.path.parent
        self._package = package
        self._stems: dict[str, str] = {}
        self._holders: dict[str, str] = {package: ""}
        self._copied: dict[str, None] = {}
        self._graphics_paths: list[str] = []
        self._handled: list[Span] = []
        self._gather()

    def files(self, edits: list[Edit]) -> dict[str, bytes]:
        """By their new names, with these edits made as well."""
        files = {self._flat(name): (self._root / name).read_bytes() for name in self._copied}
        sources = self._document.files
        for file in sources.values():
            own = [e for e in (*self.edits, *edits) if sources[e.span.source].name == file.name]
            files[self._flat(file.name)] = _edited(file, own)
        return files

    def _gather(self) -> None:
        document = self._document
        for name in sorted((file.name for file in document.files.values()), key=_depth):
            self._flat(name)
        for attachment in document.attachments:
            if attachment.kind == r"\graphicspath":
                self._graphics_paths += re.findall(r"\{([^{}]*)\}", attachment.name)
            else:
                self._attach(attachment)
        for inclusion, found in document.inclusions:
            self._include(inclusion, found)
        beside = [path for pattern in _LOADED_UNSEEN for path in sorted(self._root.glob(pattern))]
        beside += [document.path.with_suffix(suffix) for suffix in _MADE_BY_TOOLS]
        self._copied |= dict.fromkeys(path.name for path in beside if path.is_file())
        self.warnings += self._left_behind()

    def _flat(self, name: str) -> str:
        """Files that differ only in their extension, such as a PDF and its EPS, stay alike."""
        stem, extension = posixpath.splitext(name)
        if stem not in self._stems:
            flat = posixpath.basename(stem)
            while self._is_taken(flat, stem, extension):
                flat = f"{posixpath.basename(posixpath.dirname(stem)).strip('.') or 'x'}-{flat}"
            self._stems[stem] = flat
            self._holders[flat.casefold()] = stem
        return self._stems[stem] + extension

    def _is_taken(self, flat: str, stem: str, extension: str) -> bool:
        if flat == stem:
            return False
        alike = GRAPHICS if extension in GRAPHICS else (extension,)
        is_at_top = any((self._root / (flat + other)).exists() for other in alike)
        return is_at_top or flat.casefold() in self._holders

    def _include(self, inclusion: Inclusion, found: str | None) -> None:
        command = inclusion.command
        self._handled.append(command)
        if inclusion.kind in PACKAGES or inclusion.kind in CLASSES:
            if posixpath.basename(inclusion.name) == "texham":
                self._rename_package(inclusion, self._package)
            elif found is not None:
                self._rename_package(inclusion, posixpath.splitext(self._flat(found))[0])
        elif found is not None:
            flat = self._flat(found)
            is_import = "import" in inclusion.kind or inclusion.kind.endswith("from")
            kind = inclusion.kind
            if is_import:
                kind = r"\include" if inclusion.starts_a_page else r"\input"
            if flat != found or is_import or "/" in inclusion.name:
                self.edits.append(Edit(command, f"{kind}{{{flat.removesuffix('.tex')}}}"))
        elif braces := re.search(r"\{(.*)\}$", command.text, re.DOTALL):
            argument = Span(command.source, command.start + braces.start(1), command.end - 1)
            self._attach(Attachment(r"\input", argument, inclusion.name, inclusion.prefixes))

    def _rename_package(self, inclusion: Inclusion, name: str) -> None:
        command = inclusion.command
        pattern = re.compile(rf"(?<![\w./-]){re.escape(inclusion.name)}(?![\w./-])")
        for written in list(pattern.finditer(command.source.text, command.start, command.end))[-1:]:
            self.edits.append(Edit(Span(command.source, *written.span()), name))

    def _attach(self, attachment: Attachment) -> None:
        self._handled.append(attachment.argument)
        names = attachment.name.split(",") if attachment.kind in _LISTS else [attachment.name]
        names = [name.strip() for name in names]
        renamed = [self._attach_one(name, attachment) for name in names]
        if renamed != names:
            self.edits.append(Edit(attachment.argument, ",".join(renamed)))

    def _attach_one(self, name: str, attachment: Attachment) -> str:
        """Copy what the name stands for, and return what to write in its place."""
        is_graphic = attachment.extensions == GRAPHICS
        prefixes = [*attachment.prefixes, *(self._graphics_paths if is_graphic else ())]
        if _VARIABLE.search(name):
            return self._attach_every(name, attachment, prefixes)
        for prefix in prefixes:
            path = posixpath.normpath(posixpath.join(prefix, name))
            found = [path + e for e in (*attachment.extensions, "") if self._exists(path + e)]
            if found:
                self._copied |= dict.fromkeys(found)
                added = found[0].removeprefix(path)
                return self._flat(found[0]).removesuffix(added)
        return name

    def _attach_every(self, name: str, attachment: Attachment, prefixes: list[str]) -> str:
        """Only TeX knows the name, so each file that it may stand for must keep its own."""
        pattern = "*".join(map(glob.escape, _VARIABLE.split(name)))
        # A name that is all variable would match every file, wanted or not.
        is_bare = posixpath.splitext(posixpath.basename(pattern))[0] == "*"
        text = "".join(file.source.text for file in self._document.files.values())
        for prefix in prefixes:
            for extension in attachment.extensions if "." not in pattern[-5:] else ("",):
                for path in self._matches(posixpath.join(prefix, pattern + extension)):
                    stem = posixpath.splitext(posixpath.basename(path))[0]
                    if not is_bare or stem.isdigit() or stem in text:
                        self._copy_unrenamed(path, attachment)
        return posixpath.basename(name)

    def _matches(self, pattern: str) -> list[str]:
        found = glob.glob(pattern, root_dir=self._root)  # noqa: PTH207
        own = self._document.path.with_suffix(".pdf").name
        names = (Path(os.path.normpath(path)).as_posix() for path in sorted(found))
        return [name for name in names if name != own and self._exists(name)]

    def _copy_unrenamed(self, path: str, attachment: Attachment) -> None:
        if self._flat(path) != posixpath.basename(path):
            raise error(
                f"`{path}` cannot keep its name in a flat folder, and only TeX can spell it here",
                attachment.argument,
                "give it a name that no other file of the document has",
            )
        self._copied[path] = None

    def _exists(self, name: str) -> bool:
        return "\0" not in name and os.path.isfile(self._root / name)  # noqa: PTH113

    def _left_behind(self) -> Iterator[Diagnostic]:
        """Paths in the arguments of commands that are not known here."""
        for source in self._document.files:
            handled = [span for span in self._handled if span.source is source]
            for match in _PATH_IN_BRACES.finditer(source.text):
                if not match[1] or any(s.start <= match.start(1) <= s.end for s in handled):
                    continue
                if any(self._exists(match[1] + end) for end in ("", ".tex", *GRAPHICS)):
                    yield Diagnostic(
                        f"`{match[1]}` looks like a file, but texham does not know this command",
                        Span(source, *match.span(1)),
                        "if the document needs it, copy it into the export and shorten this path",
                        "warning",
                    )


def _depth(name: str) -> int:
    return name.count("/")


def _edited(file: SourceFile, edits: list[Edit]) -> bytes:
    """An edit inside another, or repeated because the file is read twice, is passed over."""
    if not edits:
        return file.saved
    pieces, position = [], 0
    for edit in sorted(edits, key=lambda edit: (edit.span.start, -edit.span.end)):
        if edit.span.start >= position:
            pieces += [file.encoded(Span(file.source, position, edit.span.start))]
            pieces += [edit.text.encode()]
            position = edit.span.end
    return b"".join([*pieces, file.encoded(Span(file.source, position, len(file.source.text)))])
