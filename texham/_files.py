"""Reading and writing whole files. Cheap to import, since an unchanged document needs it."""

from __future__ import annotations

import os
from contextlib import suppress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pathlib import Path

PACKAGE_FOLDER = os.path.dirname(os.path.abspath(__file__))

STY_FOLDER = f"{PACKAGE_FOLDER}/_sty"
"""The TeX half of texham: inside the package in a wheel, beside it in a checkout."""
if not os.path.isdir(STY_FOLDER):
    STY_FOLDER = f"{PACKAGE_FOLDER}/../sty"

_PARTIAL = ".texham-{}.part"


def sty_folder() -> Path:
    from pathlib import Path

    return Path(STY_FOLDER)


def read_if_present(path: Path) -> bytes | None:
    """The contents of a regular file. Reading a pipe or a device might never end."""
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None


def write_atomically(path: Path, contents: bytes) -> None:
    """Write beside the target, then rename, so that the file is always whole or absent."""
    partial = path.with_name(_PARTIAL.format(os.urandom(8).hex()))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(contents)
        partial.replace(path)
    except OSError as failure:
        raise OSError(failure.errno, failure.strerror, str(path)) from failure
    finally:
        with suppress(OSError):
            partial.unlink()


def remove_partial_files(folder: Path) -> None:
    """Remove what `write_atomically` left behind in a process that was killed."""
    for partial in folder.glob(_PARTIAL.format("[0-9a-f]" * 16)):
        partial.unlink(missing_ok=True)
