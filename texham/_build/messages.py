"""A job as a request and its outcome as a reply, for a process or machine that shares no memory."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from texham._build import codec
from texham._build.faults import remark_about
from texham._diagnostics import JobError, Remark
from texham._jobs import InThisThread, Job

R = TypeVar("R")

Needed = Mapping[str, Any]
"""The results of a job's `needs`, by `codec.key_of` each."""


@dataclass(frozen=True)
class _Failure:
    remark: Remark


class Alone(InThisThread):
    """The context of a job that has one thread to itself."""

    def __init__(self, needed: Needed, check: Callable[[], None] = lambda: None) -> None:
        self._needed = needed
        self._check = check

    def result(self, job: Job[R]) -> R:
        result: R = self._needed[codec.key_of(job)]
        return result

    def check(self) -> None:
        self._check()


def request(job: Job[Any], needed: Needed) -> bytes:
    return codec.encode((job, dict(needed)))


def answer(request: bytes, check: Callable[[], None] = lambda: None) -> bytes:
    """Run the job. Whatever goes wrong is part of the reply."""
    try:
        job, needed = codec.decode(request)
        return codec.encode(job.run(Alone(needed, check)))
    except Exception as failure:
        return refusal(failure)


def refusal(failure: Exception) -> bytes:
    return codec.encode(_Failure(remark_about(failure)))


def result_of(reply: bytes) -> Any:
    """Raises `JobError` if the job failed."""
    outcome = codec.decode(reply)
    if isinstance(outcome, _Failure):
        raise JobError(outcome.remark.message, outcome.remark.hint, outcome.remark.key)
    return outcome
