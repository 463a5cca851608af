"""Reading one name: a letter or a word, its accents, its subscript and its upper label."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from texham import _limits
from texham._diagnostics import Span, error
from texham._formula.dialect import word_at
from texham._formula.items import Cursor, Items, has, place, shown, unbraced, written
from texham._formula.names import (
    GREEK,
    LETTERS,
    identifier,
    is_letter,
    name_of_word,
    subscript_tex,
    usual_tex,
)
from texham._formula.subscripts import Label, index_label, read_label, take_subscript
from texham._formula.tokens import too_deep
from texham._formula.tree import Symbol
from texham._formula.vocabulary import is_function_word

if TYPE_CHECKING:
    from texham._formula.parser import Parser

ACCENTS = {f"\\{name}": name for name in ("tilde", "bar", "hat", "check", "breve", "dot", "ddot")}
ACCENTS |= {f"\\math{name}": name for name in ("ring", "cal", "scr", "frak", "sf")}
UPRIGHT = (r"\mathrm", r"\text")
_FONTS = (*UPRIGHT, r"\mathit", r"\mathbf")
_MARKS = {r"\prime": "prime", "'": "prime", "*": "star", r"\star": "star", r"\ddagger": "ddagger"}
_MARK_TEX = {"prime": r"\prime ", "star": "*", "ddagger": r"\ddagger "}


@dataclass(slots=True)
class Name:
    head: str
    """The letter with its accents: `qtilde`."""
    head_tex: str
    span: Span
    lower: Label | None = None
    upper: Label | None = None
    marks: str = ""
    """Primes and stars, as TeX."""
    font: str = ""
    power: Items = ()
    """An exponent that had to be read to reach the end of the name, as in `p^2_1`."""

    @property
    def subscripts(self) -> tuple[str, ...]:
        return self.lower.parts if self.lower else ()

    @property
    def plain(self) -> str:
        name = "_".join((self.head, *self.subscripts))
        return f"{name}__{'_'.join(self.upper.parts)}" if self.upper else identifier(name)

    @property
    def tex(self) -> str:
        tex = self.head_tex + (subscript_tex(self.lower.tex) if self.lower else "")
        above = self.marks + (self.upper.tex if self.upper else "")
        return f"{{{tex}^{{{above}}}}}" if above else tex

    @property
    def symbol(self) -> Symbol:
        return Symbol(self.plain, self.tex, span=self.span)


def read_name(parser: Parser, cursor: Cursor, depth: int = 0) -> Name | None:
    """The name that starts here, if one does; otherwise the cursor stays."""
    start = cursor.at
    name = _head(parser, cursor, depth)
    if name is None:
        cursor.at = start
        return None
    while _script(parser, cursor, name):
        pass
    name.span = place(cursor.since(start))
    return name


def whole_name(parser: Parser, items: Items, depth: int = 0) -> Name | None:
    """The name, if the items are one name and no more."""
    cursor = Cursor(items)
    name = read_name(parser, cursor, depth)
    return None if cursor or name is None or name.power else name


def declared_name(parser: Parser, cursor: Cursor) -> Name | None:
    """A name where nothing else can stand. So `mass` is one word, and `q^1` has an upper index."""
    start = cursor.at
    while (cursor.touching() if cursor.at > start else cursor.peek()).replace("_", "a").isalnum():
        cursor.take()
    word = written(cursor.since(start))
    is_word = re.fullmatch(r"[^\W\d_]\w+", word) and cursor.peek() in ("", "(", "[", "^")
    if is_word and word[1] != "_" and (cursor.peek() == "" or not parser.dialect.is_printed):
        name: Name | None = _word_name(parser, word, place(cursor.since(start)))
    elif is_word and len(word) > 3 and not parser.dialect.is_printed:
        name = _word_name(parser, word, place(cursor.since(start)))
    else:
        cursor.at = start
        name = read_name(parser, cursor)
    if name and not name.power and cursor.peek() == "^" and cursor.peek(1):
        cursor.take()
        name.power = cursor.argument()
        name.span = place(cursor.since(start))
    return name


def _head(parser: Parser, cursor: Cursor, depth: int) -> Name | None:
    text = cursor.peek()
    if not text:
        return None
    span = cursor.item.span
    if depth > _limits.NESTING:
        raise too_deep(span)
    if text in GREEK or (text.isalpha() and text.isascii()):
        word = word_at(cursor, parser.dialect, parser.knows)
        if is_function_word(word) and not parser.knows(word):
            return None
        cursor.at += len(word)
        return _numbered(parser, cursor, _word_name(parser, word, span))
    cursor.take()
    if text[0] == "\\" and text[1:] in LETTERS:
        return _increment(parser, cursor, depth) or Name(text[1:], text, span)
    if text == "{":
        return whole_name(parser, cursor.last.inside, depth + 1)
    if text not in ACCENTS and text not in _FONTS:
        return None
    if cursor.peek() in ACCENTS or cursor.peek() in _FONTS:
        name = _head(parser, cursor, depth + 1)
    else:
        argument = cursor.argument()
        name = _font_word(parser, text, argument) or whole_name(parser, argument, depth + 1)
    if name and text in ACCENTS:
        name.head += ACCENTS[text]
        name.head_tex = f"{text}{{{name.head_tex}}}"
    elif name:
        name.font = r"\mathrm" if text in UPRIGHT and name.font != r"\mathbf" else text
    return name


def _increment(parser: Parser, cursor: Cursor, depth: int) -> Name | None:
    """`\\Delta E` is one name where the author defines it, and else a product."""
    start, sign = cursor.at, cursor.last.text
    if sign not in (r"\Delta", r"\delta") or not is_letter(cursor.peek().removeprefix("\\")):
        return None
    name = read_name(parser, cursor, depth + 1)
    if name:
        name.head, name.head_tex = sign[1:] + name.head, f"{sign} {name.head_tex}"
        if parser.declaring or parser.knows(name.plain):
            return name
    cursor.at = start
    return None


def _font_word(parser: Parser, font: str, argument: Items) -> Name | None:
    """`\\mathit{mass}` is a name. `\\mathrm{kg}` is one only if the author says so."""
    word = written(argument)
    if len(word) < 2 or not (word.isalpha() and word.isascii()) or is_function_word(word):
        return None
    if font == r"\mathit" or (font in UPRIGHT and (parser.declaring or parser.knows(word))):
        name = _word_name(parser, word, place(argument))
        if name.head == word and word not in LETTERS and font in UPRIGHT:
            name.head_tex = rf"\mathrm{{{word}}}"
        return name
    return None


def _word_name(parser: Parser, word: str, span: Span) -> Name:
    if len(word) == 1:
        return (
            Name(GREEK[word], f"\\{GREEK[word]}", span) if word in GREEK else Name(word, word, span)
        )
    lower, _, upper = name_of_word(word).rstrip("_").partition("__")
    head, *subscripts = lower.split("_")
    name = Name(head, usual_tex(head), span)
    if subscripts:
        name.lower = index_label(parser, subscripts)
    if upper:
        name.upper = Label((upper,), upper)
    return name


def _numbered(parser: Parser, cursor: Cursor, name: Name) -> Name:
    """In a call, `q1` is `q_1`, and so is Maxima's `q[1]`."""
    if parser.dialect.is_printed or name.lower:
        return name
    if digits := cursor.digits():
        name.lower = Label((digits,), digits)
    elif cursor.touching() == "[" and parser.dialect.style != "tex":
        inside = cursor.item.inside
        is_index = bool(inside) and all(
            item.text.isdecimal() or item.text in (",", "+", "-") or parser.is_index(item.text)
            for item in inside
        )
        if is_index and not parser.definitions.is_function(name.plain):
            name.lower = read_label(parser, cursor.take().inside)
    return name


def _script(parser: Parser, cursor: Cursor, name: Name) -> bool:
    """Take one more subscript, prime or upper label, if there is one."""
    text = cursor.peek()
    if text == "'":
        cursor.take()
        _mark(name, "prime")
    elif text == "_":
        cursor.take()
        if name.lower:
            hint = r"put the whole subscript in braces, as in `p_{\theta_1}`"
            raise error(f"`{name.tex}` has a second subscript", cursor.last.span, hint)
        name.lower = take_subscript(parser, cursor)
    elif text == "^" and cursor.peek(1) and not name.power:
        return _superscript(parser, cursor, name)
    else:
        return False
    return True


def _mark(name: Name, mark: str) -> None:
    name.head += mark
    name.marks += _MARK_TEX[mark]


def _superscript(parser: Parser, cursor: Cursor, name: Name) -> bool:
    """An exponent is left to the parser, unless a part of the name follows it."""
    start = cursor.at
    cursor.take()
    if cursor.peek() in UPRIGHT and cursor.peek(1):
        cursor.at += 2
        above = cursor.since(start + 1)
    else:
        above = cursor.argument()
    marks = next((n for n, item in enumerate(above) if item.text not in _MARKS), len(above))
    for item in above[:marks]:
        _mark(name, _MARKS[item.text])
    if marks:
        name.power = above[marks:]
    elif not name.upper and (label := _upper_label(parser, name, unbraced(above), cursor)):
        name.upper = label
    elif cursor.peek() == "_":
        name.power = above
    else:
        cursor.at = start
        return False
    return True


def _upper_label(parser: Parser, name: Name, above: Items, cursor: Cursor) -> Label | None:
    """`H^{(2)}`, `V^{\\rm eff}`, `x^+`, and the `q^1` that `pairs` or `where` has declared."""
    if not above:
        return None
    first = above[0]
    if len(above) == 1 and first.text == "(" and cursor.last.text == "{":
        text = written(first.inside)
        if name.head != "e" and (text.isdecimal() or text in parser.indices):
            label = read_label(parser, first.inside)
            return Label(label.parts, f"({label.tex})", label.is_indexed)
        return None
    is_sign = len(above) == 1 and first.text in ("+", "-") and not cursor.touching().isalnum()
    is_word = len(above) == 2 and first.text in UPRIGHT and name.head != "e"
    if is_word or (is_sign and (cursor.last.text == "{" or cursor.peek() not in ("(", "."))):
        return read_label(parser, above)
    text = written(above)
    is_index = text.isdecimal() or text in parser.indices or is_index_pair(above)
    if is_index and not cursor.touching().isdecimal():
        label = read_label(parser, above)
        lower = name.subscripts
        if cursor.peek() == "_" and cursor.peek(1):
            ahead = Cursor(cursor.items)
            ahead.at = cursor.at + 1
            lower = take_subscript(parser, ahead).parts
        if parser.knows(f"{'_'.join((name.head, *lower))}__{label.parts[0]}"):
            return label
    return None


def is_index_pair(items: Items) -> bool:
    """As on the metric `g^{rr}` or `g^{t\\phi}`."""
    return len(items) == 2 and all(is_letter(item.text.removeprefix("\\")) for item in items)


def with_upper_index(parser: Parser, name: Name) -> Name:
    """In a declaration, what looks like an exponent is a part of the name."""
    if name.power:
        if name.upper or has(name.power, ("+", "-", "/")):
            raise error(f"`{shown(name.power)}` cannot be part of a name", name.span, "remove it")
        name.upper, name.power = read_label(parser, name.power), ()
    return name
