"""What a call comes to: jobs to run, and a way to turn their results into output."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from texham._diagnostics import Diagnostic, Remark, Span
from texham._document.model import Call
from texham._formula.scope import Equation, UserMacro
from texham._jobs import Job
from texham._render.rendered import Rendered

R = TypeVar("R")


class Results(Protocol):
    def __call__(self, job: Job[R], /) -> R: ...


class Plan(ABC):
    """Subclasses are frozen dataclasses of plain data, so a plan is the key to its output."""

    @abstractmethod
    def jobs(self) -> tuple[Job[Any], ...]:
        """The jobs whose results the other methods ask for."""

    @abstractmethod
    def render(self, results: Results, stem: str) -> Rendered:
        """The TeX, and side files whose names begin with `stem`. May raise `JobError`."""

    @abstractmethod
    def data(self, results: Results) -> bytes:
        """The contents of the `data` file."""

    def summary(self, results: Results) -> dict[str, Any]:
        """What `--json` adds to the call's entry."""
        return {}

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        """What the engines have to tell the author."""
        return ()


@dataclass(frozen=True)
class Dependencies:
    """The text beyond a call that its result rests on."""

    macros: tuple[UserMacro, ...] = ()
    equations: tuple[Equation, ...] = ()
    calls: tuple[Call, ...] = ()


@dataclass(frozen=True)
class PlannedCall:
    call: Call
    plan: Plan | None = None
    """None for `\\hamsystem`, which typesets nothing, and for a call with errors."""
    diagnostics: tuple[Diagnostic, ...] = ()
    id: str | None = None
    data: str | None = None
    """The `data` file: a relative path that stays, as text, below the document's folder."""
    label: str | None = None
    readings: tuple[str, ...] = ()
    """For `-v`: H as it was read, and its pairs."""
    dependencies: Dependencies = field(default_factory=Dependencies)
    places: Mapping[str, Span] = field(default_factory=dict)
    """Where the value of each key stands."""

    def locate(self, remark: Remark) -> Diagnostic:
        """An engine's remark, placed at the key that it names."""
        span = self.places.get(remark.key or "", self.call.span)
        return Diagnostic(remark.message, span, remark.hint, remark.severity)
