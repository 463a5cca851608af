"""What a result rests on beyond its call, in a form that TeX can check by itself."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from texham._diagnostics import Diagnostic, Span, TexhamError
from texham._document.cursor import without_comments
from texham._document.detokenize import digest, macro_digests
from texham._document.equations import Labelled
from texham._document.meanings import Definition
from texham._document.model import Call, Document
from texham._document.scopes import commands_reached
from texham._formula.scope import Equation, UserMacro

_BLANKS = re.compile(rb"(\\.)|%.*|[ \t]+")
_SIMPLE_NAME = re.compile(r"\\[A-Za-z]+")
_SIMPLE_LABEL = re.compile(r"[!-~]+")


@dataclass(frozen=True)
class Passage:
    """Text that must still be in its file."""

    key: str
    file: str
    text: bytes
    description: str
    label: str = ""
    label_count: int = 0
    """How often the file has the label, counting text that TeX passes over."""
    unwanted: tuple[bytes, ...] = ()
    """Text that would change its meaning, and that the file does not have."""


@dataclass(frozen=True)
class MacroValue:
    """A macro that must still have this body when TeX meets the call."""

    name: str
    homes: tuple[str, ...]
    """The commands that may hold the body."""
    digests: tuple[str, ...]


@dataclass(frozen=True)
class Premises:
    macros: tuple[MacroValue, ...]
    passages: tuple[Passage, ...]


def premises_of(
    document: Document,
    call: Call,
    macros: Iterable[UserMacro],
    equations: Iterable[Equation],
    calls: Iterable[Call],
) -> Premises:
    values: list[MacroValue] = []
    passages: list[Passage] = []
    for macro in macros:
        assert isinstance(macro, Definition)
        is_visible = macro.kind != "alias" and _is_in_force(macro, call)
        if is_visible:
            values.append(_value(document, macro))
        if not is_visible or macro.kind == "wrapped":
            passages += _passages(document, macro.definition, macro.name)
    for equation in equations:
        assert isinstance(equation, Labelled)
        description = f"the equation {equation.label}"
        found = _passages(document, equation.display, description, equation.label)
        if found and found[0].description == description:
            found[0] = replace(found[0], unwanted=_redefinitions(document, equation))
        passages += found
    for used in calls:
        passages += _passages(document, used.span, f"the \\{used.macro} that it uses")
    values.sort(key=lambda value: value.name)
    return Premises(tuple(values), tuple(dict.fromkeys(passages)))


def text_at_fault(document: Document, error: Diagnostic) -> list[Passage]:
    """The line of an error. Once that has changed, the error may have been mended."""
    if error.span is None:
        return []
    source, start = error.span.source, error.span.start - error.span.column + 1
    end = source.text.find("\n", start)
    line = Span(source, start, len(source.text) if end < 0 else end)
    return _passages(document, line, "the line at fault")


def _redefinitions(document: Document, equation: Labelled) -> tuple[bytes, ...]:
    """TeX checks a macro at the call, but the equation may come to see another meaning."""
    names = sorted(name for name, macro in commands_reached(equation.body, equation.scope) if macro)
    forms = (r"\renewcommand{%s}", r"\renewcommand*{%s}", r"\renewcommand%s", r"\def%s")
    texts = (form % name for name in names if _SIMPLE_NAME.fullmatch(name) for form in forms)
    present = document.file_of(equation.display).redefinitions
    return tuple(text.encode() for text in texts if text not in present)


def _is_in_force(macro: Definition, call: Call) -> bool:
    try:
        return call.scope.macro(macro.name, call.span) == macro
    except TexhamError:
        return False


def _value(document: Document, macro: Definition) -> MacroValue:
    name = macro.name[1:]
    # Where LaTeX keeps the body of a robust command, of one with a default, and of xparse's.
    inner = (f"{name} ", f"\\{name}", f"\\{name} ", f"{name} code")
    homes = (name, *inner) if macro.kind == "wrapped" else (name,)
    return MacroValue(name, homes, tuple(macro_digests(macro, document.file_of(macro.body))))


def _passages(document: Document, span: Span, what: str, label: str = "") -> list[Passage]:
    """The text, and then the commands by which TeX comes to read it."""
    found = list(_passage(document, span, what, label))
    place: Span | None = span
    while place is not None and (file := document.files.get(place.source)):
        for branch in document.branches:
            if (
                branch.text.source is place.source
                and branch.text.start < place.start < branch.text.end
            ):
                for decider in branch.deciders:
                    found += _passage(document, decider, f"the conditional around {what}")
        if place := file.included_by:
            found += _passage(document, place, f"the command that reads {file.name}")
    return found


def _passage(document: Document, span: Span, what: str, label: str = "") -> Iterator[Passage]:
    """Nothing, if TeX could not find the text."""
    file = document.files.get(span.source)
    if file is None or _looks_commented_out(span):
        return
    lines = _BLANKS.sub(_kept, file.encoded(span)).split(b"\n")
    if text := b"\n".join(filter(None, map(bytes.strip, lines))):
        key = digest(f"{document.path.name}/{file.name}/{label}/".encode() + text)[:8]
        counted = label if _SIMPLE_LABEL.fullmatch(label) else ""
        yield Passage(key, file.name, text, what, counted, file.label_counts[counted])


def _kept(match: re.Match[bytes]) -> bytes:
    return match[1] or (b"" if match[0].startswith(b"%") else b" ")


def _looks_commented_out(span: Span) -> bool:
    """A percent sign in `\\url` or `\\verb` hides the rest of its line from TeX's search."""
    before = span.source.text[span.start - span.column + 1 : span.start]
    return without_comments(before) != before
