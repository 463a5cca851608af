"""`.texham-cache/`: raw results and private notes. Anything in it may be damaged or gone."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from texham._build import codec
from texham._build.paths import below
from texham._build.receipt import CACHE_FOLDER
from texham._files import read_if_present, remove_partial_files, write_atomically

GITIGNORE = ".gitignore"
LOCK = "lock"

_RESULT_SUFFIX = ".result"
_IGNORE_ALL = b"# texham's cache. It may be deleted at any time.\n*\n"


class Cache:
    """Entries are files, by name."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.folder = root / CACHE_FOLDER

    @contextmanager
    def locked(self, on_wait: Callable[[], None] = lambda: None) -> Iterator[None]:
        """Let one run at a time work in the document's folder. A killed run lets go by itself."""
        from filelock import FileLock, Timeout

        self._keep_out_of_git()
        # Locking empties the file, and would follow a link to do so.
        if self._path(LOCK).is_symlink():
            self.remove(LOCK)
        lock = FileLock(self._path(LOCK))
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_wait()
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def load_result(self, key: str) -> Any | None:
        try:
            stored_key, result = codec.decode(self.read(key + _RESULT_SUFFIX))
        except (ValueError, TypeError):
            return None
        return result if stored_key == key else None

    def store_result(self, key: str, result: object) -> Any:
        """Returns the result as `load_result` would, so that a fresh one renders no differently."""
        encoded = codec.encode((key, result))
        self.write(key + _RESULT_SUFFIX, encoded)
        return codec.decode(encoded)[1]

    def remove_results(self, keep: Collection[str]) -> None:
        for key in self.names_before(_RESULT_SUFFIX):
            if key not in keep:
                self.remove(key + _RESULT_SUFFIX)

    def remove_partial_entries(self) -> None:
        remove_partial_files(self._path(LOCK).parent)

    def names_before(self, suffix: str) -> list[str]:
        return sorted(path.name.removesuffix(suffix) for path in self.folder.glob(f"*{suffix}"))

    def read(self, entry: str) -> bytes:
        return read_if_present(self.folder / entry) or b""

    def write(self, entry: str, contents: bytes) -> None:
        self._keep_out_of_git()
        if self.read(entry) != contents:
            write_atomically(self._path(entry), contents)

    def remove(self, entry: str) -> None:
        self._path(entry).unlink(missing_ok=True)

    def _keep_out_of_git(self) -> None:
        if self.read(GITIGNORE) != _IGNORE_ALL:
            write_atomically(self._path(GITIGNORE), _IGNORE_ALL)

    def _path(self, entry: str) -> Path:
        return below(self._root, f"{CACHE_FOLDER}/{entry}")
