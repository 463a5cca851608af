"""`--check`: what a build would have to write."""

from __future__ import annotations

from collections.abc import Sequence

from texham._build import publishing
from texham._build.folder import GITATTRIBUTES, PACKAGE_FILE, Folder
from texham._build.tasks import Task
from texham._diagnostics import Diagnostic, Remark
from texham._document.model import Document

_WAY_OUT = "run texham without `--check`, and commit what it writes"


def check_outputs(tasks: Sequence[Task], folder: Folder) -> None:
    for task in tasks:
        if task.is_stale and not folder.current_output(task.stem):
            what, key = f"the output of this \\{task.planned.call.macro}", None
        elif task.data_name and task.stem and not folder.holds(task.data_name, task.data):
            what, key = f"`{task.data_name}`", "data"
        else:
            continue
        task.say([Remark(f"{what} is missing or stale", _WAY_OUT, key, "error")])


def check_tables(document: Document, tasks: Sequence[Task], folder: Folder) -> list[Diagnostic]:
    return [
        Diagnostic(f"`{folder.root / name}` is missing or stale", None, _WAY_OUT)
        for name, contents in publishing.tables(document, tasks).items()
        if not folder.holds(name, contents)
        and not (name in (PACKAGE_FILE, GITATTRIBUTES) and folder.objection(name, contents))
    ]
