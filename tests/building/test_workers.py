import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import pytest

from tests.building.papers import ENVIRONMENT, wait_until
from texham._build import messages
from texham._build.faults import StoppedError, TimedOutError
from texham._build.processes import Processes
from texham._build.workers import Workers, run_jobs
from texham._diagnostics import JobError
from texham._jobs import InThisThread, Job


@dataclass(frozen=True)
class Do(Job):
    engines = ()
    cooperative = True

    action: Callable

    def run(self, context):
        return self.action(context)


def spin(context):
    while True:
        context.check()
        time.sleep(0.005)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_parts_come_back_in_order_even_when_every_thread_is_waiting_for_parts(count):
    parts = [Do(lambda context, n=n: time.sleep(0.002 * (7 - n)) or n) for n in range(7)]
    with Workers(count) as workers:
        futures = [workers.submit(Do(lambda context: context.map(parts)), {}) for _ in range(6)]
        assert [future.result(60) for future in futures] == [list(range(7))] * 6


def test_parts_run_side_by_side():
    meeting = threading.Barrier(3, timeout=60)
    parts = [Do(lambda context: meeting.wait())] * 3
    with Workers(3) as workers:
        assert sorted(workers.submit(Do(lambda c: c.map(parts)), {}).result()) == [0, 1, 2]


def test_jobs_and_parts_together_use_no_more_threads_than_allowed():
    cores = threading.Semaphore(2)

    def occupy(context):
        if taken := cores.acquire(blocking=False):
            time.sleep(0.003)
            cores.release()
        return taken

    with Workers(2) as workers:
        futures = [workers.submit(Do(lambda c: c.map([Do(occupy)] * 6)), {}) for _ in range(5)]
        assert all(all(future.result()) for future in futures)


def test_the_earliest_failing_part_is_the_one_reported():
    def fail(message, delay):
        time.sleep(delay)
        raise JobError(message)

    parts = [Do(lambda context: fail("first", 0.1)), Do(lambda context: fail("second", 0))]
    with Workers(2) as workers, pytest.raises(JobError, match="first"):
        workers.submit(Do(lambda context: context.map(parts)), {}).result()


def test_each_job_has_its_own_clock():
    with Workers(1, timeout=0.2) as workers:
        slow, quick = workers.submit(Do(spin), {}), workers.submit(Do(lambda c: c.check()), {})
        assert isinstance(slow.exception(), TimedOutError) and quick.exception() is None


@pytest.mark.parametrize("in_parts", [False, True])
def test_a_job_that_never_checks_is_left_behind(in_parts):
    release = threading.Event()
    deaf = Do(lambda context: release.wait())
    job = Do(lambda context: context.map([deaf, deaf])) if in_parts else deaf
    try:
        with Workers(2, timeout=0.05) as workers:
            assert isinstance(workers.submit(job, {}).exception(60), TimedOutError)
    finally:
        release.set()


def test_leaving_stops_the_running_job_and_drops_the_waiting_one():
    with Workers(1) as workers:
        running, waiting = workers.submit(Do(spin), {}), workers.submit(Do(spin), {})
        wait_until(running.running)
    assert isinstance(running.exception(), StoppedError) and waiting.cancelled()


@pytest.mark.parametrize("reported", [[], [0.25, 0.25], [0.75, 0.75]])
def test_the_progress_of_a_job_adds_up_to_one(reported):
    shares = []
    with Workers(1, progress=shares.append) as workers:
        workers.submit(Do(lambda context: list(map(context.progress, reported))), {}).result()
    assert sum(shares) == 1


@dataclass(frozen=True)
class Fibonacci(Job):
    engines = ()
    cooperative = True

    n: int

    def needs(self):
        return (Fibonacci(self.n - 1), Fibonacci(self.n - 2)) if self.n > 1 else ()

    def run(self, context):
        return sum(map(context.result, self.needs())) or self.n


def test_a_job_gets_the_results_that_it_needs():
    assert run_jobs([Fibonacci(40)], 2)(Fibonacci(40)) == 102_334_155


def test_a_process_survives_a_request_that_it_cannot_read():
    processes = Processes()
    try:
        for _ in range(2):
            with pytest.raises(JobError, match=r"internal fault.*DamagedError"):
                messages.result_of(processes.answer(b"noise", lambda: None), InThisThread())
    finally:
        processes.close()


def test_a_process_that_dies_is_reported(monkeypatch):
    monkeypatch.setattr("texham._build.processes._BOOT", "raise SystemExit(7)")
    with pytest.raises(JobError, match="ended with status 7"):
        Processes().answer(b"x" * 1_000_000, lambda: None)


def test_a_process_ends_when_its_parent_is_gone():
    command = [sys.executable, "-c", "from texham._build.processes import serve; serve()"]
    assert subprocess.run(command, input=b"", env=ENVIRONMENT, timeout=60).returncode == 0
