"""The last successful build of a document, so that an unchanged one needs no second look.

A receipt holds the digest of every file that was read or made, and the report to repeat. Like
`digests`, this module imports next to nothing.
"""

from __future__ import annotations

import os

from texham._build.digests import digest_on_disk, package_fingerprint, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Any

    Name = str | os.PathLike[str]

CACHE_FOLDER = ".texham-cache"
RECEIPT_SUFFIX = ".receipt"


def make_receipt(
    document: Name,
    record_folders: Iterable[Name],
    files: Mapping[str, str | None],
    transcript: dict[str, Any],
) -> bytes:
    """`files` gives the digest of each file, or None for one whose absence matters."""
    occasion = _occasion(document, record_folders)
    return seal({"occasion": occasion, "files": dict(files), "transcript": transcript})


def replay(document: Name, record_folders: Iterable[Name]) -> dict[str, Any] | None:
    """The transcript of a build that would change nothing, or None if one might."""
    folder, name = os.path.split(document)
    path = os.path.join(folder, CACHE_FOLDER, name + RECEIPT_SUFFIX)
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as file:
            receipt = unseal(file.read())
    except OSError:
        return None
    if receipt.get("occasion") != _occasion(document, record_folders):
        return None
    if any(digest_on_disk(file) != known for file, known in receipt["files"].items()):
        return None
    return dict(receipt["transcript"])


def _occasion(document: Name, record_folders: Iterable[Name]) -> list[str]:
    """Messages name files as seen from the working folder, so that counts as well."""
    paths = map(os.path.normpath, (document, *record_folders))
    return [package_fingerprint(), os.getcwd(), *paths]
