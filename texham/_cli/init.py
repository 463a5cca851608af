"""`texham init`."""

from __future__ import annotations

import shutil
from argparse import Namespace
from pathlib import Path

from texham._build.latexmk import add_hook, rc_file
from texham._cli.console import Console
from texham._diagnostics import Diagnostic


def run(arguments: Namespace) -> int:
    folder = Path(arguments.folder)
    if folder.is_file() and folder.suffix == ".tex":
        folder = folder.parent
    if not folder.is_dir():
        arguments.refuse(f"there is no folder `{folder}`")
    console, path = Console(Namespace(quiet=arguments.quiet, verbose=False)), rc_file(folder)
    console.say(f"{path}: {'hook added' if add_hook(path) else 'the hook is already there'}")
    if shutil.which("texham") is None:
        message = "texham is not on the PATH, where latexmk will look for it"
        hint = "activate its virtual environment first, or install it with pipx"
        console.tell("warning", str(Diagnostic(message, None, hint, "warning")))
    return 0
