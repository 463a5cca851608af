"""The files by which `texham.sty` finds the result of each call."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from texham._build.paths import OUTPUT_FOLDER
from texham._diagnostics import Diagnostic
from texham._document.cursor import without_comments
from texham._document.model import Document
from texham._document.record import kept_record_name
from texham._files import sty_folder
from texham._macros.plan import PlannedCall
from texham._render.rendered import OUTPUT_FORMAT, Rendered

FORMAT_LINE = f"\\texham@format{{{OUTPUT_FORMAT}}}%\n".encode()


@dataclass(frozen=True)
class Placement:
    """What stands in for one call."""

    planned: PlannedCall
    output: str | None
    """The stem of its files; None if it typesets nothing, or has failed."""
    requires: tuple[str, ...]
    errors: tuple[Diagnostic, ...]


def output_file(rendered: Rendered, encoding: str = "utf-8") -> bytes:
    """The last line end must not become a space."""
    text = rendered.tex.rstrip("\n").removesuffix("%") + "%\n"
    return FORMAT_LINE + text.encode(encoding, errors="replace")


def output_encoding(document: Document, planned: PlannedCall) -> str:
    """An output quotes the author's labels, which TeX must meet as the author saved them."""
    calls = (planned.call, *planned.dependencies.calls)
    spans = [call.argument for call in calls] + [m.body for m in planned.dependencies.macros]
    for span in spans:
        file = document.file_of(span)
        is_plain = without_comments(span.text).isascii()
        if file.legacy_encoding and not is_plain and file.encoded(span) != span.text.encode():
            return file.legacy_encoding
    return "utf-8"


def support_files(placements: Sequence[Placement]) -> dict[str, bytes]:
    """The files of `sty/` that the outputs need, in the order of loading."""
    names = dict.fromkeys(name for placement in placements for name in placement.requires)
    return {name: FORMAT_LINE + tex_source(name) for name in names}


def tex_source(name: str) -> bytes:
    return (sty_folder() / name).read_bytes().replace(b"\r\n", b"\n")


def lookup_files(document: Document, placements: Sequence[Placement]) -> dict[str, bytes]:
    """By their names from the document's folder, each before any that refers to it."""
    from texham._build.table import table, table_name

    files = {f"{OUTPUT_FOLDER}/{name}": text for name, text in support_files(placements).items()}
    if document.kept_record is not None:
        files[kept_record_name(document.path)] = document.kept_record
    files[table_name(document.path)] = table(document, placements)
    files["texham.sty"] = tex_source("texham.sty")
    return files
