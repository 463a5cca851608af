"""`texham export`: the document in one flat folder, with its results in place of its calls."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from texham._build.cache import Cache
from texham._build.digests import digest, digest_on_disk, seal, unseal
from texham._build.flattening import Edit, Flattening
from texham._build.lookup import Placement, support_files, tex_source
from texham._build.paths import OUTPUT_FOLDER
from texham._build.table import calls_alone
from texham._diagnostics import Diagnostic, TexhamError, error
from texham._document.model import Document
from texham._files import write_atomically
from texham._macros.catalogue import MACROS

EXPORTS_SUFFIX = ".exports"

_PACKAGE = "computed"
_PICTURES = ("hamsection", "hamorbit", "hamplot")
_ALWAYS = ("Options", "Typesetting results")
_LOOKUP = ("Reading calls", "Choosing a result", "Showing the outcome", "Checking files")
_CALL = re.compile(rf"\\(?:{'|'.join(MACROS)})(?![A-Za-z])".encode())


@dataclass(frozen=True)
class Exported:
    names: list[str]
    warnings: list[Diagnostic]


def export(document: Document, placements: Sequence[Placement], destination: Path) -> Exported:
    """The document has just been built. Either every file is written, or none."""
    _refuse_unfinished(document, placements)
    flattening = Flattening(document, _PACKAGE)
    results = _results(document, placements)
    edits, is_complete = _substitutions(document, placements)
    is_complete = is_complete and not any(map(_CALL.search, results.values()))
    package = _package(document, placements, with_lookup=not is_complete)
    generated = {**results, **support_files(placements), f"{_PACKAGE}.sty": package}
    files = flattening.files(edits)
    if shared := sorted(files.keys() & generated.keys()):
        raise error(f"the export needs the name `{shared[0]}` for itself", None, "rename that file")
    _refuse_shared_folder(document, destination)
    _write(document.path, files | generated, destination)
    return Exported(sorted(files | generated), [*flattening.warnings, *_old_record(document)])


def _refuse_unfinished(document: Document, placements: Sequence[Placement]) -> None:
    # A build lets the faults of recorded calls pass, but an export is final.
    if errors := [fault for placement in placements for fault in placement.errors]:
        raise TexhamError(*errors)
    loops = [template for template in document.templates if template.macro]
    if loops and not any(record.source.text for record in document.records.values()):
        raise error(
            "only TeX can tell which calls this stands for, and it has not run yet",
            loops[0].span,
            "run pdflatex or latexmk, and export again",
        )


def _old_record(document: Document) -> Iterator[Diagnostic]:
    records = [Path(source.name) for source in document.records if source.text]
    sources = [document.path.parent / file.name for file in document.files.values()]
    if records and _last_change(records) < _last_change(sources):
        yield Diagnostic(
            "the document has changed since TeX last listed the calls in its loops and macros",
            None,
            "run pdflatex or latexmk, and export again",
            "warning",
        )


def _last_change(paths: list[Path]) -> int:
    return max(path.stat().st_mtime_ns for path in paths)


def _results(document: Document, placements: Sequence[Placement]) -> dict[str, bytes]:
    folder = document.path.parent / OUTPUT_FOLDER
    stems = sorted({placement.output for placement in placements if placement.output})
    paths = (path for stem in stems for path in sorted(folder.glob(f"{stem}*")))
    kinds = (".tex", ".pdf", ".eps")
    return {path.name: path.read_bytes() for path in paths if path.suffix in kinds}


def _substitutions(document: Document, placements: Sequence[Placement]) -> tuple[list[Edit], bool]:
    """The edits, and whether they leave no call. A file read twice may give two results."""
    by_place: dict[tuple[str, int], dict[str, Edit]] = {}
    for placement in placements:
        call = placement.planned.call
        if call.digest is None:
            kind = "picture" if call.macro in _PICTURES else "formula"
            text = (
                rf"\computed{kind}{{{placement.output}}}"
                if placement.output
                else r"\computednothing{}"
            )
            place = (document.files[call.span.source].name, call.span.start)
            by_place.setdefault(place, {})[text] = Edit(call.span, text)
    edits = [edit for edits in by_place.values() if len(edits) == 1 for edit in edits.values()]
    return edits, len(edits) == len(by_place) and not document.templates


def _package(document: Document, placements: Sequence[Placement], with_lookup: bool) -> bytes:
    """Those parts of `texham.sty` that typeset, and if a call remains, those that look it up."""
    _, *pieces = re.split(rb"(?m)^%% (.*)\n", tex_source("texham.sty"))
    parts = dict(zip((title.decode() for title in pieces[::2]), pieces[1::2], strict=True))
    head, tail = tex_source("texham-export.tex").split(b"%% The parts\n")
    titles = (*_ALWAYS, *(_LOOKUP if with_lookup else ()))
    requires = [f"\\texham@requires{{{name}}}\n".encode() for name in support_files(placements)]
    table = [calls_alone(document, placements)] if with_lookup else []
    return b"".join([head, *(parts[title] for title in titles), tail, *requires, *table])


def _refuse_shared_folder(document: Document, destination: Path) -> None:
    folder = document.path.parent
    sources = [(folder / file.name).resolve().parent for file in document.files.values()]
    if destination.resolve() in (folder.resolve(), (folder / OUTPUT_FOLDER).resolve(), *sources):
        raise error("an export needs a folder of its own", None, "try `-o submission`")


def _write(document: Path, files: Mapping[str, bytes], destination: Path) -> None:
    """What an earlier export wrote may go, unless it has been edited since."""
    cache, entry, key = (
        Cache(document.parent),
        document.name + EXPORTS_SUFFIX,
        str(destination.resolve()),
    )
    exports = unseal(cache.read(entry))
    earlier: dict[str, list[str]] = exports.get(key, {})
    present = {name: digest_on_disk(str(destination / name)) for name in (*files, *earlier)}
    ours = {name for name, known in earlier.items() if present[name] in known}
    changed = {name: text for name, text in files.items() if present[name] != digest(text)}
    for name in changed:
        path = destination / name
        if path.is_symlink() or (path.exists() and name not in ours):
            message = f"`{path}` was not written by texham, or has been edited since"
            raise error(message, None, "nothing was exported; remove it, or name another folder")
    # Noted first, so that an interrupted export can be repeated.
    claims = {name: [present[name]] for name in ours}
    for name, contents in changed.items():
        claims.setdefault(name, []).append(digest(contents))
    with cache.locked():
        cache.write(entry, seal(exports | {key: claims}))
    for name, contents in changed.items():
        write_atomically(destination / name, contents)
    for name in ours - files.keys():
        if Path(name).name == name:
            (destination / name).unlink()
