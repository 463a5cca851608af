"""The `texham` command. Each subcommand is a module with a `run`, imported on use."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from importlib import import_module

from texham._cli.arguments import parse_arguments

_INTERRUPTED = 130


def main(words: list[str] | None = None) -> int:
    arguments = parse_arguments(sys.argv[1:] if words is None else words)
    # texham spreads its own work over the cores, and OpenBLAS's idle threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status: int = import_module(f"texham._cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
        if words is None and _has_stragglers():
            os._exit(status)
        return status
    except KeyboardInterrupt:
        with suppress(OSError):
            print("\ntexham: interrupted; finished results are kept", file=sys.stderr, flush=True)
        os._exit(_INTERRUPTED)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as failure:
        from texham._build.faults import diagnose

        print(*diagnose(failure), sep="\n", file=sys.stderr)
        return 1


def _has_stragglers() -> bool:
    """An orderly exit would unload the libraries that a job which timed out is still using."""
    threads = sys.modules.get("texham._build.threads")
    return bool(threads and threads.stragglers())
