"""A document, as far as texham cares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from texham._diagnostics import Diagnostic, Source, Span
from texham._document.attachments import Attachment
from texham._document.decoding import SourceFile
from texham._document.inclusions import Inclusion
from texham._formula.scope import Scope

OUTPUT_FOLDER = "texham-out"


@dataclass(frozen=True, eq=False)
class Call:
    """One use of a texham macro."""

    macro: str
    """Its name, without the backslash: `hamsection`."""
    span: Span
    """From the backslash through the closing bracket."""
    argument: Span
    """Between the brackets."""
    scope: Scope
    recorded: bool = False
    """Rests on TeX's record, which may be stale: its faults must not fail the run."""
    digest: str | None = None
    """For a call taken from the record, the hash that TeX gave it."""
    conditional: bool = False
    """It stands in a conditional, so TeX may never meet it."""


@dataclass(frozen=True)
class Template:
    """Text that becomes a call only as TeX runs, as in a loop or in the body of a macro."""

    span: Span
    macro: str | None = None
    """None where there may be any call, as in a file whose name only TeX knows."""
    argument: Span | None = None
    """None where there may be any argument. A parameter such as `#1` stands for any text."""


@dataclass(frozen=True)
class Branch:
    """A branch of a conditional that the source decides, and which TeX takes."""

    text: Span
    deciders: tuple[Span, ...]
    """The `\\iffalse`, `\\drafttrue` and the like that chose it."""


@dataclass(frozen=True)
class Document:
    path: Path
    calls: tuple[Call, ...]
    """In reading order, with those from TeX's record last."""
    inputs: Mapping[Path, bytes | None]
    """Every file that the reading depends on, as it was read; None if it was sought in vain."""
    diagnostics: tuple[Diagnostic, ...]
    files: Mapping[Source, SourceFile] = field(default_factory=dict)
    """The author's files, in the order of opening. A file read twice is here twice."""
    records: Mapping[Source, SourceFile] = field(default_factory=dict)
    """TeX's records, as far as they were consulted."""
    templates: tuple[Template, ...] = ()
    kept_record: bytes | None = None
    """The recorded calls in use, to be kept with the outputs for a clone that has no record."""
    branches: tuple[Branch, ...] = ()
    inclusions: tuple[tuple[Inclusion, str | None], ...] = ()
    """Each request for a file of TeX, with the file that answered it."""
    attachments: tuple[Attachment, ...] = ()

    def file_of(self, span: Span) -> SourceFile:
        return self.files.get(span.source) or self.records[span.source]
