"""Building a document from Python."""

from __future__ import annotations

import os
from pathlib import Path

from texham import _limits
from texham._api.arguments import require_cores
from texham._build import pipeline
from texham._build.options import Options
from texham._build.report import Report
from texham._diagnostics import TexhamError, error


def build(
    path: str | os.PathLike[str],
    *,
    force: bool = False,
    jobs: int | None = None,
    timeout: float = _limits.SECONDS_PER_JOB,
    scheduler: str | None = None,
    check: bool = False,
) -> Report:
    """Do what `texham paper.tex` does: compute what changed, and write `texham-out/`.

    Nothing is printed. Warnings are in the report.

    Args:
        path: The main file of the document. `.tex` may be left out.
        force: Compute everything afresh.
        jobs: How many cores to use; by default, all. The results do not depend on it.
        timeout: The seconds allowed to each job, which is one panel or one formula.
        scheduler: The address of a Dask scheduler to compute on.
        check: Compute and write nothing, and raise if an output is missing or stale.

    Raises:
        TexhamError: With every error in the document. The calls that have none are built.
    """
    require_cores(jobs)
    if not (isinstance(timeout, int | float) and timeout > 0):
        raise error(f"`timeout` must be a positive number of seconds, found {timeout!r}", None)
    if check and force:
        raise error("`check` writes nothing, so it cannot go with `force`", None)
    document = Path(path)
    if os.path.isfile(f"{document}.tex"):  # noqa: PTH113
        document = Path(f"{document}.tex")
    outcome = pipeline.build(document, Options(force, check, jobs, timeout, scheduler))
    if not outcome.ok:
        raise TexhamError(*(found for found in outcome.diagnostics if found.severity == "error"))
    return Report(outcome.computed, outcome.cached, outcome.calls, outcome.diagnostics)
