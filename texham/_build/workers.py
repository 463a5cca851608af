"""Running jobs side by side: in threads if they can be asked to stop, else in processes."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from texham._build import codec, messages
from texham._build.faults import StoppedError, TimedOutError
from texham._build.messages import Alone, Needed
from texham._build.processes import Processes
from texham._build.threads import watched
from texham._jobs import Job

if TYPE_CHECKING:
    from texham._build.cluster import Cluster
    from texham._macros.plan import Results

R = TypeVar("R")


def run_jobs(jobs: Iterable[Job[Any]], workers: int | None = None) -> Results:
    """Run each job once, after its needs, with no cache and no timeout. Failures are raised."""
    futures: dict[str, Future[Any]] = {}

    def start(job: Job[Any]) -> Future[Any]:
        if (key := codec.key_of(job)) not in futures:
            needed = {codec.key_of(need): start(need).result() for need in job.needs()}
            if job.cooperative:
                futures[key] = pool.submit(job, needed)
            else:
                # Ctrl-C reaches this thread, so there is no need for a process to kill.
                futures[key] = Future()
                futures[key].set_result(job.run(Alone(needed)))
        return futures[key]

    with Workers(workers) as pool:
        for future in [start(job) for job in sorted(jobs, key=lambda job: len(job.needs()))]:
            future.result()
    return Alone({key: future.result() for key, future in futures.items()}).result


def usable_cores() -> int:
    """A batch system or a container may grant fewer cores than the machine has."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Workers:
    """One pool of threads, shared by the jobs and their parts, so that no core is asked twice."""

    def __init__(
        self,
        count: int | None = None,
        timeout: float = math.inf,
        cluster: Cluster | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self.count = count or (cluster.threads if cluster else usable_cores())
        self.timeout = timeout
        self.cluster = cluster
        self.progress = progress
        self.stopped = threading.Event()
        self.threads = ThreadPoolExecutor(self.count, "texham")
        self._processes = Processes()

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *failure: object) -> None:
        self.stopped.set()
        self.threads.shutdown(cancel_futures=True)
        self._processes.close()

    def submit(self, job: Job[R], needed: Needed) -> Future[R]:
        """The job's time runs from when it starts, not from now."""
        return self.threads.submit(self._run, job, needed)

    def _run(self, job: Job[Any], needed: Needed) -> Any:
        context = _Running(self, needed)
        try:
            if job.cooperative:
                return watched(partial(job.run, context), context.check)
            if self.cluster:
                return self.cluster.run([job], needed, context)[0]
            reply = self._processes.answer(messages.request(job, needed), context.check)
            return messages.result_of(reply, context)
        finally:
            context.progress(1.0)


class _Running:
    """The context of one job."""

    def __init__(self, pool: Workers, needed: Needed) -> None:
        self._pool = pool
        self._needed = needed
        self._deadline = time.monotonic() + pool.timeout
        self._share_left = 1.0
        self._lock = threading.Lock()

    @property
    def workers(self) -> int:
        return self._pool.cluster.threads if self._pool.cluster else self._pool.count

    def result(self, job: Job[R]) -> R:
        result: R = self._needed[codec.key_of(job)]
        return result

    def check(self) -> None:
        if self._pool.stopped.is_set():
            raise StoppedError
        if time.monotonic() > self._deadline:
            raise TimedOutError(self._pool.timeout)

    def progress(self, share: float) -> None:
        with self._lock:
            share = min(share, self._share_left)
            self._share_left -= share
        self._pool.progress(share)

    def map(self, parts: Sequence[Job[R]]) -> list[R]:
        if self._pool.cluster:
            return self._pool.cluster.run(parts, {}, self)
        # This thread takes parts too, and waits only for those that another thread has begun.
        # So the job ends even if every other thread is busy, or is waiting like this one.
        shared = _SharedParts(parts, _Part(self))
        helpers = min(len(parts), self._pool.count) - 1
        offers = [
            self._pool.threads.submit(watched, shared.work, self.check) for _ in range(helpers)
        ]
        shared.work()
        for offer in offers:
            if not offer.cancel():
                offer.result()
        return shared.results()


class _Part(Alone):
    """The context of a part, which shares the clock and the progress of its job."""

    def __init__(self, job: _Running) -> None:
        super().__init__({}, job.check)
        self._job = job

    def progress(self, share: float) -> None:
        self._job.progress(share)


class _SharedParts:
    """The parts of one `map`, taken in order by whichever thread is free."""

    def __init__(self, parts: Sequence[Job[Any]], context: _Part) -> None:
        self._waiting = enumerate(parts)
        self._context = context
        self._results: dict[int, Any] = {}
        self._failures: dict[int, Exception] = {}
        self._lock = threading.Lock()

    def work(self) -> None:
        while taken := self._take():
            position, part = taken
            try:
                self._context.check()
                self._results[position] = part.run(self._context)
            except Exception as failure:
                self._failures[position] = failure

    def _take(self) -> tuple[int, Job[Any]] | None:
        with self._lock:
            return None if self._failures else next(self._waiting, None)

    def results(self) -> list[Any]:
        """Raises the failure of the earliest part, as a single thread would have."""
        if self._failures:
            raise self._failures[min(self._failures)]
        return [self._results[position] for position in sorted(self._results)]
