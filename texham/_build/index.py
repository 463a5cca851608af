"""The index of a document: what it has in `texham-out/` and beside it.

It is committed with the outputs, and holds all that a report says about them. So current
outputs need no cache.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from texham._build.digests import seal, unseal
from texham._build.paths import OUTPUT_FOLDER, data_copy, is_data
from texham._diagnostics import Remark
from texham._files import read_if_present

INDEX_FORMAT = 1

_SUFFIX = ".index"
_DIGEST_LINE = re.compile(
    rb'^ *("(?:[ !#-\[\]-~]|\\u[0-9a-f]{4})+"): "([0-9a-f]{32})"', re.MULTILINE
)


@dataclass(frozen=True)
class Output:
    """What one plan came to."""

    files: dict[str, str]
    """The digest of each file, by name."""
    requires: list[str]
    remarks: list[Remark]
    summary: dict[str, Any]
    results: list[str]
    """The keys of its results, which `texham clean` leaves in the cache."""


@dataclass(frozen=True)
class Index:
    sources: list[str] = field(default_factory=list)
    """The files below the folder that the document was read from."""
    outputs: dict[str, Output] = field(default_factory=dict)
    """By stem."""
    data: dict[str, str] = field(default_factory=dict)
    """The digest of the data, by stem, for those outputs that are also written as data."""
    files: dict[str, str] = field(default_factory=dict)
    """The digest of each file that is no output: tables, `texham.sty`, data and its copies."""

    def all_files(self) -> dict[str, str]:
        outputs = self.outputs.values()
        return self.files | {name: made for o in outputs for name, made in o.files.items()}

    def narrowed(self, stems: Collection[str], data_files: Collection[str | None]) -> Index:
        """With only these outputs and data files."""
        outputs = {stem: output for stem, output in self.outputs.items() if stem in stems}
        data = {stem: made for stem, made in self.data.items() if stem in stems}
        unused = {name for name in self.files if is_data(name) and name not in data_files}
        unused |= {data_copy(made) for made in self.data.values() if made not in data.values()}
        files = {name: made for name, made in self.files.items() if name not in unused}
        return Index(self.sources, outputs, data, files)

    def encode(self) -> bytes:
        return seal({"format": INDEX_FORMAT, **asdict(self)})


def index_name(document: str) -> str:
    return f"{OUTPUT_FOLDER}/{document}{_SUFFIX}"


def read_indexes(root: Path) -> dict[str, Index | None]:
    """By the file name of the document; None stands for a damaged index."""
    return {
        path.name.removesuffix(_SUFFIX): _decode(read_if_present(path) or b"")
        for path in sorted((root / OUTPUT_FOLDER).glob(f"*{_SUFFIX}"))
    }


def salvage(contents: bytes) -> list[tuple[str, str]]:
    """The names and digests that a damaged index still shows, as after a merge in git."""
    return [(json.loads(name), made.decode()) for name, made in _DIGEST_LINE.findall(contents)]


def _decode(contents: bytes) -> Index | None:
    record = unseal(contents)
    if record.get("format") != INDEX_FORMAT:
        return None
    try:
        outputs = {stem: _decode_output(fields) for stem, fields in record["outputs"].items()}
        sources = list(map(str, record["sources"]))
        return Index(sources, outputs, _digests(record["data"]), _digests(record["files"]))
    except (AttributeError, KeyError, TypeError, ValueError):
        return None


def _decode_output(fields: dict[str, Any]) -> Output:
    requires = list(fields["requires"])
    if any(PureWindowsPath(name).name != name for name in requires):
        raise ValueError("only texham's own TeX files can be required")
    remarks = [Remark(**remark) for remark in fields["remarks"]]
    results = list(map(str, fields["results"]))
    return Output(_digests(fields["files"]), requires, remarks, dict(fields["summary"]), results)


def _digests(by_name: dict[str, Any]) -> dict[str, str]:
    return {name: str(made) for name, made in by_name.items()}
