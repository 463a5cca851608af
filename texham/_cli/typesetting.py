"""`--pdf`: latexmk after texham."""

from __future__ import annotations

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

from texham._build.locating import editor_comment
from texham._build.options import Options
from texham._build.pipeline import Outcome, build
from texham._cli.console import Console
from texham._diagnostics import Diagnostic
from texham._files import read_if_present

# A call that only TeX can see is known after one round, and typeset in the next.
_ROUNDS = 4

_ENGINES = {"pdflatex": "-pdf", "lualatex": "-lualatex", "xelatex": "-xelatex"}
_TEX_ERROR = re.compile(r"^(?:! |.+:\d+: ).*(?:\n.+){0,5}", re.MULTILINE)


def typeset(path: Path, options: Options, outcome: Outcome, console: Console) -> Outcome:
    """The outcome of the last build, with TeX's failure added if there was one."""
    failure = _latexmk(path)
    for _ in range(_ROUNDS):
        if not _inputs_have_changed(outcome):
            break
        computed, told = outcome.computed, set(map(str, outcome.diagnostics))
        outcome = build(path, replace(options, force=False))
        outcome = replace(
            outcome, computed=computed + outcome.computed, cached=max(0, outcome.cached - computed)
        )
        for diagnostic in outcome.diagnostics:
            if str(diagnostic) not in told:
                console.tell(diagnostic.severity, str(diagnostic))
        if not outcome.ok:
            return outcome
        failure = _latexmk(path)
    if failure is None:
        console.say(f"{path}: typeset")
        return outcome
    console.tell(failure.severity, str(failure))
    return replace(outcome, diagnostics=[*outcome.diagnostics, failure])


def _inputs_have_changed(outcome: Outcome) -> bool:
    """TeX's record of the calls is one of them."""
    inputs = outcome.document.inputs if outcome.document else {}
    return any(read_if_present(path) != contents for path, contents in inputs.items())


def _latexmk(path: Path) -> Diagnostic | None:
    latexmk = shutil.which("latexmk")
    if latexmk is None:
        hint = "install it with TeX, or leave `--pdf` out and run pdflatex yourself"
        return Diagnostic("`--pdf` needs latexmk, which is not installed", None, hint)
    program = (editor_comment(path, "(?:TS-)?program") or "").lower()
    # `-pdf` would overrule an engine that the author's latexmkrc has chosen.
    engine = [_ENGINES[program]] if program in _ENGINES else ["-e", "$pdf_mode ||= 1"]
    name = f"./{path.name}" if path.name.startswith("-") else path.name
    done = subprocess.run(
        [latexmk, *engine, "-interaction=nonstopmode", "-file-line-error", name],
        cwd=path.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode == 0:
        return None
    first = _TEX_ERROR.search(done.stdout)
    shown = first[0].splitlines() if first else done.stdout.splitlines()[-12:]
    message = "\n    ".join([f"latexmk could not typeset `{path}`:", *shown])
    return Diagnostic(message, None, f"TeX's full account is in {path.stem}.log")
