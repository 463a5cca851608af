"""Labels, and the equation or rows that each one names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from texham._diagnostics import Span, did_you_mean, error
from texham._document.cursor import COMMENT, without_comments
from texham._formula.scope import Equation, Scope

_WHOLE = {"equation", "multline", "displaymath", "dmath", "["}
_IN_ROWS = {"align", "alignat", "flalign", "xalignat", "gather", "eqnarray", "IEEEeqnarray"}
DISPLAYS = {name + star for name in (*_WHOLE, *_IN_ROWS, "empheq") for star in ("", "*")}

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_STRUCTURE = re.compile(
    rf"{COMMENT}|(?P<row_end>\\\\\*?(?:\[[^][]*\])?(?:\s*\\(?:short)?intertext\s*{_GROUP})?)"
    r"|(?P<open>\{|\\begin(?![A-Za-z]))|(?P<close>\}|\\end(?![A-Za-z]))|\\.",
    re.DOTALL,
)
_INVISIBLE = re.compile(
    rf"\\(?:label|tag|[hv]?phantom|hspace)\*?\s*{_GROUP}|\\(?:left|right|[Bb]igg?[lr]?)\s*\."
    r"|\\(?:nonumber|notag|nn|q?quad|displaystyle|displaybreak|lefteqn|mathrel|mathbin)(?![A-Za-z])"
    r"|\\[,;:! \n]|[{}~]"
)
_SUBSCRIPT = re.compile(rf"_\s*{_GROUP}")
_UNNUMBERED = re.compile(r"\\(?:nonumber|notag|nn)(?![A-Za-z])")
_STATES_H = re.compile(r"(?:\\(?:mathcal|mathscr|cal|hat)\s*)?H\s*(?:\([^=]*\)\s*)?:?=")
_RELATION = r"(?::?=|[<>≡≈]|\\(?:equiv|approx|simeq|sim|coloneqq|doteq|triangleq|[lg]eq?)\b)"
_OPERATOR = r"(?:[-+*/−×·]|\\(?:times|cdot|pm|mp)\b)"


@dataclass(frozen=True)
class Row:
    span: Span

    @cached_property
    def source(self) -> str:
        return without_comments(self.span.text)

    @cached_property
    def cells(self) -> list[str]:
        """What is printed between the alignment marks. Limits such as `_{i=1}` are left out."""
        printed = _INVISIBLE.sub(" ", _SUBSCRIPT.sub("_x", self.source))
        return [cell.strip() for cell in printed.split("&")]

    @cached_property
    def printed(self) -> str:
        return " ".join(self.cells).strip()

    @property
    def has_label(self) -> bool:
        return r"\label" in self.source

    @property
    def has_number(self) -> bool:
        return r"\tag" in self.source or not _UNNUMBERED.search(self.source)

    @property
    def has_relation(self) -> bool:
        return re.search(_RELATION, self.printed) is not None

    def continues(self, above: Row) -> bool | None:
        """Whether it belongs to the equation of the row above. None if it may or may not."""
        if not self.printed or re.search(rf"(?:{_OPERATOR}|{_RELATION}|[([])$", above.printed):
            return True
        if re.match(_RELATION, self.printed):
            return not self.has_label or self.printed.startswith("=") or not above.has_label
        starts_with_operator = re.match(_OPERATOR, self.printed) is not None
        if self.printed.startswith("+") and not (above.has_label and self.has_label):
            return True
        if above.printed.endswith((",", ".", ";")):
            # The parser then refuses the stray mark, and no row is lost.
            return starts_with_operator and not self.has_relation
        if not self.has_relation:
            if above.has_label and self.has_label:
                return None if starts_with_operator else False
            return True
        has_left_side = len(self.cells) > 1 and bool(self.cells[0])
        if has_left_side:
            return False
        if starts_with_operator:
            is_sign = self.printed.startswith(("-", "−")) and not _UNNUMBERED.search(above.source)
            return None if is_sign else True
        return False


@dataclass(eq=False)
class Display:
    """One displayed environment, from its opening through its closing."""

    environment: str
    whole: Span
    body: Span
    scope: Scope

    def part(self, label: Span) -> Span:
        """The row that holds the label, with the rows that it continues or that continue it."""
        if self.environment.removesuffix("*") in _WHOLE:
            return self.body
        rows = self._rows
        first = last = labelled = next(
            n for n, row in enumerate(rows) if label.start < row.span.end
        )
        while first > 0 and self._joins(first):
            first -= 1
        while last + 1 < len(rows) and self._joins(last + 1):
            last += 1
        numbered = [n for n, row in enumerate(rows) if row.has_number]
        if next((n for n in numbered if n >= labelled), last) > last:
            raise error(
                "this label is on a row with no number, so TeX gives it to the next equation",
                label,
                "move the label to the row that you mean, and number that row",
            )
        return rows[self._top_of_block(first)].span.through(rows[last].span)

    def _top_of_block(self, first: int) -> int:
        """Where `H = T + V` heads unnumbered rows, the one number below is that of them all."""
        for number in range(first, -1, -1):
            row = self._rows[number]
            if number < first and (row.has_number or row.has_label):
                break
            if _STATES_H.match(row.printed):
                return number
        return first

    def _joins(self, number: int) -> bool:
        row = self._rows[number]
        above = next((row for row in reversed(self._rows[:number]) if row.printed), None)
        joins = above is not None and row.continues(above)
        if joins is None:
            raise error(
                "this row may continue the equation above it, or begin a new one",
                row.span,
                r"end the row above with `\nonumber` if it continues, or with a comma if not",
            )
        return joins

    @cached_property
    def _rows(self) -> list[Row]:
        source, start, depth = self.body.source, self.body.start, 0
        rows = []
        for mark in _STRUCTURE.finditer(source.text, self.body.start, self.body.end):
            depth += (mark.lastgroup == "open") - (mark.lastgroup == "close")
            if mark.lastgroup == "row_end" and depth == 0:
                rows.append(Row(Span(source, start, mark.start())))
                start = mark.end()
        return [*rows, Row(Span(source, start, self.body.end))]


@dataclass(frozen=True)
class Labelled(Equation):
    """An equation, and the text that would have to change for it to change."""

    display: Span


@dataclass
class Label:
    command: Span
    displays: list[Display] = field(default_factory=list)
    """The one that holds the label or, for a label on `subequations`, those that it holds."""


class Labels:
    def __init__(self) -> None:
        self._by_name: dict[str, list[Label]] = {}

    def add(self, name: str, label: Label) -> None:
        self._by_name.setdefault(name, []).append(label)

    def equation(self, name: str, at: Span) -> Equation:
        label = self._only(name, at)
        if not label.displays:
            raise error(
                f"the label `{name}` ({label.command}) is not in a displayed equation",
                at,
                r"put the `\label` inside an `equation`, `align`, `gather` or `multline`",
            )
        if len(label.displays) > 1:
            raise error(
                f"the label `{name}` ({label.command}) covers several displays",
                at,
                "label each of them, and refer to those labels",
            )
        display = label.displays[0]
        is_inside = display.body.start <= label.command.start < display.body.end
        body = display.part(label.command) if is_inside else display.body
        is_before = label.command.source is display.whole.source and not is_inside
        whole = label.command.through(display.whole) if is_before else display.whole
        return Labelled(name, body, display.scope, whole)

    def _only(self, name: str, at: Span) -> Label:
        labels = self._by_name.get(name, [])
        if not labels:
            equations = [other for other, (label, *_) in self._by_name.items() if label.displays]
            hint = did_you_mean(name, equations[:2000]) or (
                r"texham finds a `\label` that is written out in an equation of this document"
            )
            raise error(f"there is no equation labelled `{name}`", at, hint)
        if len(labels) > 1:
            raise error(
                f"the label `{name}` is at {labels[0].command} and again at {labels[1].command}",
                at,
                "give each equation a label of its own",
            )
        return labels[0]
