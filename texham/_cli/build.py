"""`texham paper.tex`. An unchanged document is answered here, before anything heavy is imported."""

from __future__ import annotations

import json

from texham._build.receipt import replay
from texham._cli.console import Console, count

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace
    from pathlib import Path
    from typing import Any

    from texham._build.pipeline import Outcome


def run(arguments: Namespace) -> int:
    if (reports := _replay_all(arguments)) is not None:
        return conclude(reports, arguments)

    from texham._cli.documents import find_documents

    documents = find_documents(arguments.documents, arguments)
    if arguments.watch:
        from texham._cli.watching import watch

        watch(documents, arguments)
    outcomes = [build_aloud(document, arguments) for document in documents]
    return conclude([outcome.to_dict() for outcome in outcomes], arguments)


def build_aloud(document: str | Path, arguments: Namespace) -> Outcome:
    """Build as the arguments say, and print what comes up."""
    from pathlib import Path

    from texham._build.pipeline import build
    from texham._cli.documents import options_from

    path, options, console = Path(document), options_from(arguments), Console(arguments)
    outcome = build(path, options, console)
    console.say(_summary(str(path), outcome.to_dict(), arguments))
    if outcome.ok and getattr(arguments, "pdf", False):
        from texham._cli.typesetting import typeset

        return typeset(path, options, outcome, console)
    return outcome


def conclude(reports: list[dict[str, Any]], arguments: Namespace) -> int:
    """Print the reports of all documents as one, if asked to, and give the exit status."""
    whole: dict[str, Any] = {"format": reports[0]["format"]}
    whole |= {key: sum(report[key] for report in reports) for key in ("computed", "cached")}
    for key in ("calls", "diagnostics"):
        whole[key] = [entry for report in reports for entry in report[key]]
    if arguments.json:
        print(json.dumps(whole), flush=True)
    return 1 if _errors(whole) else 0


def _replay_all(arguments: Namespace) -> list[dict[str, Any]] | None:
    """The reports of the last builds, if no document has changed since."""
    if arguments.force or arguments.pdf or arguments.watch:
        return None
    transcripts = {}
    for name in arguments.documents:
        document = name if name.endswith(".tex") else f"{name}.tex"
        if (transcript := replay(document, arguments.records)) is None:
            return None
        transcripts[document] = transcript
    console = Console(arguments)
    for document, transcript in transcripts.items():
        for kind, text in transcript["messages"]:
            console.tell(kind, text)
        console.say(_summary(document, transcript["report"], arguments))
    return [transcript["report"] for transcript in transcripts.values()]


def _summary(document: str, report: dict[str, Any], arguments: Namespace) -> str:
    errors = _errors(report)
    if arguments.check:
        return f"{document}: {count(errors, 'error') if errors else 'up to date'}"
    jobs = f"{report['computed']} computed, {report['cached']} cached"
    return f"{document}: {jobs}, {count(errors, 'error')}" if errors else f"{document}: {jobs}"


def _errors(report: dict[str, Any]) -> int:
    return sum(diagnostic["severity"] == "error" for diagnostic in report["diagnostics"])
