"""Jobs and their parts on a Dask cluster. Only the codec's bytes travel."""

from __future__ import annotations

import logging
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from texham._build import messages
from texham._build.digests import package_fingerprint
from texham._build.faults import StoppedError, TimedOutError
from texham._build.messages import Needed
from texham._build.processes import POLL_SECONDS, Processes
from texham._diagnostics import JobError, error
from texham._jobs import Context, Job
from texham._version import __version__

_PATIENCE_SECONDS = 10.0
_GRACE_SECONDS = 2.0
_SAME_VERSION = (
    "install the same texham, with the extra `cluster`, on the scheduler and each worker"
)

_worker_processes = Processes()


class Cluster:
    def __init__(self, address: str, timeout: float) -> None:
        """Connect, and make sure that there are workers and that they run this very code."""
        patience = min(timeout, _PATIENCE_SECONDS)
        self._client = _connect(address, patience)
        try:
            self.threads = self._inspect_workers(address, patience)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._client.close()

    def _inspect_workers(self, address: str, patience: float) -> int:
        try:
            self._client.wait_for_workers(1, timeout=patience)
        except Exception:
            raise error(
                f"the Dask scheduler at `{address}` has no workers",
                None,
                f"start one with `dask worker {address}`",
            ) from None
        for worker, found in self._client.run(_version, on_error="return").items():
            if found != _version():
                theirs = found if isinstance(found, str) else "no texham that it can use"
                message = f"the Dask worker `{worker}` has {theirs}, but this is {_version()}"
                raise error(message, None, _SAME_VERSION)
        return max(1, sum(map(int, self._client.nthreads().values())))

    def run(self, jobs: Sequence[Job[Any]], needed: Needed, context: Context) -> list[Any]:
        """The results in order. Dask repeats elsewhere what a lost worker was doing."""
        futures = [
            self._client.submit(
                _answer, messages.request(job, needed), job.cooperative, _version(), pure=False
            )
            for job in jobs
        ]
        try:
            return [messages.result_of(_reply(future, context), context) for future in futures]
        finally:
            for future in futures:
                future.release()


def _connect(address: str, patience: float) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise error(
            "`--scheduler` needs Dask, which is not installed",
            None,
            "install texham with the extra `cluster`, or run `pip install 'dask[distributed]'`",
        ) from None
    # Dask logs tracebacks of the faults that it also raises.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    outcomes: list[Any] = []

    def attempt() -> None:
        try:
            outcomes.append(Client(address, timeout=patience, set_as_default=False))
        except Exception as failure:
            outcomes.append(failure)

    # Dask waits for ever on a port that accepts the connection and then says nothing.
    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(patience + _GRACE_SECONDS)
    outcome = outcomes[0] if outcomes else "it does not answer"
    if isinstance(outcome, Client):
        return outcome
    raise error(
        f"cannot reach a Dask scheduler at `{address}`: {outcome}",
        None,
        "give the address that `dask scheduler` prints, or leave `--scheduler` out",
    )


def _reply(future: Any, context: Context) -> bytes:
    from distributed import TimeoutError as StillRunning

    try:
        while True:
            with suppress(StillRunning):
                return bytes(future.result(timeout=POLL_SECONDS))
            if future.status not in ("pending", "finished", "lost"):
                return bytes(future.result())
            context.check()
    except (StoppedError, TimedOutError):
        raise
    except Exception as failure:
        raise JobError(
            f"the Dask cluster failed: {type(failure).__name__}: {failure}",
            "see the logs of the scheduler and the workers, and run texham again",
        ) from None


# What follows runs on the workers.


def _version() -> str:
    return f"texham {__version__} (code {package_fingerprint()[:8]})"


def _answer(request: bytes, cooperative: bool, version: str) -> bytes:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def check() -> None:
        # The client gives a task up when it times out, is interrupted or dies.
        if task.state == "cancelled":
            raise StoppedError

    # A worker may have joined since the cluster was inspected.
    if version != _version():
        message = f"the Dask worker `{worker.address}` has {_version()}, but this is {version}"
        return messages.refusal(JobError(message, _SAME_VERSION))
    if cooperative:
        return messages.answer(request, check)
    try:
        return _worker_processes.answer(request, check)
    except JobError as failure:
        return messages.refusal(failure)
