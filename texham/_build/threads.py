"""Work on a thread that can be left behind, since a thread cannot be killed."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from texham._build.processes import POLL_SECONDS

R = TypeVar("R")

_NAME = "texham-job"
_GRACE_SECONDS = 0.25


def watched(work: Callable[[], R], check: Callable[[], None]) -> R:
    """What `work` gives. If `check` raises, and `work` does not soon end by itself, raise that.

    A job calls `check` itself, but not while it is inside a library, such as the compiler.
    """
    outcome: Future[R] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as failure:
            outcome.set_exception(failure)

    thread = threading.Thread(target=run, name=_NAME, daemon=True)
    thread.start()
    while not wait([outcome], POLL_SECONDS).done:
        try:
            check()
        except Exception:
            if not wait([outcome], _GRACE_SECONDS).done:
                raise
    thread.join()
    return outcome.result()


def stragglers() -> int:
    """How many threads are still at work."""
    return sum(thread.name == _NAME for thread in threading.enumerate())
