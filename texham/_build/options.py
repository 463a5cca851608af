"""How to build. Nothing here changes the bytes of a result."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from texham import _limits


@dataclass(frozen=True)
class Options:
    force: bool = False
    check: bool = False
    """Compute and write nothing, and report what is missing or stale."""
    jobs: int | None = None
    """How many cores to use; None uses all."""
    timeout: float = _limits.SECONDS_PER_JOB
    scheduler: str | None = None
    """The address of a Dask scheduler."""
    record_folders: tuple[Path, ...] = ()
    """Where TeX leaves its record of calls, if not beside the document."""
