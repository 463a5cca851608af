"""`--watch`: build again whenever a file that a document was read from changes."""

from __future__ import annotations

import time
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NoReturn

from texham._cli.build import build_aloud, conclude
from texham._cli.console import Console
from texham._files import read_if_present

_POLL_SECONDS = 0.2

Contents = Mapping[Path, bytes | None]


def watch(documents: Sequence[Path], arguments: Namespace) -> NoReturn:
    """Contents are compared, not times, so a save during a build is never missed."""
    as_read = {document: _build(document, arguments) for document in documents}
    arguments.force = False
    Console(arguments).say("texham: watching for changes; Ctrl-C stops")
    while True:
        for document, known in as_read.items():
            now = _read_again(known)
            time.sleep(_POLL_SECONDS / len(documents))
            # An editor may save in several steps, so wait until the files hold still.
            if now != known and now == _read_again(known):
                as_read[document] = _build(document, arguments)


def _build(document: Path, arguments: Namespace) -> Contents:
    before = _read_again({document: None})
    outcome = build_aloud(document, arguments)
    conclude([outcome.to_dict()], arguments)
    return outcome.document.inputs if outcome.document else before


def _read_again(files: Contents) -> Contents:
    return {path: read_if_present(path) for path in files}
