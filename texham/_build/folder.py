"""The folder of a document, and what texham may do to the files in it.

texham replaces or removes only what it can show that it wrote. The evidence is a digest in an
index, or in a ledger: a list in the cache, made before any file is written, which therefore
survives a kill at any moment and the loss of the index.
"""

from __future__ import annotations

import re
import stat
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path

from texham._build.cache import Cache
from texham._build.digests import output_digest, seal, unseal
from texham._build.index import Index, Output, index_name, read_indexes, salvage
from texham._build.keys import STEM_LENGTH
from texham._build.paths import (
    OUTPUT_FOLDER,
    below,
    data_copy,
    in_output_folder,
    is_below,
    is_data,
)
from texham._build.receipt import RECEIPT_SUFFIX
from texham._files import read_if_present, remove_partial_files, write_atomically

PACKAGE_FILE = "texham.sty"
GITATTRIBUTES = f"{OUTPUT_FOLDER}/.gitattributes"
LEDGER_SUFFIX = ".ledger"

_NAMED_BY_STEM = re.compile(rf"{OUTPUT_FOLDER}/[0-9a-f]{{{STEM_LENGTH}}}[^/]*")

Claims = dict[str, set[str]]
"""The digests of what was written under each name."""


class Folder:
    """As seen by one document. Others may live in it too, and share outputs with this one."""

    def __init__(self, document: Path) -> None:
        self.root = document.parent
        self.cache = Cache(self.root)
        self.indexes = read_indexes(self.root)
        self._document = document.name
        self.index = self.indexes.get(self._document) or Index()
        others = {*self.indexes, *self.cache.names_before(LEDGER_SUFFIX)} - {self._document}
        self._own = self._claims_of(self._document)
        if self.indexes.get(self._document) is None:
            for name, made in salvage(self.read(index_name(self._document)) or b""):
                self._own.setdefault(name, set()).add(made)
        self._others = {other: self._claims_of(other) for other in sorted(others)}
        self.neighbours = [other for other in self._others if (self.root / other).is_file()]
        """The other documents, without those that were renamed or deleted."""

    # Looking

    def digest(self, name: str) -> str | None:
        contents = self.read(name)
        return None if contents is None else output_digest(name, contents)

    def read(self, name: str) -> bytes | None:
        return read_if_present(self.root / name) if is_below(self.root, name) else None

    def holds(self, name: str, contents: bytes | None) -> bool:
        return contents is not None and self.digest(name) == output_digest(name, contents)

    def current_output(self, stem: str) -> Output | None:
        """The output, if some document has made it and its files are as they were made."""
        for index in filter(None, self.indexes.values()):
            output = index.outputs.get(stem)
            if output and all(self.digest(name) == made for name, made in output.files.items()):
                return output
        return None

    def current_data(self, name: str, stem: str) -> bytes | None:
        """The data of an output, from the file of this name or else from its copy."""
        known = [
            index.data[stem] for index in self.indexes.values() if index and stem in index.data
        ]
        for place in (name, *map(data_copy, known)):
            if (contents := self.read(place)) and output_digest(place, contents) in known:
                return contents.replace(b"\r\n", b"\n")
        return None

    def objection(self, name: str, contents: bytes) -> str | None:
        """Why texham may not put these contents under this name."""
        path = self.root / name
        if not is_below(self.root, name):
            return "leads out of the document's folder through a symbolic link"
        if self.holds(name, contents):
            return None
        try:
            if stat.S_ISLNK(path.lstat().st_mode):
                return "is a symbolic link"
        except FileNotFoundError:
            return None
        except OSError as failure:
            return f"cannot be written ({failure.strerror})"
        # Of the names in its own folder that texham uses, an author may want only one.
        if in_output_folder(name) and name != GITATTRIBUTES and path.is_file():
            return None
        if is_data(name) and name not in self._own:
            for other in self.neighbours:
                if name in self._others[other]:
                    return f"holds the data of `{other}`"
        present = self.read(name)
        # Nothing is lost by completing a file that was cut short.
        if present is not None and contents.startswith(present.replace(b"\r\n", b"\n")):
            return None
        if any(self._wrote(name, claims) for claims in (self._own, *self._others.values())):
            return None
        return "was not written by texham, or has been edited since"

    # Writing

    def write(self, files: Mapping[str, bytes], index: Index) -> None:
        """In the given order, and the index last. An unchanged file is not touched."""
        self._remove_partial_files()
        for name, made in index.all_files().items():
            self._own.setdefault(name, set()).add(made)
        self._save_ledger()
        for name, contents in {**files, index_name(self._document): index.encode()}.items():
            if not self.holds(name, contents):
                write_atomically(below(self.root, name), contents)
        self.index = self.indexes[self._document] = index

    # Removing

    def remove_unused(self, data_too: bool = False) -> list[str]:
        """Remove what this document, or one that is gone, has made and nobody uses any more.

        An author may still want a data file that no call writes, so it stays unless asked for.
        """
        gone = [other for other in self._others if other not in self.neighbours]
        for other in gone:
            for name, digests in self._others[other].items():
                if not is_data(name):
                    self._own.setdefault(name, set()).update(digests)
        used = self.index.all_files()
        removed = self._release(lambda name: name not in used and (data_too or not is_data(name)))
        self._own |= {name: {made} for name, made in used.items()}
        self._save_ledger()
        for other in gone:
            self._forget(other)
        return removed

    def remove_all(self) -> list[str]:
        """Remove all that this document has made, except what another one uses."""
        self.index = Index()
        removed = self.remove_unused(data_too=True)
        self._forget(self._document)
        return removed

    def _release(self, unused: Callable[[str], bool]) -> list[str]:
        self._remove_partial_files()
        # There is no telling what a neighbour with a damaged index uses, until it is built again.
        if not all(self._others[other] for other in self.neighbours):
            return []
        removed = []
        for name in sorted(filter(unused, self._own)):
            shared = any(name in self._others[other] for other in self.neighbours)
            if not shared and self._may_remove(name):
                (self.root / name).unlink()
                removed.append(name)
            del self._own[name]
        return removed

    def _may_remove(self, name: str) -> bool:
        if self.digest(name) is None or (self.root / name).is_symlink():
            return False
        if _NAMED_BY_STEM.fullmatch(name):
            return True
        could_be_ours = in_output_folder(name) or name == PACKAGE_FILE or is_data(name)
        return could_be_ours and self._wrote(name, self._own)

    def _forget(self, document: str) -> None:
        # A damaged index cannot be told from a file of the author's that has such a name.
        if self.indexes.pop(document, None) or document == self._document:
            below(self.root, index_name(document)).unlink(missing_ok=True)
        self._others.pop(document, None)
        self.cache.remove(document + RECEIPT_SUFFIX)
        self.cache.remove(document + LEDGER_SUFFIX)

    def _remove_partial_files(self) -> None:
        self.cache.remove_partial_entries()
        names = [PACKAGE_FILE, index_name(self._document), *filter(is_data, self._own)]
        for folder in {(self.root / name).parent for name in names if is_below(self.root, name)}:
            remove_partial_files(folder)

    # The evidence

    def _wrote(self, name: str, claims: Mapping[str, Collection[str]]) -> bool:
        return self.digest(name) in claims.get(name, ())

    def _claims_of(self, document: str) -> Claims:
        claims: Claims = {}
        with suppress(TypeError):
            ledger = unseal(self.cache.read(document + LEDGER_SUFFIX)).get("files", {})
            claims = {name: set(map(str, digests)) for name, digests in dict(ledger).items()}
        for name, made in (self.indexes.get(document) or Index()).all_files().items():
            claims.setdefault(name, set()).add(made)
        return claims

    def _save_ledger(self) -> None:
        files = {name: sorted(digests) for name, digests in sorted(self._own.items())}
        self.cache.write(self._document + LEDGER_SUFFIX, seal({"files": files}))
