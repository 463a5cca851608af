"""A document, as far as texham cares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from texham._diagnostics import Diagnostic, Span
from texham._formula.scope import Scope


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
    """Known only from TeX's record, which may be stale: its faults must not fail the run."""


@dataclass(frozen=True)
class Document:
    path: Path
    calls: tuple[Call, ...]
    """In reading order."""
    inputs: Mapping[Path, bytes | None]
    """Every file that the reading depends on, as it was read; None if it was sought in vain."""
    diagnostics: tuple[Diagnostic, ...]
