"""A job is a pure function of plain data, so a thread, a process or a cluster may run it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, Protocol, TypeVar

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)


class Context(Protocol):
    """What a running job may ask of whoever runs it. None of it may change the result."""

    @property
    def workers(self) -> int:
        """How many parts `map` can run at once."""

    def map(self, parts: Sequence[Job[R]]) -> list[R]:
        """Run parts of this job side by side. Parts are not cached."""

    def result(self, job: Job[R]) -> R:
        """The result of one of this job's `needs`."""

    def check(self) -> None:
        """Raise if the run was interrupted or has timed out."""

    def progress(self, share: float) -> None:
        """Report that a further `share` of the whole job, out of 1, is done."""


class Job(ABC, Generic[R_co]):
    """One panel or one formula. Subclasses are frozen dataclasses, cheap to import.

    The compared fields, and the source code of `engines`, are the key to the cached result.
    """

    engines: ClassVar[tuple[str, ...]]
    """The subpackages whose code decides the result."""

    cooperative: ClassVar[bool]
    """Whether `run` calls `check` several times a second. If not, only a kill stops it."""

    def needs(self) -> tuple[Job[Any], ...]:
        """The jobs whose results this one refines. It counts as one job with the first."""
        return ()

    @abstractmethod
    def run(self, context: Context) -> R_co:
        """Compute, or raise `JobError`."""


class InThisThread:
    """The plainest context: one part after another, with nothing kept."""

    workers = 1

    def map(self, parts: Sequence[Job[R]]) -> list[R]:
        return [part.run(self) for part in parts]

    def result(self, job: Job[R]) -> R:
        return job.run(self)

    def check(self) -> None:
        """Ctrl-C reaches this thread by itself."""

    def progress(self, share: float) -> None:
        """Nobody is watching."""
