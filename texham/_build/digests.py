"""Digests of files and of texham's own code, and JSON that shows when it is damaged.

An unchanged document needs this module, so it does without pathlib, typing and dataclasses,
which together take longer to import than Python takes to start.
"""

from __future__ import annotations

import hashlib
import json
import os
from functools import cache

from texham._files import PACKAGE_FOLDER, STY_FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What the engines and the renderers both stand on.
_FOUNDATION = ("_diagnostics.py", "_formula", "_jobs.py", "_limits.py", "_results")
_RENDERER = ("_build/lookup.py", "_keys", "_macros", "_render", "_sty")


def digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:32]


def output_digest(name: str, contents: bytes) -> str:
    """A digest that stays the same when git checks a text file out with CRLF line ends."""
    return digest(contents if name.endswith(".pdf") else contents.replace(b"\r\n", b"\n"))


def digest_on_disk(path: str) -> str | None:
    """The digest of a regular file, or None if there is none to read."""
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as file:
            return digest(file.read())
    except OSError:
        return None


def seal(record: dict[str, Any]) -> bytes:
    """The record as JSON, with a checksum."""
    return json.dumps({**record, "checksum": _checksum(record)}, indent=1).encode() + b"\n"


def unseal(sealed: bytes) -> dict[str, Any]:
    """The record that was sealed, or an empty one if it has been altered."""
    try:
        record = dict(json.loads(sealed))
        return record if record.pop("checksum", None) == _checksum(record) else {}
    except (ValueError, TypeError, RecursionError):
        return {}


def _checksum(record: dict[str, Any]) -> str:
    return digest(json.dumps(record).encode())


def engine_fingerprint(engines: tuple[str, ...]) -> str:
    """Changes with any code that can change the result of a job that runs on these engines."""
    return _fingerprint(*engines, *_FOUNDATION)


def renderer_fingerprint() -> str:
    """Changes with any code that can change the TeX that is made of a result."""
    return _fingerprint(*_RENDERER, *_FOUNDATION)


@cache
def package_fingerprint() -> str:
    """Changes with any code of texham."""
    return _fingerprint(*sorted({"_sty", *_sources_in(PACKAGE_FOLDER)}))


def _fingerprint(*parts: str) -> str:
    return digest("".join(map(_part_digest, parts)).encode())


@cache
def _part_digest(part: str) -> str:
    return _tree_digest(STY_FOLDER if part == "_sty" else os.path.join(PACKAGE_FOLDER, part))


def _tree_digest(path: str) -> str:
    if os.path.isdir(path):
        entries = [(name, _tree_digest(os.path.join(path, name))) for name in _sources_in(path)]
        return digest(repr(entries).encode())
    with open(path, "rb") as file:
        return output_digest(path, file.read())


def _sources_in(folder: str) -> list[str]:
    """Without bytecode, and without what editors and file managers leave behind."""
    names = sorted(os.listdir(folder))
    return [name for name in names if not name.startswith((".", "__pycache__")) and name[-1] != "~"]
