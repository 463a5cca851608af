"""From what a user names to the documents that are meant."""

from __future__ import annotations

import os
import re
from pathlib import Path

from texham._build.index import index_name, read_indexes
from texham._files import read_if_present

_CLASS = re.compile(rb"^[^%\n]*\\documentclass\b(?![^\n]*\{subfiles\})", re.MULTILINE)


def documents_meant(name: str | os.PathLike[str]) -> list[Path]:
    """`paper` means `paper.tex`, a chapter the document it is part of, a folder all in it."""
    path = Path(name)
    if os.path.isfile(f"{path}.tex"):  # noqa: PTH113
        path = Path(f"{path}.tex")
    if os.path.isdir(path):  # noqa: PTH112
        return [file for file in sorted(path.glob("*.tex")) if _is_main(file) and uses_texham(file)]
    if read_if_present(path) is None:
        return [path] if os.path.isfile(path) else []  # noqa: PTH113
    if _is_main(path):
        return [path]
    if (root := editor_comment(path, "root")) and (path.parent / root).is_file():
        return [Path(os.path.normpath(path.parent / root))]
    return _documents_that_read(path) or [path]


def editor_comment(path: Path, key: str) -> str | None:
    """The value in a line such as `% !TEX root = ../paper.tex`, which most TeX editors obey."""
    head = (read_if_present(path) or b"")[:2000].decode("utf-8-sig", errors="replace")
    line = re.search(rf"^%\s*!\s*TEX\s+{key}\s*=\s*(.*\S)", head, re.IGNORECASE | re.MULTILINE)
    return line[1] if line else None


def uses_texham(path: Path) -> bool:
    return (
        b"texham" in (read_if_present(path) or b"")
        or (path.parent / index_name(path.name)).is_file()
    )


def _is_main(path: Path) -> bool:
    return bool(_CLASS.search(read_if_present(path) or b""))


def _documents_that_read(path: Path) -> list[Path]:
    """As far as the indexes of earlier builds know."""
    resolved = path.resolve()
    for root in resolved.parents:
        name = resolved.relative_to(root).as_posix()
        readers = [
            Path(os.path.relpath(root / document))
            for document, index in read_indexes(root).items()
            if index and name in index.sources and (root / document).is_file()
        ]
        if readers:
            return readers
    return []
