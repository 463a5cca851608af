"""Putting what the calls came to into the document's folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from texham import _limits
from texham._build.digests import output_digest
from texham._build.folder import GITATTRIBUTES, PACKAGE_FILE, Folder
from texham._build.index import Index
from texham._build.lookup import lookup_files
from texham._build.paths import data_copy, is_below
from texham._build.tasks import Task
from texham._diagnostics import Diagnostic
from texham._document.model import Document

# Git would take a small PDF for text, and ruin it by converting its line ends.
_ATTRIBUTES = b"* -text linguist-generated\n"


def settle_data_files(tasks: Sequence[Task], folder: Folder) -> None:
    """Refuse each data file that two calls disagree about, or that is not texham's to write."""
    # On macOS and Windows, names that differ only in case are one file.
    by_name: dict[str, list[Task]] = {}
    for task in tasks:
        if task.data_name and task.output:
            by_name.setdefault(task.data_name.casefold(), []).append(task)
    for writers in by_name.values():
        if len({task.data for task in writers}) > 1:
            _refuse_rivals(writers)
    for task in tasks:
        name, data = task.data_name, task.data
        if name and data is not None and (objection := folder.objection(name, data)):
            hint = "texham leaves it alone; move it away, or give `data` another name"
            task.refuse_data(objection, hint)


def _refuse_rivals(writers: Sequence[Task]) -> None:
    rivals = [next(other for other in writers if other.data != task.data) for task in writers]
    for task, rival in zip(writers, rivals, strict=True):
        place = rival.planned.call.span
        task.refuse_data(
            f"is also written, with other contents, by the call at {place}",
            "give each call a `data` file of its own",
        )


def tables(document: Document, tasks: Sequence[Task]) -> dict[str, bytes]:
    """Every file to be committed besides the outputs and the data."""
    copies = {
        data_copy(made): task.data
        for task in tasks
        if task.output and task.data and len(task.data) <= _limits.DATA_COPY_BYTES
        if (made := task.data_digest)
    }
    lookup = lookup_files(document, [task.placement() for task in tasks])
    return {GITATTRIBUTES: _ATTRIBUTES} | copies | lookup


def publish(
    document: Document, tasks: Sequence[Task], folder: Folder, complete: bool
) -> list[Diagnostic]:
    """Write the files, each before any that refers to it.

    Unless the build is `complete`, the index goes on listing the earlier outputs, so that
    mending a typing error costs nothing.
    """
    done = [task for task in tasks if task.output]
    outputs = {name: contents for task in done for name, contents in task.files.items()}
    data = {task.data_name: task.data for task in done if task.data_name and task.data is not None}
    others = tables(document, tasks)
    refused = {
        name: objection
        for name, contents in (outputs | others).items()
        if (objection := folder.objection(name, contents))
    }
    digests = {name: output_digest(name, others[name]) for name in others if name not in refused}
    index = _index(document, done, digests, Index() if complete else folder.index)
    files = outputs | data | others
    folder.write({name: files[name] for name in files if name not in refused}, index)
    refused.pop(GITATTRIBUTES, None)
    return [_left_alone(folder.root / name, objection) for name, objection in refused.items()]


def _index(
    document: Document, done: Sequence[Task], digests: dict[str, str], earlier: Index
) -> Index:
    outputs, data, files = dict(earlier.outputs), dict(earlier.data), earlier.files | digests
    for task in done:
        assert task.output is not None
        outputs[task.stem] = task.output
        if task.data_name and (made := task.data_digest):
            data[task.stem] = files[task.data_name] = made
    return Index(_sources(document), outputs, data, files)


def _sources(document: Document) -> list[str]:
    root = document.path.parent
    read = (path for path, contents in document.inputs.items() if contents is not None)
    names = {Path(os.path.relpath(path, root)).as_posix() for path in read}
    return sorted(name for name in names if name.endswith(".tex") and is_below(root, name))


def _left_alone(path: Path, objection: str) -> Diagnostic:
    message = f"`{path}` {objection}, so it stays as it is"
    if path.name == PACKAGE_FILE:
        hint = "TeX will load it; delete it to get the one that goes with these results"
        return Diagnostic(message, None, hint, "warning")
    return Diagnostic(message, None, "move it away, and run texham again")
