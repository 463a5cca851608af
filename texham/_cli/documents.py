"""From the words of a command to documents and options."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from texham._build.locating import documents_meant
from texham._build.options import Options
from texham._cli.arguments import COMMANDS
from texham._diagnostics import did_you_mean


def find_documents(names: Sequence[str], arguments: Namespace) -> list[Path]:
    """Each document once. A name that stands for none is wrong usage."""
    found: dict[Path, Path] = {}
    for name in names:
        if not (documents := documents_meant(name)):
            arguments.refuse(_why_nothing(name))
        for document in documents:
            found.setdefault(document.parent.resolve() / document.name, document)
    return list(found.values())


def options_from(arguments: Namespace) -> Options:
    return Options(
        force=arguments.force,
        check=arguments.check,
        jobs=arguments.jobs,
        timeout=arguments.timeout,
        scheduler=arguments.scheduler,
        record_folders=tuple(map(Path, arguments.records)),
    )


def _why_nothing(name: str) -> str:
    path = Path(name)
    if os.path.isdir(path):  # noqa: PTH112
        return f"the folder `{name}` holds no document that uses texham"
    beside = path.parent.glob("*.tex") if os.path.isdir(path.parent) else ()  # noqa: PTH112
    hint = did_you_mean(name, [*COMMANDS, *map(str, beside)])
    return f"there is no file `{name}`" + (f"; {hint}" if hint else "")
