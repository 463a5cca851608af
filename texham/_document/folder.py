"""Finding and opening the files that a document names."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Iterable, Sequence
from pathlib import Path

from texham import _limits
from texham._diagnostics import Source, Span, error
from texham._document.decoding import SourceFile, declared_encoding, decode
from texham._files import read_if_present


class Folder:
    """The document's folder, from which TeX opens every file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.inputs: dict[Path, bytes | None] = {}
        self.files: dict[Source, SourceFile] = {}
        self._encoding: str | None = None
        self._size = 0

    @property
    def is_full(self) -> bool:
        return len(self.files) >= _limits.INPUT_FILES or self._size > _limits.INPUT_BYTES

    def read(self, path: Path) -> bytes | None:
        if path not in self.inputs:
            self.inputs[path] = read_if_present(path)
        return self.inputs[path]

    def find(self, names: Sequence[str], prefixes: Iterable[str]) -> str | None:
        """The first name that exists under one of the prefixes, as a path from this folder."""
        for prefix in prefixes:
            for name in names:
                found = posixpath.normpath(posixpath.join(prefix, name))
                if "\0" not in found and self.read(self.path / found) is not None:
                    return found
        return None

    def open(self, name: str, included_by: Span | None = None) -> SourceFile:
        """A file that `find` has found. Each opening gives a source of its own."""
        saved = self.read(self.path / name) or b""
        self._refuse_excess(name, len(saved), included_by)
        shown_as = os.path.normpath(self.path / name)
        file = decode(saved, shown_as, name, self._encoding, included_by)
        self._encoding = self._encoding or declared_encoding(saved)
        self.files[file.source] = file
        return file

    def _refuse_excess(self, name: str, size: int, included_by: Span | None) -> None:
        depth, place = 0, included_by
        while place is not None and (outer := self.files.get(place.source)):
            if outer.name == name:
                hint = "remove this command, or the one that leads back to it"
                raise error(f"`{name}` inputs itself", included_by, hint)
            depth, place = depth + 1, outer.included_by
        if depth > _limits.INPUT_DEPTH:
            message = f"files are nested more than {_limits.INPUT_DEPTH} deep"
            raise error(message, included_by, "input the innermost ones from the main file")
        self._size += size
        if self.is_full:
            message = (
                f"the document is beyond the limit of {_limits.INPUT_FILES:,} inputs"
                f" or {_limits.INPUT_BYTES // 10**6} MB"
            )
            raise error(message, included_by, "split it into several documents")
