"""From a path to a `Document`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from texham._diagnostics import Diagnostic, Source, TexhamError, error
from texham._document.cursor import without_comments
from texham._document.detokenize import call_digests
from texham._document.folder import Folder
from texham._document.model import Call, Document
from texham._document.record import Entry, read_record
from texham._document.scanner import Scanner
from texham._document.scopes import RecordedScope
from texham._formula.scope import Scope

_ID = re.compile(r"(?:^|,)\s*id\s*=[\s{]*([^\s,{}]+)")
_MENTIONED_ID = re.compile(r"(?:^|,)\s*(?:use|of|integral)\s*=[\s{]*([^\s,{}]+)")


def read_document(
    path: Path, macros: Collection[str], record_folders: Sequence[Path] = ()
) -> Document:
    """Raises `TexhamError` only if the main file cannot be read at all."""
    folder = Folder(path.parent)
    scanner = _scan_document(path, macros, folder)
    document = Document(
        path,
        tuple(scanner.sightings.calls),
        folder.inputs,
        (*scanner.diagnostics, *_missing_package(scanner)),
        files=folder.files,
        templates=tuple(scanner.sightings.templates),
        branches=tuple(scanner.conditionals.branches),
        inclusions=tuple(scanner.inclusions),
        attachments=tuple(scanner.attachments),
    )
    if document.templates:
        return _with_recorded_calls(document, scanner, folder, record_folders)
    return document


def _scan_document(path: Path, macros: Collection[str], folder: Folder) -> Scanner:
    if folder.read(path) is None:
        raise error(f"cannot read `{path}`", None, "name the main .tex file of the document")
    scanner = Scanner(macros, folder)
    scanner.scan(folder.open(path.name).source)
    return scanner


def preamble_scope(text: str) -> Scope:
    """The macros and equations of a text that stands alone. It reads no file."""
    scanner = Scanner((), None)
    scanner.scan(Source("preamble", text.replace("\r\n", "\n")))
    if scanner.diagnostics:
        raise TexhamError(*scanner.diagnostics)
    return scanner.scope()


def _missing_package(scanner: Scanner) -> Iterator[Diagnostic]:
    calls = scanner.sightings.calls
    if calls and not any(name.rpartition("/")[2] == "texham" for name in scanner.packages):
        has_class = any(inclusion.extension == ".cls" for inclusion, _ in scanner.inclusions)
        hint = r"add `\usepackage{texham}` to the preamble"
        yield Diagnostic(
            "this document has calls but does not load the texham package",
            calls[0].span,
            hint if has_class else "run texham on the main file, the one with `\\documentclass`",
            "warning",
        )


def _with_recorded_calls(
    document: Document, scanner: Scanner, folder: Folder, record_folders: Sequence[Path]
) -> Document:
    record = read_record(folder, document.path, record_folders)
    written = {
        digest
        for call in document.calls
        for digest in call_digests(call, document.files[call.span.source])
    }
    entries = [entry for entry in record.entries if _is_current(entry, document, written)]
    recorded = [
        Call(
            entry.macro,
            entry.call,
            entry.argument,
            RecordedScope(scanner.meanings, scanner.displays.labels, entry.macros),
            recorded=True,
            digest=entry.digest,
        )
        for entry in entries
    ]
    notes = [
        Diagnostic(
            "this call takes its values from a loop or a macro, which only TeX can follow",
            template.span,
            "run pdflatex, then texham again; latexmk does both after `texham init`",
            "note",
        )
        for template in document.templates
        if template.macro and not any(entry.fits(template) for entry in entries)
    ]
    return replace(
        document,
        calls=(*_awaiting_ids(document.calls), *recorded),
        diagnostics=(*document.diagnostics, *notes),
        records=record.files,
        kept_record=record.contents(entries) if entries else None,
    )


def _is_current(entry: Entry, document: Document, written: set[str]) -> bool:
    """A call that is written out in the source needs no record, unless a loop repeats it."""
    templates = [template for template in document.templates if entry.fits(template)]
    if entry.digest in written:
        return bool(entry.macros) and any(template.argument for template in templates)
    return bool(templates)


def _awaiting_ids(calls: Sequence[Call]) -> list[Call]:
    """Mark the calls that name an `id` which only the record can supply."""
    texts = {call: without_comments(call.argument.text) for call in calls}
    settled, mentions = {}, {call: _MENTIONED_ID.findall(text) for call, text in texts.items()}
    for call, text in texts.items():
        settled.update(dict.fromkeys(_ID.findall(text), call))
    awaiting: set[Call] = set()
    while newly := {
        call
        for call in calls
        if call not in awaiting
        and any(name not in settled or settled[name] in awaiting for name in mentions[call])
    }:
        awaiting |= newly
    return [replace(call, recorded=True) if call in awaiting else call for call in calls]
