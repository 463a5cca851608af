"""The commands that define commands. Each reader starts just after the defining command."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from texham._diagnostics import Span
from texham._document.cursor import COMMAND, Cursor, commands_in, without_comments
from texham._document.meanings import Definition, Kind, Meaning, Meanings, Switch, Unknown

_PARAMETER_TEXT = re.compile(r"(?:\\.|[^\\{}]){0,200}(?=\{)", re.DOTALL)
_ONE_TOKEN = re.compile(rf"{COMMAND}|[^{{}}]", re.DOTALL)
_OVERLAY = re.compile("<>")
_CSNAME = re.compile(r"\\csname\s*([A-Za-z@]+)\s*\\endcsname")
_SIMPLE_SIGNATURE = re.compile(r"\s*(?:\+?O\s*\{(?P<default>[^{}]*)\})?(?P<mandatory>[\s+m]*)")
_NUMBERED_PARAMETERS = "#1#2#3#4#5#6#7#8#9"

_BARS = re.compile(r"(?:[\s{}]*(?:\\[lr]?[vV]ert|\\?\|)){2}")


@dataclass(frozen=True)
class Assignment:
    name: str
    meaning: Meaning
    bodies: tuple[Span, ...] = ()
    """The text that TeX stores, to run when the command is used."""
    is_global: bool = False


Reader = Callable[[Cursor, Span, Meanings], Assignment | None]


def _read_name(cursor: Cursor) -> str | None:
    if built := cursor.match(_CSNAME):
        return "\\" + built.text.removeprefix(r"\csname").removesuffix(r"\endcsname").strip()
    if command := cursor.command():
        return command.text
    group = cursor.group()
    names = commands_in(group.text) if group else []
    return names[0] if len(names) == 1 else None


def _read_body(cursor: Cursor) -> Span | None:
    return cursor.group() or cursor.match(_ONE_TOKEN)


def _read_signature(cursor: Cursor) -> tuple[int, Span | None]:
    count = cursor.optional()
    digit = count.text.strip() if count else "0"
    return (int(digit) if re.fullmatch("[0-9]", digit) else 0), cursor.optional()


def _newcommand(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    has_overlay = cursor.match(_OVERLAY) is not None
    cursor.take("*")
    name = _read_name(cursor)
    parameters, default = _read_signature(cursor)
    body = _read_body(cursor)
    if name is None or body is None:
        return None
    whole = cursor.since(command.start)
    if has_overlay:
        return Assignment(name, Unknown("it takes an overlay specification", whole), (body,))
    is_plain = default is None and command.text.endswith("command") and command.text.islower()
    kind: Kind = "plain" if is_plain else "wrapped"
    return Assignment(name, Definition(name, body, whole, parameters, default, kind=kind), (body,))


def _document_command(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name, signature, body = _read_name(cursor), cursor.group(), cursor.group()
    if name is None or signature is None or body is None:
        return None
    whole = cursor.since(command.start)
    simple = _SIMPLE_SIGNATURE.fullmatch(cursor.text, signature.start, signature.end)
    if simple is None or "#" in signature.text:
        reason = "it has arguments other than `m` and a leading `O{...}`"
        return Assignment(name, Unknown(reason, whole), (body,))
    default = None if simple["default"] is None else Span(cursor.source, *simple.span("default"))
    parameters = simple["mandatory"].count("m") + (default is not None)
    definition = Definition(name, body, whole, parameters, default, kind="wrapped")
    return Assignment(name, definition, (body,))


def _providing(reader: Reader) -> Reader:
    def read(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
        assignment = reader(cursor, command, meanings)
        return assignment if assignment and meanings.now(assignment.name) is None else None

    return read


def _math_operator(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    cursor.take("*")
    name, body = _read_name(cursor), _read_body(cursor)
    if name is None or body is None:
        return None
    whole = cursor.since(command.start)
    return Assignment(name, Definition(name, body, whole, is_operator=True, kind="wrapped"))


def _def(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = None if cursor.sees("{") else _read_name(cursor)
    parameter_text = cursor.match(_PARAMETER_TEXT)
    body = cursor.group()
    if name is None or parameter_text is None or body is None:
        return None
    whole = cursor.since(command.start)
    parameters = without_comments(parameter_text.text)
    meaning: Meaning
    if command.text.endswith(("edef", "xdef")) and commands_in(body.text):
        meaning = Unknown(f"`{command.text}` computes it", whole, computed=True)
    elif len(parameters) % 2 or not _NUMBERED_PARAMETERS.startswith(parameters):
        meaning = Unknown("it has delimited parameters", whole)
    else:
        meaning = Definition(name, body, whole, len(parameters) // 2)
    return Assignment(name, meaning, (body,), is_global=command.text.endswith(("gdef", "xdef")))


def _let(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = _read_name(cursor)
    cursor.take("=")
    original = _read_body(cursor) if command.text != r"\let" else cursor.match(_ONE_TOKEN)
    if name is None or original is None:
        return None
    whole = cursor.since(command.start)
    meaning = meanings.now(original.text)
    if isinstance(meaning, Definition):
        kind: Kind = "plain" if meaning.kind == "plain" else "alias"
        meaning = replace(meaning, name=name, definition=whole, kind=kind)
    elif original.text in (r"\iftrue", r"\iffalse"):
        meaning = Switch(original.text == r"\iftrue", whole)
    elif meaning is None and original.text not in (name, r"\undefined", r"\@undefined"):
        meaning = Definition(name, original, whole, kind="alias")
    return Assignment(name, meaning, (original,))


def _newif(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = _read_name(cursor)
    return None if name is None else Assignment(name, Switch(False, cursor.since(command.start)))


def _named_switch(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = cursor.name()
    return Assignment(rf"\if{name}", Unknown(f"`{command.text}` sets it", command))


def _computed(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = _read_name(cursor)
    meaning = Unknown(f"`{command.text}` computes it", command, computed=True)
    return None if name is None else Assignment(name, meaning)


def _paired_delimiter(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    name = _read_name(cursor)
    if name in (r"\abs", r"\norm") and _BARS.match(cursor.text, cursor.position):
        return None  # The parser knows these.
    meaning = Unknown(f"`{command.text}` defines it", command)
    return None if name is None else Assignment(name, meaning)


def _environment(cursor: Cursor, command: Span, meanings: Meanings) -> Assignment | None:
    cursor.take("*")
    name = cursor.name()
    _read_signature(cursor)
    if command.text.endswith("DocumentEnvironment"):
        cursor.group()
    bodies = tuple(body for body in (cursor.group(), cursor.group()) if body)
    meaning = Unknown("it is an environment", command)
    return None if name is None else Assignment("\\" + name, meaning, bodies)


def _each(names: str, reader: Reader) -> dict[str, Reader]:
    return {"\\" + name: reader for name in names.split()}


READERS: dict[str, Reader] = {
    **_each("newcommand renewcommand DeclareRobustCommand newrobustcmd", _newcommand),
    **_each("providecommand", _providing(_newcommand)),
    **_each("NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand", _document_command),
    **_each("NewExpandableDocumentCommand RenewExpandableDocumentCommand", _document_command),
    **_each("ProvideDocumentCommand", _providing(_document_command)),
    **_each("DeclareMathOperator", _math_operator),
    **_each("DeclarePairedDelimiter DeclarePairedDelimiterX", _paired_delimiter),
    **_each("def gdef edef xdef protected@edef protected@xdef", _def),
    **_each("let LetLtxMacro NewCommandCopy RenewCommandCopy DeclareCommandCopy", _let),
    **_each("newif", _newif),
    **_each("setboolean setbool booltrue boolfalse", _named_switch),
    **_each("pgfmathsetmacro pgfmathtruncatemacro FPeval FPset @for @tfor", _computed),
    **_each("newenvironment renewenvironment", _environment),
    **_each("NewDocumentEnvironment RenewDocumentEnvironment", _environment),
}
