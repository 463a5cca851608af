"""The table of a document's calls, as `texham.sty` reads it.

It holds no line number and no digest of a whole file, so editing prose leaves it as it is.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from texham._build.lookup import FORMAT_LINE, Placement, support_files
from texham._build.paths import OUTPUT_FOLDER
from texham._diagnostics import Diagnostic
from texham._document.detokenize import call_digests, digest
from texham._document.model import Document
from texham._document.premises import MacroValue, Passage, Premises, premises_of, text_at_fault
from texham._files import read_if_present

_SLOTS = 256
_OWNER = re.compile(rb"^% The calls of the document ([0-9A-F]{32})", re.MULTILINE)
_UNSAFE = {
    "\\": r"\@backslashchar ",
    "{": r"\@charlb ",
    "}": r"\@charrb ",
    "%": r"\@percentchar ",
    " ": r"\space ",
}
_PLAIN_NAME = re.compile(r"[\w@./:-]*", re.ASCII)
_SHORTEST_WINDOW = 24
_AMBIGUOUS = (
    "this call is also written elsewhere with another meaning, and TeX cannot tell the two apart;"
    " give each an `id` of its own"
)


@dataclass(frozen=True)
class _Variant:
    """One meaning of a call's text."""

    is_recorded: bool
    premises: Premises
    outcome: str


def table_name(document: Path) -> str:
    """TeX cannot list a folder, so a table takes one of a few names that it can try in turn."""
    own = _name_digest(document)
    owners = {}
    for path in (document.parent / OUTPUT_FOLDER).glob("calls-??.tex"):
        if owner := _OWNER.search(read_if_present(path) or b"", 0, 200):
            owners[path.name] = owner[1].decode()
    first = int(own[:2], 16)
    names = [f"calls-{(first + step) % _SLOTS:02X}.tex" for step in range(_SLOTS)]
    names.sort(key=lambda name: (owners.get(name) != own, name in owners))
    return f"{OUTPUT_FOLDER}/{names[0]}"


def _name_digest(document: Path) -> str:
    """LaTeX drops the spaces in an option, and TeX quotes a job's name that has some."""
    return digest(os.fsencode(re.sub('[ "]', "", document.stem)))


def table(document: Document, placements: Sequence[Placement]) -> bytes:
    variants = _variants(document, placements)
    passages = [p for every in variants.values() for v in every for p in v.premises.passages]
    errors = [found for found in document.diagnostics if found.severity == "error"]
    # A record may be out of date, and only a run of TeX that gets through can renew it.
    errors += [error for p in placements if not p.planned.call.recorded for error in p.errors]
    head = [f"% The calls of the document {_name_digest(document.path)}, written by texham."]
    head += [rf"\texham@requires{{{name}}}" for name in support_files(placements)]
    head += [r"\texham@record"] if document.templates else []
    head += dict.fromkeys(rf"\texham@error{{{_said(document, error)}}}" for error in errors)
    return b"".join([FORMAT_LINE, _lines(head), *_sources(document, passages), _calls(variants)])


def calls_alone(document: Document, placements: Sequence[Placement]) -> bytes:
    """A table that takes the source to be as it is now."""
    return _calls(_variants(document, placements))


def _variants(document: Document, placements: Sequence[Placement]) -> dict[str, list[_Variant]]:
    by_digest: dict[str, dict[_Variant, None]] = {}
    for placement in placements:
        call, rests_on = placement.planned.call, placement.planned.dependencies
        premises = premises_of(document, call, rests_on.macros, rests_on.equations, rests_on.calls)
        if placement.errors and placement.output is None:
            at_fault = text_at_fault(document, placement.errors[0])
            premises = replace(premises, passages=(*premises.passages, *at_fault))
        variant = _Variant(call.digest is not None, premises, _outcome(document, placement))
        for known_as in call_digests(call, document.file_of(call.span)):
            by_digest.setdefault(known_as, {})[variant] = None
    return {known_as: _ranked(list(by_digest[known_as])) for known_as in sorted(by_digest)}


def _ranked(variants: list[_Variant]) -> list[_Variant]:
    """TeX takes the first whose macros are as it finds them, so the most demanding come first."""
    outputs: dict[frozenset[MacroValue], set[str]] = {}
    for variant in variants:
        if variant.outcome.startswith(r"\texham@output"):
            outputs.setdefault(frozenset(variant.premises.macros), set()).add(variant.outcome)
    return [
        replace(variant, outcome=rf"\texham@fault{{{_text(_AMBIGUOUS)}}}")
        if len(outputs.get(frozenset(variant.premises.macros), ())) > 1
        else variant
        for variant in sorted(variants, key=lambda variant: -len(variant.premises.macros))
    ]


def _outcome(document: Document, placement: Placement) -> str:
    if placement.output is not None:
        return rf"\texham@output{{{placement.output}.tex}}"
    if placement.errors:
        return rf"\texham@fault{{{_said(document, placement.errors[0])}}}"
    return r"\texham@nothing"


def _calls(variants: dict[str, list[_Variant]]) -> bytes:
    lines = []
    for known_as, every in variants.items():
        macros = [macro for variant in every for macro in variant.premises.macros]
        homes = sorted({(macro.name, home) for macro in macros for home in macro.homes})
        watched = "".join(rf"\texham@watch{{{_text(n)}}}{{{_text(home)}}}" for n, home in homes)
        listed = "".join(f"%\n  {_variant(variant)}" for variant in every)
        lines.append(rf"\texham@call{{{known_as}}}{{{watched}}}{{{listed}}}")
    return _lines(lines)


def _variant(variant: _Variant) -> str:
    command = r"\texham@recorded" if variant.is_recorded else r"\texham@written"
    macros = "".join(
        rf"\texham@macro{{{_text(macro.name)}}}{{{','.join(macro.digests)}}}"
        for macro in variant.premises.macros
    )
    return f"{command}{{{macros}}}{{{_keys(variant.premises.passages)}}}{{{variant.outcome}}}"


def _sources(document: Document, passages: Iterable[Passage]) -> Iterator[bytes]:
    by_file: dict[str, dict[str, Passage]] = {}
    for passage in passages:
        by_file.setdefault(passage.file, {})[_keys([passage])] = passage
    for file, sought in sorted(by_file.items()):
        name = rf"\texham@main{{{_text(file)}}}" if file == document.path.name else _text(file)
        window = max(_SHORTEST_WINDOW, *(2 * p.text.count(b"\n") for p in sought.values()))
        yield _lines([rf"\texham@source{{{name}}}{{{window}}}"])
        for key, passage in sorted(sought.items()):
            yield _lines([rf"\texham@passage{{{key}}}{{{_text(passage.description)}}}%"])
            yield passage.text + b"\n\\texhamendpassage\n"
            if passage.label:
                label, count = _text(passage.label), passage.label_count
                yield _lines([rf"\texham@labelled{{{label}}}{{{count}}}{{{key}}}"])
            for text in passage.unwanted:
                yield _lines([rf"\texham@unwanted{{{key}}}%"]) + text + b"\n\\texhamendpassage\n"
        yield _lines([r"\texham@endsource"])


def _keys(passages: Iterable[Passage]) -> str:
    return ",".join(sorted({passage.key for passage in passages}))


def _said(document: Document, error: Diagnostic) -> str:
    """With the file named from the document's folder, wherever texham was run."""
    place = f"{document.file_of(error.span).name}:{error.span.line}: " if error.span else ""
    message = _text(place + " ".join(error.message.split()))
    hint = error.hint.partition("\n")[0]
    return rf"{message}\MessageBreak {_text(hint)}" if hint else message


def _text(text: str) -> str:
    """TeX that expands to these very characters."""
    if _PLAIN_NAME.fullmatch(text):
        return text
    printable = "".join(char if char.isprintable() else "?" for char in text)
    pieces = filter(None, re.split(r"([\\{}%]|(?<= ) )", printable))
    return "".join(_UNSAFE.get(piece) or rf"\detokenize{{{piece}}}" for piece in pieces)


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode()
