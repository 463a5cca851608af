"""`texham export paper.tex -o DIR`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from texham._build.export import export
from texham._cli.build import build_aloud
from texham._cli.console import Console, count
from texham._cli.documents import find_documents


def run(arguments: Namespace) -> int:
    documents = find_documents([arguments.document], arguments)
    if len(documents) > 1:
        arguments.refuse(f"name one of {', '.join(map(str, documents))}")
    outcome = build_aloud(documents[0], arguments)
    if not outcome.ok or outcome.document is None:
        return 1
    console = Console(arguments)
    exported = export(outcome.document, outcome.placements, Path(arguments.output))
    for warning in exported.warnings:
        console.tell(warning.severity, str(warning))
    console.say(f"{arguments.output}: {count(len(exported.names), 'file')} exported")
    return 0
