"""`texham clean paper.tex`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from texham._build.cleaning import clean, clean_all
from texham._build.options import Options
from texham._cli.console import Console, count
from texham._cli.documents import find_documents


def run(arguments: Namespace) -> int:
    console = Console(arguments)
    options = Options(record_folders=tuple(map(Path, arguments.records)))
    for document in find_documents(arguments.documents, arguments):
        removed = clean_all(document) if arguments.all else clean(document, options)
        if arguments.verbose:
            for name in removed:
                console.say(f"removed {document.parent / name}")
        console.say(f"{document}: {count(len(removed), 'file')} removed")
    return 0
