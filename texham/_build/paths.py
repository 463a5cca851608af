"""Names of files below a document's folder, and the guard that keeps them there.

A name is a relative path with forward slashes. Names come from documents, indexes and caches,
any of which may be someone else's, so each passes through `below` before it is written to.
"""

from __future__ import annotations

import os
from pathlib import Path, PureWindowsPath

from texham._diagnostics import error

OUTPUT_FOLDER = "texham-out"


def is_below(root: Path, name: str) -> bool:
    """Whether the file's own folder lies in `root`, with every symbolic link followed."""
    # Windows' rules are the wider: they know drives and both kinds of slash.
    spelled = PureWindowsPath(name)
    if spelled.anchor or ".." in spelled.parts or not spelled.parts or "\0" in name:
        return False
    return Path(os.path.realpath((root / name).parent)).is_relative_to(os.path.realpath(root))


def below(root: Path, name: str) -> Path:
    if not is_below(root, name):
        raise error(
            f"`{root / name}` leads out of the document's folder, and texham writes only inside",
            None,
            "replace the symbolic link on the way by a real folder",
        )
    return root / name


def in_output_folder(name: str) -> bool:
    return name.rpartition("/")[0] == OUTPUT_FOLDER


def is_data(name: str) -> bool:
    return name.lower().endswith((".csv", ".json")) and not in_output_folder(name)
