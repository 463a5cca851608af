"""A job as a request and its outcome as a reply, for a process or machine that shares no memory."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from texham._build import codec
from texham._build.faults import remark_about
from texham._diagnostics import JobError, Remark
from texham._jobs import Context, InThisThread, Job

R = TypeVar("R")

Needed = Mapping[str, Any]
"""The results of a job's `needs`, by `codec.key_of` each."""


@dataclass(frozen=True)
class _Reply:
    result: Any = None
    share: float = 0.0
    """The progress that the job has reported."""
    failure: Remark | None = None


class Alone(InThisThread):
    """The context of a job that has one thread to itself."""

    def __init__(self, needed: Needed, check: Callable[[], None] = lambda: None) -> None:
        self._needed = needed
        self._check = check
        self.share = 0.0

    def result(self, job: Job[R]) -> R:
        result: R = self._needed[codec.key_of(job)]
        return result

    def check(self) -> None:
        self._check()

    def progress(self, share: float) -> None:
        self.share += share


def request(job: Job[Any], needed: Needed) -> bytes:
    return codec.encode((job, dict(needed)))


def answer(request: bytes, check: Callable[[], None] = lambda: None) -> bytes:
    """Run the job. Whatever goes wrong is part of the reply."""
    try:
        job, needed = codec.decode(request)
        context = Alone(needed, check)
        return codec.encode(_Reply(job.run(context), context.share))
    except Exception as failure:
        return refusal(failure)


def refusal(failure: Exception) -> bytes:
    return codec.encode(_Reply(failure=remark_about(failure)))


def result_of(encoded: bytes, context: Context) -> Any:
    """Raises `JobError` if the job failed."""
    reply: _Reply = codec.decode(encoded)
    if reply.failure:
        raise JobError(reply.failure.message, reply.failure.hint, reply.failure.key)
    context.progress(reply.share)
    return reply.result
