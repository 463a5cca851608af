"""Child processes, for jobs that only a kill can stop.

`multiprocessing` would either fork, which is unsafe beside threads, or import the caller's main
script again, which breaks any script that calls `texham.build` without a guard.
"""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from texham._build import messages
from texham._diagnostics import JobError

POLL_SECONDS = 0.05

_LENGTH_SIZE = 8

# The parent's path replaces the child's, which would begin with the document's folder.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from texham._build.processes import serve; serve()"


class Processes:
    """Starts a process when none is idle, and keeps it for later jobs. Any thread may ask."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[_Process] = SimpleQueue()

    def answer(self, request: bytes, check: Callable[[], None]) -> bytes:
        """The reply, unless `check` raises first. Then the process is killed."""
        try:
            process = self._idle.get_nowait()
        except Empty:
            process = _Process()
        try:
            reply = process.answer(request, check)
        except BaseException:
            process.kill()
            raise
        self._idle.put(process)
        return reply

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().kill()


class _Process:
    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # The order of a set of strings must not decide the order of a formula's terms.
            env=os.environ | {"PYTHONHASHSEED": "0"},
        )
        assert self._child.stdin and self._child.stdout
        self._requests = self._child.stdin
        self._replies = _inbox(self._child.stdout, at_end=lambda: None)

    def answer(self, request: bytes, check: Callable[[], None]) -> bytes:
        # A dead child is reported below, when its replies end.
        with suppress(OSError):
            _send(self._requests, request)
        while True:
            check()
            with suppress(Empty):
                if reply := self._replies.get(timeout=POLL_SECONDS):
                    return reply
                raise JobError(
                    f"the process that computed this ended with status {self._child.wait()}",
                    "it may have run out of memory; ask for less",
                )

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            self._requests.close()


def serve() -> None:
    """The child's side: answer requests, and stop as soon as the parent is gone."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # No library may print into the replies. On Windows, loading one also blocks for as long as
    # a thread is reading standard input.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    inbox = _inbox(requests, at_end=lambda: os._exit(0))
    while request := inbox.get():
        _send(replies, messages.answer(request))


def _send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(_LENGTH_SIZE, "big") + message)
    stream.flush()


def _inbox(stream: IO[bytes], at_end: Callable[[], None]) -> SimpleQueue[bytes]:
    """The messages of a stream, read by a thread. An empty one marks the end."""
    inbox: SimpleQueue[bytes] = SimpleQueue()

    def read() -> None:
        with stream:
            while length := int.from_bytes(stream.read(_LENGTH_SIZE), "big"):
                if len(message := stream.read(length)) == length:
                    inbox.put(message)
        at_end()
        inbox.put(b"")

    threading.Thread(target=read, daemon=True).start()
    return inbox
