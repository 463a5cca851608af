"""What every benchmark needs: the cost of a child process, and a table to print it in."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TEXHAM = Path(sys.executable).with_name("texham")

_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_MAXRSS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Usage:
    """What a process cost, together with the children that it waited for."""

    cpu: float
    """User and system time, in seconds."""
    wall: float
    megabytes: float
    """The peak resident memory of the largest process."""
    output: str


def run(command: Sequence[object], folder: Path | None = None) -> Usage:
    """Run a command to its end, with the thread pools of numerical libraries held to one."""
    environment = os.environ | {f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS}
    # An installed package has its bytecode, so a checkout is allowed to make its own.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    # In a virtual machine, the first touch of a huge page can cost more than the work on it.
    environment["NUMPY_MADVISE_HUGEPAGE"] = "0"
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        child = subprocess.Popen(words, cwd=folder, env=environment, stdout=output)
        _, status, spent = os.wait4(child.pid, 0)
        wall = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, words)
        output.seek(0)
        cpu = spent.ru_utime + spent.ru_stime
        return Usage(cpu, wall, spent.ru_maxrss / _MAXRSS_PER_MEGABYTE, output.read())


def python(*arguments: object, folder: Path | None = None) -> Usage:
    """Run this interpreter afresh: `python("-c", code)` or `python(script, "heyoka")`."""
    return run([sys.executable, *arguments], folder)


def best_of(times: int, measure: Callable[[], Usage]) -> Usage:
    """The cheapest of several runs, since other work on the machine only ever adds time."""
    return min((measure() for _ in range(times)), key=lambda usage: usage.cpu)


def at_least(target: float, value: float) -> str:
    """A cell for the target column."""
    return f"at least {target:g}: {'met' if value >= target else 'MISSED'}"


def at_most(target: float, value: float) -> str:
    """A cell for the target column."""
    return f"at most {target:g}: {'met' if value <= target else 'MISSED'}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, with floats to three significant digits."""
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"## {title}\n")
    for line in lines:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    print(flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)
