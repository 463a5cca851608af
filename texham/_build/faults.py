"""The ways in which work can fail, in words for the author."""

from __future__ import annotations

import os
import traceback
from pathlib import Path

from texham._diagnostics import Diagnostic, JobError, Remark, TexhamError
from texham._files import PACKAGE_FOLDER


class TimedOutError(Exception):
    """A job has used up its seconds, whose number is the argument."""


class StoppedError(Exception):
    """Nobody wants the result any more."""


def remark_about(failure: BaseException) -> Remark:
    """What to say at the call whose job or rendering raised this."""
    if isinstance(failure, JobError):
        return failure.remark
    if isinstance(failure, TexhamError):
        first = failure.diagnostics[0]
        return Remark(first.message, first.hint, severity="error")
    if isinstance(failure, MemoryError):
        return Remark("there is not enough memory for this", "ask for less", severity="error")
    if isinstance(failure, RecursionError):
        return Remark("a formula is nested too deeply", "simplify it", severity="error")
    hint = "this is not your mistake; please report it, with the input that causes it"
    if os.environ.get("TEXHAM_TRACEBACK"):
        hint += "\n" + "".join(traceback.format_exception(failure))
    message = f"internal fault in texham{_origin(failure)}: {type(failure).__name__}: {failure}"
    return Remark(message, hint, severity="error")


def diagnose(failure: Exception) -> tuple[Diagnostic, ...]:
    """What to say about a failure that ends a whole command."""
    if isinstance(failure, TexhamError):
        return failure.diagnostics
    if isinstance(failure, OSError) and failure.strerror:
        subject = f"cannot use `{failure.filename}`: " if failure.filename else ""
        hint = "mend that and run texham again; finished results are kept"
        return (Diagnostic(subject + failure.strerror, None, hint),)
    remark = remark_about(failure)
    return (Diagnostic(remark.message, None, remark.hint),)


def _origin(failure: BaseException) -> str:
    """The innermost line of texham in the traceback, which is what a report needs most."""
    for frame in reversed(traceback.extract_tb(failure.__traceback__)):
        if (file := Path(frame.filename)).is_relative_to(PACKAGE_FOLDER):
            return f" ({file.relative_to(PACKAGE_FOLDER).as_posix()}:{frame.lineno})"
    return ""
