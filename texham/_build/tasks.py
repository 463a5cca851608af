"""One call on its way from a plan to files."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from texham._build.computing import Results
from texham._build.digests import output_digest
from texham._build.faults import TimedOutError, remark_about
from texham._build.folder import Folder
from texham._build.index import Output
from texham._build.keys import all_result_keys, counted_key, output_stem
from texham._build.lookup import Placement, output_encoding, output_file
from texham._build.paths import OUTPUT_FOLDER
from texham._diagnostics import Diagnostic, Remark
from texham._document.model import Document
from texham._jobs import Job
from texham._macros.plan import Plan, PlannedCall


@dataclass
class Task:
    planned: PlannedCall
    encoding: str
    """Of the output, which quotes the author's labels."""
    jobs: tuple[Job[Any], ...] = ()
    stem: str = ""
    output: Output | None = None
    """Once it has been found in the folder or made."""
    files: dict[str, bytes] = field(default_factory=dict)
    """The output's files, if this run made them."""
    data_name: str | None = None
    """None if the call has no `data`, or may not write it."""
    data: bytes | None = None
    found: list[Diagnostic] = field(default_factory=list)
    """What has come to light since the call was planned."""

    @classmethod
    def begin(cls, planned: PlannedCall, document: Document) -> Task:
        task = cls(planned, output_encoding(document, planned))
        if planned.plan is not None:
            try:
                task.jobs, task.stem = planned.plan.jobs(), output_stem(planned.plan, task.encoding)
            except Exception as failure:
                task.say([remark_about(failure)])
            task.data_name = planned.data and PurePosixPath(planned.data).as_posix()
        return task

    @property
    def is_stale(self) -> bool:
        return bool(self.stem) and self.output is None

    @property
    def data_digest(self) -> str | None:
        return output_digest(self.data_name, self.data) if self.data_name and self.data else None

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        every = (*self.planned.diagnostics, *self.found)
        return tuple(diagnostic for diagnostic in every if diagnostic.severity == "error")

    def say(self, remarks: Iterable[Remark]) -> None:
        """Panels often have the same thing to say, and once is enough."""
        self.found.extend(map(self.planned.locate, dict.fromkeys(remarks)))

    def as_reported(self, diagnostic: Diagnostic) -> Diagnostic:
        """TeX's record may be out of date, and only a run that succeeds lets TeX renew it."""
        if self.planned.call.recorded and diagnostic.severity == "error":
            return replace(diagnostic, severity="warning")
        return diagnostic

    def look_in(self, folder: Folder) -> None:
        """Take the output that is already there, if its data is there as well."""
        output = folder.current_output(self.stem)
        if output and self.data_name:
            self.data = folder.current_data(self.data_name, self.stem)
        if output and (self.data or not self.data_name):
            self.output = output
            self.say(output.remarks)

    def make(self, results: Results, twin: Task | None) -> None:
        """Render the results, unless `twin`, an earlier call with an equal plan, has done so."""
        plan = self.planned.plan
        assert plan is not None
        if failures := self._failures(results):
            self.say(failures)
            return
        try:
            if self.data_name:
                self.data = plan.data(results)
            self.output = twin.output if twin and twin.output else self._render(plan, results)
        except Exception as failure:
            self.say([remark_about(failure)])
        else:
            self.say(self.output.remarks)

    def refuse_data(self, reason: str, hint: str) -> None:
        self.say([Remark(f"`{self.data_name}` {reason}", hint, "data", "error")])
        self.data_name = self.data = None

    def placement(self) -> Placement:
        if self.output is None:
            return Placement(self.planned, None, (), self.errors)
        return Placement(self.planned, self.stem, tuple(self.output.requires), self.errors)

    def entry(self) -> dict[str, Any]:
        """The call, as the report gives it."""
        call = self.planned.call
        place = {"file": call.span.source.name, "line": call.span.line}
        summary = self.output.summary if self.output else {}
        return place | {"macro": call.macro, "id": self.planned.id} | summary

    def _render(self, plan: Plan, results: Results) -> Output:
        rendered = plan.render(results, self.stem)
        files = {**rendered.files, f"{self.stem}.tex": output_file(rendered, self.encoding)}
        self.files = {f"{OUTPUT_FOLDER}/{name}": contents for name, contents in files.items()}
        return Output(
            {name: output_digest(name, contents) for name, contents in self.files.items()},
            list(rendered.requires),
            [*plan.remarks(results), *rendered.remarks],
            _as_json(plan.summary(results)),
            sorted(set(all_result_keys(self.jobs))),
        )

    def _failures(self, results: Results) -> list[Remark]:
        """Each with the panels that it concerns, unless that is all of them."""
        panels = [job for job in self.jobs if type(job) is type(self.jobs[0])]
        numbers = {counted_key(job): str(number) for number, job in enumerate(panels, 1)}
        concerned: dict[Remark, dict[str, None]] = {}
        for job in self.jobs:
            if failure := results.failure(job):
                where = concerned.setdefault(self._explain(failure), {})
                if number := numbers.get(counted_key(job)):
                    where[number] = None
        return [
            replace(remark, message=f"panel {', '.join(where)}: {remark.message}")
            if 0 < len(where) < len(numbers)
            else remark
            for remark, where in concerned.items()
        ]

    def _explain(self, failure: BaseException) -> Remark:
        if not isinstance(failure, TimedOutError):
            return remark_about(failure)
        name = f" `{self.planned.id}`" if self.planned.id else ""
        return Remark(
            f"\\{self.planned.call.macro}{name} timed out after {failure.args[0]:g} s",
            "ask for less, or allow each job more seconds with `--timeout`",
            severity="error",
        )


def _as_json(summary: dict[str, Any]) -> dict[str, Any]:
    """As it will come back from the index: with plain numbers, and None for what is not finite."""
    text = json.dumps(summary, default=lambda number: number.tolist())
    return dict(json.loads(text, parse_constant=lambda _: None))
