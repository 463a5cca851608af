"""One macro call made from Python: planned and run, with no file and no cache."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TypeVar

from texham._api.arguments import argument_of, require_cores
from texham._build.workers import run_jobs
from texham._diagnostics import JobError, Remark, Source, TexhamError, error
from texham._document.model import Call
from texham._document.reading import preamble_scope
from texham._macros.plan import Plan, Results
from texham._macros.planning import plan_arguments

P = TypeVar("P", bound=Plan)

_DOCUMENT_KEYS = ("id", "use", "data", "label", "integral")


def run_macro(
    macro: str, plan_type: type[P], keys: Mapping[str, object], preamble: str, jobs: int | None
) -> tuple[P, Results]:
    for name in _DOCUMENT_KEYS:
        if name in keys:
            hint = "remove it: a Python call refers to no other call, and writes no file"
            raise error(f"`{name}` works only in a document", None, hint)
    require_cores(jobs)
    scope = preamble_scope(preamble)
    span = Source("<call>", "").whole()
    (planned,) = plan_arguments({Call(macro, span, span, scope): argument_of(keys, scope)})
    if planned.diagnostics:
        raise TexhamError(*planned.diagnostics)
    assert isinstance(planned.plan, plan_type)
    try:
        results = run_jobs(planned.plan.jobs(), jobs)
    except JobError as fault:
        raise TexhamError(planned.locate(fault.remark)) from None
    for remark in planned.plan.remarks(results):
        if remark.severity == "warning":
            warnings.warn(_said(remark), stacklevel=3)
    return planned.plan, results


def notes_of(plan: Plan, results: Results) -> list[str]:
    return [_said(remark) for remark in plan.remarks(results) if remark.severity == "note"]


def _said(remark: Remark) -> str:
    return "; ".join(filter(None, [remark.message, remark.hint]))
