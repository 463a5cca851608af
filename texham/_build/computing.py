"""From jobs to results: the cache first, then the workers, each job once and after its needs."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import ExitStack, closing
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from texham._build import codec
from texham._build.cache import Cache
from texham._build.keys import counted_key, result_key
from texham._build.options import Options
from texham._build.processes import POLL_SECONDS
from texham._build.report import Listener
from texham._build.workers import Workers
from texham._jobs import Job

R = TypeVar("R")


@dataclass(frozen=True)
class _Missing:
    key: str
    job: Job[Any]
    needs: tuple[str, ...]


class Results:
    """The outcome of some jobs. Calling it with one of them gives its result."""

    def __init__(self, jobs: Iterable[Job[Any]], cache: Cache, options: Options) -> None:
        self.computed: set[str] = set()
        """The `counted_key` of each job that ran to its end."""
        self._cache = cache
        self._options = options
        self._values: dict[str, Any] = {}
        self._failures: dict[str, BaseException] = {}
        self._missing: dict[str, _Missing] = {}
        for job in jobs:
            self._look_up(job)

    def __call__(self, job: Job[R], /) -> R:
        result: R = self._values[result_key(job)]
        return result

    def failure(self, job: Job[Any]) -> BaseException | None:
        return self._failures.get(result_key(job))

    def compute_missing(self, listener: Listener) -> None:
        if not self._missing:
            return
        options, cluster = self._options, None
        with ExitStack() as stack:
            if options.scheduler:
                from texham._build.cluster import Cluster

                cluster = stack.enter_context(closing(Cluster(options.scheduler, options.timeout)))
            progress = stack.enter_context(listener.computing(len(self._missing)))
            with Workers(options.jobs, options.timeout, cluster, progress) as workers:
                self._run_on(workers)

    def _look_up(self, job: Job[Any]) -> str:
        key = result_key(job)
        if key not in self._values and key not in self._missing:
            if not self._options.force and (cached := self._cache.load_result(key)) is not None:
                self._values[key] = cached
            else:
                self._missing[key] = _Missing(key, job, tuple(map(self._look_up, job.needs())))
        return key

    def _run_on(self, workers: Workers) -> None:
        """Each result is cached as it arrives, so an interrupted run keeps what it finished."""
        finished: SimpleQueue[Future[Any]] = SimpleQueue()
        running: dict[Future[Any], _Missing] = {}
        while True:
            for missing in self._take_those_ready():
                results = [self._values[key] for key in missing.needs]
                needed = dict(zip(map(codec.key_of, missing.job.needs()), results, strict=True))
                future = workers.submit(missing.job, needed)
                running[future] = missing
                future.add_done_callback(finished.put)
            if not running:
                return
            future = _next_of(finished)
            self._keep(running.pop(future), future)

    def _take_those_ready(self) -> Iterable[_Missing]:
        # Needs stand before the jobs that have them, so one pass hands a failure all the way on.
        for missing in list(self._missing.values()):
            if failed := [key for key in missing.needs if key in self._failures]:
                self._failures[self._missing.pop(missing.key).key] = self._failures[failed[0]]
            elif all(key in self._values for key in missing.needs):
                yield self._missing.pop(missing.key)

    def _keep(self, missing: _Missing, future: Future[Any]) -> None:
        if failure := future.exception():
            self._failures[missing.key] = failure
            return
        try:
            self._values[missing.key] = self._cache.store_result(missing.key, future.result())
            self.computed.add(counted_key(missing.job))
        except (TypeError, ValueError, RecursionError, MemoryError) as unfit:
            self._failures[missing.key] = unfit


def _next_of(finished: SimpleQueue[Future[Any]]) -> Future[Any]:
    # On Windows, Ctrl-C does not interrupt a wait that has no timeout.
    while True:
        try:
            return finished.get(timeout=POLL_SECONDS)
        except Empty:
            continue
