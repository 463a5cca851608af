"""A formula as a reader sees it: signs and letters, and brackets that hold more of them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

from texham import _limits
from texham._diagnostics import Span, TexhamError, error
from texham._formula.tokens import Reference, Token, Tokens, too_deep
from texham._formula.typography import GAP, PROSE, ROW, WIDE, without_typography

CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", r"\langle": r"\rangle", "|": "|"}
SIGNS = frozenset({"+", "-", r"\pm", r"\mp"})
OPERATIONS = SIGNS | {"*", "/", "**"}
INEQUALITIES = frozenset({"<", ">", r"\le", r"\ge"})
RELATIONS = INEQUALITIES | {"=", r"\approx", r"\ne", r"\in", r"\ll", r"\gg", r"\sim", r"\to"}
PIECEWISE = ("makes the formula piecewise", r"use `|x|` and `\operatorname{sgn}`")

_BREAKS = frozenset({ROW, WIDE, "&"})
_LINKS = OPERATIONS | RELATIONS | {",", ";", PROSE}
_NO_FACTORS = _LINKS - {"**"} | {""}
_FONT_SWITCHES = {r"\rm": r"\mathrm", r"\cal": r"\mathcal", r"\bf": r"\mathbf", r"\sf": r"\mathsf"}
_SHOWN_LENGTH = 60


class Gap(IntEnum):
    NONE = 0
    BLANK = 1
    """White space in the source, which TeX does not print."""
    PRINTED = 2


@dataclass(slots=True, eq=False)
class Item:
    """A token, or a pair of brackets: then `text` is the opening one."""

    text: str
    span: Span
    gap: Gap = Gap.NONE
    """What stands before it."""
    inside: Sequence[Item] = ()
    reference: Reference | None = None
    fault: TexhamError | None = None
    """Brackets that do not match. That is no fault in a remark, such as `x\\in[0,1)`."""


Items = Sequence[Item]


def nest(tokens: Tokens) -> Items:
    levels: list[list[Item]] = [[]]
    gap = Gap.NONE
    for token in without_typography(tokens):
        text = token.text
        if text in (" ", GAP):
            gap = max(gap, Gap.BLANK if text == " " else Gap.PRINTED)
            continue
        if len(levels) > 1 and _closes(text, levels[-2][-1], levels[-1]):
            _close(levels, token)
        else:
            item = Item("|" if text == r"\lvert" else text, token.span, gap)
            item.reference = token if isinstance(token, Reference) else None
            levels[-1].append(item)
            if item.text in CLOSERS:
                levels.append([])
            if len(levels) > _limits.NESTING:
                raise too_deep(token.span)
        gap = Gap.NONE
    while len(levels) > 1:
        _close(levels, None)
    return _joined(levels[0])


def _closes(text: str, opening: Item, inside: Items) -> bool:
    if text == "|":
        return opening.text == "|" and bool(inside) and inside[-1].text not in OPERATIONS
    return text == r"\rvert" or text in CLOSERS.values()


def _close(levels: list[list[Item]], closing: Token | None) -> None:
    inside = levels.pop()
    around = levels[-1]
    group = around[-1]
    group.fault = next((item.fault for item in inside if item.fault), None)
    wanted = CLOSERS[group.text]
    if closing is None and group.text == r"\{" and has(inside, (ROW,)):
        group.fault = error(f"this brace {PIECEWISE[0]}", group.span, PIECEWISE[1])
    elif closing is None or closing.text.replace(r"\rvert", "|") != wanted:
        fact = "is never closed" if closing is None else f"is not closed before `{closing.text}`"
        group.fault = group.fault or error(
            f"this `{group.text}` {fact}", group.span, f"add `{wanted}`"
        )
    if closing is not None:
        group.span = group.span.through(closing.span)
    if group.text == "{" and not group.fault and _dissolves(around, inside):
        around[-1:] = inside
        if not inside and around and around[-1].text in ("^", "_"):
            around.pop()
    else:
        group.inside = _joined(_with_fonts(inside))


def _dissolves(around: Items, inside: Items) -> bool:
    """Braces as in `{}+x` or `{\\color{red}+x}` group nothing, unless they are an argument."""
    before = [item.text for item in around[-3:-1]]
    if r"\frac" in before or before[-1:] == [r"\sqrt"]:
        return False
    is_argument = bool(before) and (before[-1] in ("^", "_", "]") or before[-1][0] == "\\")
    adds = bool(inside) and inside[0].text == "+" and not has(inside, (r"\over",))
    return not inside or (adds and not is_argument)


def _with_fonts(items: list[Item]) -> list[Item]:
    """`{\\rm c}` as `{\\mathrm{c}}`."""
    for index, item in enumerate(items):
        if item.text in _FONT_SWITCHES:
            font = Item(_FONT_SWITCHES[item.text], item.span, item.gap)
            rest = Item("{", place(items[index:]), inside=_joined(items[index + 1 :]))
            return [*items[:index], font, rest]
    return items


def _joined(items: Items) -> Items:
    """Without the breaks next to a sign. Any other break may separate formulas, and is a `ROW`."""
    kept: list[Item] = []
    breaks: list[Item] = []
    _refuse_continued_column(items)
    for index, item in enumerate(items):
        if item.text in _BREAKS:
            breaks.append(item)
            continue
        if breaks and kept:
            last = kept[-1].text
            is_new_row = has(breaks, (ROW,))
            if is_new_row and last == item.text and last in OPERATIONS | RELATIONS:
                # A sign that ends one row and is repeated on the next counts once.
                breaks = []
                continue
            is_left_side = is_new_row and item.text == "-" and _is_left_side(items, index)
            if last not in _LINKS and (item.text not in _LINKS or is_left_side):
                kept.append(Item(ROW, breaks[0].span))
            item.gap = Gap.PRINTED
        kept.append(item)
        breaks = []
    return kept


def _refuse_continued_column(items: Items) -> None:
    """Under `H &= ax, & a &= 1`, a row `&+ x^4` goes on with H, which is not what precedes it."""
    if not has(items, (ROW,)):
        return
    ends_in = 0
    for row in split(items, (ROW,)):
        cells = [[item for item in cell if item.text != WIDE] for cell in split(row, ("&",))]
        filled = [number for number, cell in enumerate(cells) if cell]
        if filled and (first := cells[filled[0]][0]).text in OPERATIONS and filled[0] < ends_in:
            hint = "finish each equation before the next one begins, or give it a row of its own"
            raise error("this row continues an earlier column", first.span, hint)
        equations = [number for number in filled if has(cells[number], RELATIONS)]
        if filled:
            ends_in = equations[-1] if len(equations) > 1 else 0


def _is_left_side(items: Items, start: int) -> bool:
    """Whether a row reads `-x &= ...`."""
    if items[start - 1].text != ROW:
        return False
    for index in range(start, len(items) - 1):
        if items[index].text in _BREAKS:
            return items[index].text == "&" and items[index + 1].text in RELATIONS
    return False


def has(items: Items, texts: Collection[str]) -> bool:
    return any(item.text in texts for item in items)


def split(items: Items, separators: Collection[str] = (",",)) -> list[Items]:
    pieces: list[list[Item]] = [[]]
    for item in items:
        if item.text in separators:
            pieces.append([])
        else:
            pieces[-1].append(item)
    return [*pieces]


def flattened(items: Items) -> Iterator[Item]:
    for item in items:
        yield item
        if item.inside:
            yield from flattened(item.inside)


def unbraced(items: Items) -> Items:
    while len(items) == 1 and items[0].text == "{" and not items[0].fault:
        items = items[0].inside
    return items


def place(items: Items) -> Span:
    return items[0].span.through(items[-1].span)


def written(items: Items) -> str:
    """As TeX text."""
    text = ""
    after_word = False
    for item in items:
        if text and item.gap is Gap.PRINTED:
            text += GAP
        elif text and item.text[0].isalnum() and (after_word or item.gap):
            text += " "
        text += item.span.text if item.reference else item.text
        if item.text in CLOSERS:
            text += written(item.inside) + CLOSERS[item.text]
        after_word = text[-1].isalpha() and item.text[0] == "\\"
    return text


def shown(items: Items) -> str:
    """Short enough for a message."""
    text = written(items)
    return text if len(text) <= _SHOWN_LENGTH else f"{text[:28]} ... {text[-28:]}"


def ambiguous(items: Items, one: str, other: str, hint: str = "") -> TexhamError:
    return error(
        f"`{shown(items)}` may mean `{one}` or `{other}`",
        place(items),
        hint or "write the one that you mean",
    )


class Cursor:
    """A position in a run of items."""

    __slots__ = ("at", "items")

    def __init__(self, items: Items) -> None:
        self.items = items
        self.at = 0

    def __bool__(self) -> bool:
        return self.at < len(self.items)

    @property
    def item(self) -> Item:
        return self.items[self.at]

    @property
    def last(self) -> Item:
        return self.items[self.at - 1]

    @property
    def at_factor(self) -> bool:
        """Whether something follows with no sign before it."""
        return self.peek() not in _NO_FACTORS

    def peek(self, ahead: int = 0) -> str:
        """The text of an item; empty beyond either end."""
        index = self.at + ahead
        return self.items[index].text if 0 <= index < len(self.items) else ""

    def touching(self, ahead: int = 0) -> str:
        """As `peek`, but empty if there is space before the item."""
        index = self.at + ahead
        is_there = index < len(self.items) and not self.items[index].gap
        return self.items[index].text if is_there else ""

    def take(self) -> Item:
        self.at += 1
        return self.items[self.at - 1]

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        self.at += found
        return found

    def since(self, start: int) -> Items:
        return self.items[start : self.at]

    def digits(self) -> str:
        """Take the digits that follow without a space."""
        digits = ""
        while self.touching().isdecimal():
            digits += self.take().text
        return digits

    def argument(self) -> Items:
        """Take TeX's argument to the item before: one item, or what a pair of braces holds."""
        command = self.last
        if not self or (self.peek() == "{" and not self.item.inside):
            raise error(f"`{command.text}` lacks an argument", command.span, "add one, in braces")
        item = self.take()
        return item.inside if item.text == "{" else (item,)
