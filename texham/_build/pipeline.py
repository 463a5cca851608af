"""One build: source text, calls, plans, results, files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from texham._build import checking, publishing
from texham._build.cache import GITIGNORE, Cache
from texham._build.computing import Results
from texham._build.digests import digest, digest_on_disk
from texham._build.faults import diagnose
from texham._build.folder import LEDGER_SUFFIX, PACKAGE_FILE, Folder
from texham._build.index import index_name
from texham._build.keys import counted_key
from texham._build.lookup import Placement
from texham._build.options import Options
from texham._build.paths import below
from texham._build.receipt import RECEIPT_SUFFIX, make_receipt
from texham._build.report import Deaf, Listener, Report
from texham._build.tasks import Task
from texham._diagnostics import Diagnostic, error
from texham._document.model import Document
from texham._document.reading import read_document
from texham._macros.catalogue import MACROS
from texham._macros.planning import plan_calls


@dataclass(frozen=True)
class Outcome(Report):
    """A report, with what other commands go on from."""

    document: Document | None = None
    """None if it could not be read."""
    placements: tuple[Placement, ...] = ()


def build(path: Path, options: Options, listener: Listener | None = None) -> Outcome:
    """Bring the document's outputs up to date. Whatever goes wrong is in the report."""
    run = _Run(path, options, listener or Deaf())
    try:
        if not os.path.isfile(path):  # noqa: PTH113
            raise error(f"there is no file `{path}`", None, "give the main file of a document")
        if options.check:
            run.check()
        else:
            with Cache(path.parent).locked(run.listener.waiting):
                run.build()
    except Exception as failure:
        run.tell(diagnose(failure))
    return run.outcome()


def read_tasks(path: Path, options: Options) -> tuple[Document, list[Task]]:
    document = read_document(path, MACROS, options.record_folders)
    return document, [Task.begin(planned, document) for planned in plan_calls(document.calls)]


class _Run:
    def __init__(self, path: Path, options: Options, listener: Listener) -> None:
        self.path = path
        self.options = options
        self.listener = listener
        self.document: Document | None = None
        self.tasks: list[Task] = []
        self.computed: set[str] = set()
        self.diagnostics: dict[str, Diagnostic] = {}
        self.messages: list[tuple[str, str]] = []

    def build(self) -> None:
        # Fail now, and not after computing, if the outputs would land outside the folder.
        below(self.path.parent, index_name(self.path.name))
        document, folder = self._read()
        self._make([task for task in self.tasks if task.is_stale], folder.cache)
        publishing.settle_data_files(self.tasks, folder)
        self._tell_what_was_found()
        self.tell(publishing.publish(document, self.tasks, folder, complete=self._is_ok()))
        if self._is_ok():
            folder.remove_unused()
            if not any(task.errors for task in self.tasks):
                self._leave_receipt(document, folder)

    def check(self) -> None:
        document, folder = self._read()
        checking.check_outputs(self.tasks, folder)
        self._tell_what_was_found()
        if self._is_ok():
            self.tell(checking.check_tables(document, self.tasks, folder))

    def _read(self) -> tuple[Document, Folder]:
        """Every fault that reading can find is told here, before anything is computed."""
        self.document, self.tasks = read_tasks(self.path, self.options)
        for task in self.tasks:
            for reading in task.planned.readings:
                self._pass_on("reading", f"{task.planned.call.span}: {reading}")
        self.tell(self.document.diagnostics)
        for task in self.tasks:
            self.tell(map(task.as_reported, task.planned.diagnostics))
        folder = Folder(self.path)
        for task in self.tasks:
            if task.is_stale and not self.options.force:
                task.look_in(folder)
        return self.document, folder

    def _make(self, stale: list[Task], cache: Cache) -> None:
        results = Results((job for task in stale for job in task.jobs), cache, self.options)
        self.computed = results.computed
        results.compute_missing(self.listener)
        by_stem: dict[str, Task] = {}
        for task in stale:
            task.make(results, by_stem.get(task.stem))
            by_stem[task.stem] = task

    def _leave_receipt(self, document: Document, folder: Folder) -> None:
        made = [*folder.index.all_files(), index_name(self.path.name), PACKAGE_FILE]
        # The ledger shows whether a later run was killed before it could tidy up.
        notes = [GITIGNORE, self.path.name + LEDGER_SUFFIX]
        paths = [folder.root / name for name in made] + [folder.cache.folder / n for n in notes]
        files = {str(path): digest_on_disk(str(path)) for path in paths}
        # As they were read, in case they have been saved again since.
        for path, contents in document.inputs.items():
            files[str(path)] = None if contents is None else digest(contents)
        report = self.outcome()
        again = replace(report, computed=0, cached=report.computed + report.cached)
        transcript: dict[str, Any] = {"report": again.to_dict(), "messages": self.messages}
        receipt = make_receipt(self.path, self.options.record_folders, files, transcript)
        folder.cache.write(self.path.name + RECEIPT_SUFFIX, receipt)

    def tell(self, diagnostics: Iterable[Diagnostic]) -> None:
        """A fault in an equation is found by each call that refers to it, but told only once."""
        for diagnostic in diagnostics:
            if (text := str(diagnostic)) not in self.diagnostics:
                self.diagnostics[text] = diagnostic
                self._pass_on(diagnostic.severity, text)

    def _tell_what_was_found(self) -> None:
        for task in self.tasks:
            self.tell(map(task.as_reported, task.found))

    def _pass_on(self, kind: str, text: str) -> None:
        self.messages.append((kind, text))
        self.listener.tell(kind, text)

    def _is_ok(self) -> bool:
        return all(diagnostic.severity != "error" for diagnostic in self.diagnostics.values())

    def outcome(self) -> Outcome:
        served = {counted_key(job) for task in self.tasks if task.output for job in task.jobs}
        return Outcome(
            computed=len(self.computed),
            cached=len(served - self.computed),
            calls=[task.entry() for task in self.tasks],
            diagnostics=list(self.diagnostics.values()),
            document=self.document,
            placements=tuple(task.placement() for task in self.tasks),
        )
