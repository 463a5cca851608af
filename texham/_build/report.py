"""What a build tells its caller, at the end and on the way."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Protocol

from texham._diagnostics import Diagnostic

REPORT_FORMAT = 1


@dataclass(frozen=True)
class Report:
    """What a build did."""

    computed: int
    """How many jobs ran. There is one job for each distinct panel or formula."""
    cached: int
    """How many jobs did not have to."""
    calls: list[dict[str, Any]]
    """The `file`, `line`, `macro` and `id` of each call, and for a section its `panels`."""
    diagnostics: list[Diagnostic]
    """Errors, warnings and notes. `str` gives each as the command prints it."""

    @property
    def ok(self) -> bool:
        """Whether there was no error."""
        return all(diagnostic.severity != "error" for diagnostic in self.diagnostics)

    def to_dict(self) -> dict[str, Any]:
        """What `texham --json` prints."""
        return {
            "format": REPORT_FORMAT,
            "computed": self.computed,
            "cached": self.cached,
            "calls": self.calls,
            "diagnostics": [_as_dict(diagnostic) for diagnostic in self.diagnostics],
        }


def _as_dict(diagnostic: Diagnostic) -> dict[str, Any]:
    span = diagnostic.span
    return {
        "severity": diagnostic.severity,
        "file": span and span.source.name,
        "line": span and span.line,
        "column": span and span.column,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
    }


class Listener(Protocol):
    """Hears of things as they happen."""

    def tell(self, kind: str, text: str) -> None:
        """`kind` is the severity of a diagnostic, or `reading` for a formula as it was read."""

    def waiting(self) -> None:
        """Another run is at work in the same folder."""

    def computing(self, jobs: int) -> AbstractContextManager[Callable[[float], None]]:
        """Gives a function that any thread may call with a further share of one job."""


class Deaf:
    def tell(self, kind: str, text: str) -> None:
        pass

    def waiting(self) -> None:
        pass

    def computing(self, jobs: int) -> AbstractContextManager[Callable[[float], None]]:
        return nullcontext(lambda share: None)
