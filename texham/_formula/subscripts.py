"""Subscripts: labels such as `\\omega_{\\rm c}`, and indices such as `q_{i+1}`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from texham._diagnostics import error
from texham._formula.arithmetic import whole
from texham._formula.items import (
    Cursor,
    Items,
    ambiguous,
    has,
    place,
    shown,
    split,
    unbraced,
    written,
)
from texham._formula.names import DECORATIONS, GREEK, LETTERS, SIGNS, label_tex, subscript_tex

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_SIGN_NAMES = {tex: name for name, tex in SIGNS.items()} | {r"\star": "star", r"\bot": "perp"}
_WORD_FONTS = (r"\mathrm", r"\text", r"\mathit", r"\mathsf")
_WORD_COMMANDS = (r"\max", r"\min")


class Label(NamedTuple):
    parts: tuple[str, ...]
    """As in the plain name: `\\theta_1` has two."""
    tex: str
    is_indexed: bool = False
    """Whether the index of a sum, or the like, went into it."""


def take_subscript(parser: Parser, cursor: Cursor) -> Label:
    """What follows a `_`."""
    start = cursor.at
    if (cursor.peek() in _WORD_FONTS or cursor.peek()[1:] in DECORATIONS) and cursor.peek(1):
        cursor.at += 2
        return read_label(parser, cursor.since(start))
    argument = cursor.argument()
    if cursor.last.text.isdecimal() and (more := cursor.digits()):
        if parser.dialect.style in ("printed", "tex"):
            first = argument[0].text
            items = cursor.since(max(0, start - 2))
            base = shown(items[:1])
            raise ambiguous(items, f"{base}_{{{first}{more}}}", rf"{base}_{first}\cdot{more}")
        argument = cursor.since(start)
    elif cursor.last.text.isalpha() and cursor.touching().isalpha():
        run = cursor.last.text + "".join(cursor.touching(n) or " " for n in range(14))
        greek = re.match(r"([A-Za-z]+)(?:_?(\d+))?", run)
        is_loose = parser.dialect.style == "loose"
        if greek and greek[1] in LETTERS and (len(greek[1]) > 2 or is_loose):
            cursor.at = start + greek.end()
            return index_label(parser, [part for part in greek.groups() if part])
    return read_label(parser, argument)


def index_label(parser: Parser, parts: Sequence[str]) -> Label:
    """The subscript of a word of plain text."""
    values = tuple(_index(parser, part) or part for part in parts)
    return Label(values, label_tex("_".join(values)), values != tuple(parts))


def read_label(parser: Parser, items: Items) -> Label:
    labels = [_piece(parser, unbraced(piece), items) for piece in split(items, (",", "{,}", ";"))]
    if len(labels) == 1:
        return labels[0]
    return Label(
        tuple(part for label in labels for part in label.parts),
        ",".join(label.tex for label in labels),
        any(label.is_indexed for label in labels),
    )


def _number_part(value: int) -> str:
    return str(value).replace("-", "minus")


def _index(parser: Parser, letter: str) -> str | None:
    """What an index stands for, as part of a plain name."""
    value = parser.index_value(letter)
    return _number_part(value) if isinstance(value, int) else value


def _piece(parser: Parser, items: Items, around: Items) -> Label:
    if not items:
        span = place(around) if around else None
        raise error("a part of this subscript is empty", span, "remove the comma")
    is_computed = has(items[:-1], ("+", "-", "*", "/", "(")) or items[-1].text == "("
    if is_computed:
        value = whole(parser.expression(items))
        if value is None:
            raise error(
                f"the subscript `{shown(items)}` is not a whole number",
                place(items),
                r"give its letters values, in `where` or as the index of a `\sum`",
            )
        return Label((_number_part(value),), str(value), True)
    if has(items, ("_",)):
        at = next(n for n, item in enumerate(items) if item.text == "_")
        cursor = Cursor(items)
        cursor.at = at + 1
        outer, inner = _piece(parser, items[:at], items), take_subscript(parser, cursor)
        if cursor:
            raise _unreadable(items)
        tex = outer.tex + subscript_tex(inner.tex)
        return Label(outer.parts + inner.parts, tex, outer.is_indexed or inner.is_indexed)
    return _run(parser, items)


def _run(parser: Parser, items: Items) -> Label:
    """Letters and digits side by side: `xy`, `12`, `ij`, `\\theta 1`, `\\mathrm{eff}`."""
    letters = [item.text for item in items if item.text.isalpha()]
    is_word = len(letters) > 2 and not all(letter in parser.indices for letter in letters)
    if len(items) == 2 and items[0].text in "23456789" and items[1].text in parser.indices:
        factor, index = items[0].text, items[1].text
        raise ambiguous(items, rf"{factor}\cdot {index}", f"{factor},{index}")
    parts: list[str] = []
    texts: list[str] = []
    values: list[str] = []
    cursor = Cursor(items)
    while cursor:
        part, tex = _character(cursor, items)
        is_letter = tex in (part, f"\\{part}") and not part.isdecimal()
        is_alone = len(items) == 1 or part in parser.indices
        if is_letter and is_alone and not is_word and (value := _index(parser, part)):
            part, tex = value, label_tex(value)
            values.append(value)
        parts.append(part)
        texts.append(tex + " " * (tex[0] == "\\" and tex[-1].isalpha() and bool(cursor)))
    if len(parts) > 1 and any(len(value) > 1 for value in values):
        return Label(tuple(parts), ",".join(texts), True)
    joined = "".join(parts)
    if (greek := re.fullmatch(r"([A-Za-z]+)(\d+)", joined)) and greek[1] in LETTERS:
        return Label(greek.groups(), "".join(texts), bool(values))
    return Label((joined,), "".join(texts), bool(values))


def _character(cursor: Cursor, items: Items) -> tuple[str, str]:
    """Its part of the plain name, and its TeX."""
    item = cursor.take()
    text = item.text
    if text in GREEK:
        return GREEK[text], f"\\{GREEK[text]}"
    if text.isalnum() and text.isascii():
        return text, text
    if text[1:] in LETTERS or text in _WORD_COMMANDS:
        return text[1:], text
    if text in _SIGN_NAMES:
        return _SIGN_NAMES[text], text
    if text == "'":
        return "prime", text
    if text == "{" and (inside := written(item.inside)).isalnum() and inside.isascii():
        return inside, inside
    if text in _WORD_FONTS or text[1:].removeprefix("math") in DECORATIONS:
        inside = written(unbraced(cursor.argument()))
        word = re.sub(r"[-. ]|\\(?:tiny|mathrm|text)|[{}\\]", "", inside)
        if word.isalnum() and word.isascii():
            if text in _WORD_FONTS:
                is_plain = re.fullmatch(r"[-.\w ]+", inside)
                return word, rf"\mathrm{{{inside}}}" if is_plain else label_tex(word)
            return word + text[1:].removeprefix("math"), f"{text}{{{label_tex(word)}}}"
    raise _unreadable(items)


def _unreadable(items: Items) -> Exception:
    return error(
        f"texham cannot read `{shown(items)}` as a subscript",
        place(items),
        "use letters, digits and commas",
    )
