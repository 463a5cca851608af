"""Where a call ends, and the slips that make it end in the wrong place."""

from __future__ import annotations

import re
from collections.abc import Collection

from texham._diagnostics import Span, TexhamError, error
from texham._document.cursor import COMMAND, COMMENT, Cursor, without_comments

_UNCLOSED_REACH = 1000
_MARK = re.compile(rf"{COMMENT}|{COMMAND}|[{{}}>]", re.DOTALL)
_MAXIMA_CONSTANT = re.compile(r"(?<=[-+*/^=({,.\w])%(?:pi|e|i|phi|gamma)\b(?=[ \t]*[-+*/^,)}>.\n])")
_OVERLAY = re.compile(r"[\d\s,+.()|-]*[\d+.][\d\s,+.()|-]*|(?:handout|beamer|alert)[:@][^=]*")
_ENDS_IN_VARIABLE = re.compile(r"(?:,|plane\s*=|start\s*=)\s*(?P<left>[^,=]{1,40})$")
_REST_OF_CONDITION = re.compile(r"=?[ \t]*[-\w.\\]+[ \t\n]*(?:>|,[^<>$]{0,2000}>)")


def read_argument(cursor: Cursor, command: Span, macros: Collection[str]) -> Span | None:
    """The text between the brackets, with the cursor after them. None if no bracket follows."""
    opening = cursor.next_visible()
    if cursor.take("<"):
        end = _closing_angle(cursor, macros)
    elif cursor.take("{"):
        end = cursor.closing_brace(opening) or -len(cursor.text)
    else:
        return None
    searched = end if end > 0 else min(-end, opening + _UNCLOSED_REACH)
    _refuse_maxima_constant(Span(cursor.source, opening, searched))
    if end < 0:
        closing = ">" if cursor.text[opening] == "<" else "}"
        raise error(
            f"this `{command.text}` is never closed",
            cursor.since(command.start),
            f"end it with `{closing}`, and check that its braces balance",
        )
    cursor.position = end + 1
    argument = Span(cursor.source, opening + 1, end)
    if cursor.text[opening] == "<":
        _refuse_overlay(command, argument)
        _refuse_early_end(argument)
    return argument


def _closing_angle(cursor: Cursor, macros: Collection[str]) -> int:
    """The first `>` outside braces or, negated, the place where the search gave up."""
    position, environments = cursor.position, 0
    while mark := _MARK.search(cursor.text, position):
        position = mark.end()
        environments += (mark[0] == r"\begin") - (mark[0] == r"\end")
        if mark[0] == ">":
            return mark.start()
        if mark[0] == "}" or mark[0] in macros or environments < 0:
            return -position
        if mark[0] == "{":
            closing = cursor.closing_brace(mark.start())
            if closing is None:
                return -len(cursor.text)
            position = closing + 1
    return -len(cursor.text)


def _refuse_maxima_constant(text: Span) -> None:
    source = text.source
    for mark in _MARK.finditer(source.text, text.start, text.end):
        if mark[0][0] == "%" and (found := _MAXIMA_CONSTANT.match(source.text, mark.start())):
            written = {"%e": "exp(...)", "%i": "a real formula"}.get(found[0], "\\" + found[0][1:])
            raise error(
                f"`{found[0]}` starts a comment in TeX, which hides the rest of the line",
                Span(source, *found.span()),
                f"write `{written}`; if it is a comment, put a space after the `%`",
            )


def _refuse_overlay(command: Span, argument: Span) -> None:
    if _OVERLAY.fullmatch(argument.text[:100]):
        raise error(
            f"`{command.text}` takes keys in `<...>`, not an overlay specification",
            argument,
            rf"write `\only<{argument.text}>{{{command.text}<...>}}`",
        )


def _refuse_early_end(argument: Span) -> None:
    text = argument.source.text
    rest = _REST_OF_CONDITION.match(text, argument.end + 1)
    variable = rest and _ENDS_IN_VARIABLE.search(without_comments(argument.text)[-100:])
    if rest and variable:
        raise _early_end(argument, variable["left"].strip(), re.split("[,>]", rest[0])[0].strip())


def _early_end(argument: Span, left: str, right: str) -> TexhamError:
    return error(
        f"the `>` of `{left}>{right}` ends the call",
        Span(argument.source, argument.end, argument.end + 1),
        f"put the whole value in braces, as in `plane={{x=0, {left}>{right}}}`",
    )
