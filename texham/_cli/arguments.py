"""What the command accepts."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter

from texham import _limits
from texham._version import __version__

_VOLUMES = ("-q", "--quiet", "-v", "--verbose")
_OTHER_COMMANDS = """\
other commands:
  texham init [DIR]                add the latexmk hook to latexmkrc
  texham export paper.tex -o DIR   make a flat folder that needs no texham
  texham clean paper.tex           remove what the document no longer uses
  texham keys [MACRO]              show the keys of each macro
"""


def parse_arguments(words: list[str]) -> Namespace:
    """Building is the command that needs no name. Wrong usage exits with status 2."""
    words, command = list(words), "build"
    # Any other option may have a value that spells a command, as in `--records build`.
    first = next((word for word in words if word not in _VOLUMES), None)
    if first in COMMANDS:
        words.remove(command := first)
    parser = COMMANDS[command]()
    arguments = parser.parse_intermixed_args(words)
    arguments.command, arguments.refuse = command, parser.error
    if command == "build" and arguments.check:
        for flag in ("force", "pdf", "watch"):
            if getattr(arguments, flag):
                parser.error(f"--check writes nothing, so it cannot go with --{flag}")
    return arguments


def _build() -> ArgumentParser:
    parser = ArgumentParser(
        "texham",
        description="Compute the Poincare sections and normal forms of a LaTeX document.",
        epilog=_OTHER_COMMANDS,
        formatter_class=RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("documents", nargs="+", metavar="DOCUMENT", help="a .tex file, or a folder of them")
    add("--pdf", action="store_true", help="also run latexmk")
    add("--watch", action="store_true", help="repeat on each save")
    add("--check", action="store_true", help="write nothing; fail if an output is missing or stale")
    add("--json", action="store_true", help="print a report on standard output")
    _add_computing(parser)
    add("--version", action="version", version=f"texham {__version__}")
    return parser


def _export() -> ArgumentParser:
    parser = ArgumentParser(
        "texham export",
        description="Make a flat folder with every call substituted, which needs no texham.",
    )
    parser.add_argument("document", metavar="DOCUMENT")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the folder to make")
    parser.set_defaults(check=False)
    _add_computing(parser)
    return parser


def _clean() -> ArgumentParser:
    parser = ArgumentParser(
        "texham clean", description="Remove the files and results that a document no longer uses."
    )
    parser.add_argument("documents", nargs="+", metavar="DOCUMENT")
    parser.add_argument("--all", action="store_true", help="remove everything generated")
    _add_records(parser)
    _add_volume(parser, verbose="name each file that is removed")
    return parser


def _init() -> ArgumentParser:
    parser = ArgumentParser(
        "texham init", description="Add the latexmk hook to latexmkrc, keeping what is there."
    )
    parser.add_argument("folder", nargs="?", default=".", metavar="DIR")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only errors")
    return parser


def _keys() -> ArgumentParser:
    parser = ArgumentParser("texham keys", description="Show the keys of one macro, or of all.")
    parser.add_argument("macro", nargs="?", metavar="MACRO", help="such as hamsection")
    return parser


COMMANDS = {"build": _build, "export": _export, "clean": _clean, "init": _init, "keys": _keys}


def _add_computing(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--force", action="store_true", help="compute everything afresh")
    add("-j", "--jobs", type=_count, metavar="N", help="use N cores (default: all)")
    add(
        "--timeout",
        type=_seconds,
        default=_limits.SECONDS_PER_JOB,
        metavar="S",
        help="give each job S seconds (default: %(default)g; inf for no limit)",
    )
    add("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster")
    _add_records(parser)
    _add_volume(parser, verbose="show each H as it was read")


def _add_records(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--records",
        action="append",
        default=[],
        metavar="PATH",
        help="TeX's .hamcalls file, or its folder, if that is not beside the document",
    )


def _add_volume(parser: ArgumentParser, verbose: str) -> None:
    parser.add_argument("-v", "--verbose", action="store_true", help=verbose)
    parser.add_argument("-q", "--quiet", action="store_true", help="print only errors")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number from 1 up, found `{text}`")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a positive number of seconds or `inf`, found `{text}`")
