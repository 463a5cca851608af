"""Names of files below a document's folder, and the guard that keeps them there.

A name is a relative path with forward slashes. Names come from documents, indexes and caches,
any of which may be someone else's, so each passes through `below` before it is written to.
"""

from __future__ import annotations

import os
from pathlib import Path, PureWindowsPath

from texham._build.receipt import CACHE_FOLDER
from texham._diagnostics import error

OUTPUT_FOLDER = "texham-out"


def is_below(root: Path, name: str) -> bool:
    """Whether the file's own folder lies in `root`, with every symbolic link followed."""
    # Windows' rules are the wider: they know drives and both kinds of slash.
    spelled = PureWindowsPath(name)
    if spelled.anchor or ".." in spelled.parts or not spelled.parts or "\0" in name:
        return False
    # texham is free with the names in its own folders, so neither may stand for another.
    if spelled.parts[0] in (OUTPUT_FOLDER, CACHE_FOLDER) and (root / spelled.parts[0]).is_symlink():
        return False
    return Path(os.path.realpath((root / name).parent)).is_relative_to(os.path.realpath(root))


def below(root: Path, name: str) -> Path:
    if not is_below(root, name):
        raise error(
            f"`{(root / name).parent}` is a symbolic link, and texham writes through none",
            None,
            "replace it by a real folder",
        )
    return root / name


def in_output_folder(name: str) -> bool:
    return name.rpartition("/")[0] == OUTPUT_FOLDER


def data_copy(digest: str) -> str:
    """Where the contents of a data file are kept, so that `texham-out/` alone restores it."""
    return f"{OUTPUT_FOLDER}/{digest}.data"


def is_data(name: str) -> bool:
    return name.lower().endswith((".csv", ".json")) and not in_output_folder(name)
