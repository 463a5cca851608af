"""`texham clean`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from texham._build.cache import GITIGNORE, LOCK, Cache
from texham._build.export import EXPORTS_SUFFIX
from texham._build.folder import Folder
from texham._build.keys import all_result_keys
from texham._build.options import Options
from texham._build.paths import OUTPUT_FOLDER
from texham._build.pipeline import read_tasks
from texham._diagnostics import Diagnostic, TexhamError


def clean(path: Path, options: Options) -> list[str]:
    """Remove the files and results that the document, as it now stands, does not use."""
    with Cache(path.parent).locked():
        document, tasks = read_tasks(path, options)
        found = [*document.diagnostics]
        found += [task.as_reported(error) for task in tasks for error in task.errors]
        if errors := [diagnostic for diagnostic in found if diagnostic.severity == "error"]:
            reason = "nothing was removed, since errors hide what the document uses"
            raise TexhamError(*errors, Diagnostic(reason, None, "mend them, or use `--all`"))
        folder = Folder(path)
        stems = {task.stem for task in tasks}
        folder.write({}, folder.index.narrowed(stems, {task.data_name for task in tasks}))
        removed = folder.remove_unused(data_too=True)
        wanted = {key for task in tasks for key in all_result_keys(task.jobs)}
        folder.cache.remove_results(keep=wanted | _results_in_use(folder))
    return removed


def clean_all(path: Path) -> list[str]:
    """Remove all that texham has made for the document, and its folders if they are then empty."""
    cache = Cache(path.parent)
    with cache.locked():
        folder = Folder(path)
        removed = folder.remove_all()
        cache.remove_results(keep=_results_in_use(folder))
        cache.remove(path.name + EXPORTS_SUFFIX)
    if not folder.neighbours:
        for entry in (LOCK, GITIGNORE):
            cache.remove(entry)
        for generated in (cache.folder, path.parent / OUTPUT_FOLDER):
            with suppress(OSError):
                generated.rmdir()
    return removed


def _results_in_use(folder: Folder) -> set[str]:
    indexes = filter(None, folder.indexes.values())
    return {key for index in indexes for output in index.outputs.values() for key in output.results}
