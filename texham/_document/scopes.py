"""The document as a formula sees it from one place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from texham._diagnostics import Span, TexhamError, error
from texham._document.cursor import commands_in
from texham._document.equations import Labels
from texham._document.meanings import Definition, Meaning, Meanings, Unknown
from texham._formula.scope import Equation, Scope, UserMacro

_INTERNALS = re.compile(r"@|\\(?:if|math(?:char|choice|palette)|mskip|mkern|protect|relax)")


@dataclass(frozen=True, eq=False)
class SourceScope:
    meanings: Meanings
    labels: Labels
    clock: int

    def macro(self, name: str, at: Span) -> UserMacro | None:
        meaning = self.meanings.at(self.clock, name)
        if _is_house_style(meaning):
            return None
        if isinstance(meaning, Definition) and meaning.kind == "alias":
            # A copy keeps the old meaning, which expanding its name again would not give.
            original = meaning.body.text
            if self.meanings.at(self.clock, original) is not None:
                # Swapping the two shapes of a Greek letter leaves each a name of its own.
                if original.replace("var", "") == name.replace("var", ""):
                    return None
                reason = f"it is a copy of `{original}`, which was then redefined"
                meaning = Unknown(reason, meaning.definition)
        return _readable(name, meaning, at)

    def equation(self, label: str, at: Span) -> Equation:
        return self.labels.equation(label, at)


@dataclass(frozen=True, eq=False)
class RecordedScope:
    """The macros that TeX saw at a call. The source wins where it leaves no doubt, being newer."""

    meanings: Meanings
    labels: Labels
    seen: Mapping[str, Definition]

    def macro(self, name: str, at: Span) -> UserMacro | None:
        written = self.meanings.assigned.get(name, [])
        seen = self.seen.get(name)
        if written and _is_house_style(written[-1]):
            return None
        if len(written) == 1 and isinstance(written[0], Definition):
            return written[0]
        # Of the macros that the author did not write, only plain values are not notation.
        if seen is not None and (written or not commands_in(seen.body.text)):
            return seen
        if written:
            raise error(
                f"texham cannot tell what `{name}` means in a loop or a macro",
                at,
                r"define it once, or with `\def` or `\newcommand` and no optional argument",
            )
        return None

    def equation(self, label: str, at: Span) -> Equation:
        return self.labels.equation(label, at)


def commands_reached(text: Span, scope: Scope) -> Iterator[tuple[str, UserMacro | None]]:
    """Each command in a text or in the macros that it uses, with its definition if it has one."""
    pending, seen = commands_in(text.text), set()
    while pending:
        name = pending.pop()
        if name in seen:
            continue
        seen.add(name)
        try:
            macro = scope.macro(name, text)
        except TexhamError:
            macro = None
        yield name, macro
        if macro is not None:
            pending += commands_in(macro.body.text)
            pending += commands_in(macro.default.text) if macro.default else []


def _is_house_style(meaning: Meaning) -> bool:
    """A journal's class may restyle `\\pi` or `\\sqrt` with TeX's internals, and means the same."""
    if isinstance(meaning, Definition):
        is_internal = _INTERNALS.search(meaning.body.text) is not None
        return is_internal and meaning.definition.source.name.endswith(".cls")
    return isinstance(meaning, Unknown) and meaning.span.source.name.endswith(".cls")


def _readable(name: str, meaning: Meaning, at: Span) -> UserMacro | None:
    if isinstance(meaning, Unknown):
        raise error(
            f"texham cannot tell what `{name}` means here: {meaning.reason} ({meaning.span})",
            at,
            r"write it out, or define it once with `\newcommand`, outside any conditional",
        )
    return meaning if isinstance(meaning, Definition) else None
