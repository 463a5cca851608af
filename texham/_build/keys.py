"""The two stages of the cache. Meaning and code go in; places, paths and workers stay out."""

from __future__ import annotations

from typing import Any

from texham._build import codec
from texham._build.digests import engine_fingerprint, renderer_fingerprint
from texham._jobs import Job
from texham._macros.plan import Plan

STEM_LENGTH = 20


def result_key(job: Job[Any]) -> str:
    needs = [result_key(need) for need in job.needs()]
    return codec.key_of((job, engine_fingerprint(job.engines), needs))[:32]


def counted_key(job: Job[Any]) -> str:
    """A report counts panels and formulas, so a job counts as the one that it refines."""
    needs = job.needs()
    return counted_key(needs[0]) if needs else result_key(job)


def all_result_keys(jobs: tuple[Job[Any], ...]) -> list[str]:
    """Of these jobs and of all that they need."""
    return [key for job in jobs for key in (*all_result_keys(job.needs()), result_key(job))]


def output_stem(plan: Plan, encoding: str) -> str:
    """What the names of the plan's files begin with."""
    results = [result_key(job) for job in plan.jobs()]
    return codec.key_of((plan, results, encoding, renderer_fingerprint()))[:STEM_LENGTH]
