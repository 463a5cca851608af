"""Cutting runs of tokens at separators that stand outside all brackets."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from texham._diagnostics import error
from texham._formula.tokens import Tokens, extent, spell, strip

_CLOSERS = {
    "(": ")",
    "[": "]",
    r"\{": r"\}",
    r"\lbrace": r"\rbrace",
    r"\langle": r"\rangle",
    "⟨": "⟩",
}


def _partners(tokens: Tokens) -> dict[int, int]:
    """Where each opening bracket closes. An unclosed one is left for the parser to report."""
    partners = {}
    braces: list[int] = []
    open_in_group: list[list[int]] = [[]]
    for index, token in enumerate(tokens):
        pending = open_in_group[-1]
        if token.text == "{":
            braces.append(index)
            open_in_group.append([])
        elif token.text == "}" and braces:
            partners[braces.pop()] = index
            open_in_group.pop()
        elif token.text in _CLOSERS:
            pending.append(index)
        elif pending and token.text == _CLOSERS[tokens[pending[-1]].text]:
            partners[pending.pop()] = index
    return partners


def _outside(tokens: Tokens) -> Iterator[int]:
    partners = _partners(tokens)
    index = 0
    while index < len(tokens):
        if index in partners:
            index = partners[index]
        else:
            yield index
        index += 1


def find(tokens: Tokens, *separators: str) -> int | None:
    """The position of the first of these separators."""
    return next((index for index in _outside(tokens) if tokens[index].text in separators), None)


def partition(tokens: Tokens, separator: str) -> tuple[Tokens, Tokens] | None:
    """What stands before and after the first separator."""
    index = find(tokens, separator)
    return None if index is None else (strip(tokens[:index]), strip(tokens[index + 1 :]))


def split(tokens: Tokens, separator: str = ",") -> list[Tokens]:
    """The items of a list. Empty ones, as after a trailing comma, are dropped."""
    cuts = [index for index in _outside(tokens) if tokens[index].text == separator]
    items = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
    return [item for before, after in items if (item := strip(tokens[before + 1 : after]))]


def split_range(tokens: Tokens) -> tuple[Tokens, Tokens] | None:
    """The two ends of `a..b`."""
    dots = [index for index in _outside(tokens) if tokens[index].text == "."]
    doubled = [index for index in dots if index + 1 in dots]
    if not doubled:
        return None
    first, last = strip(tokens[: doubled[0]]), strip(tokens[doubled[0] + 2 :])
    if len(doubled) > 1 or not first or not last:
        raise error(
            f"`{spell(tokens)}` is not a range",
            extent(tokens),
            "write both ends with two dots between them, as in `0..0.5`",
        )
    return first, last


def is_enclosed(tokens: Tokens, opener: str = "{") -> bool:
    """Whether one pair of brackets holds the whole run."""
    return bool(tokens) and tokens[0].text == opener and _partners(tokens).get(0) == len(tokens) - 1


def unwrap(tokens: Tokens) -> Tokens:
    """Without the pair of braces around the whole, if there is one."""
    tokens = strip(tokens)
    return strip(tokens[1:-1]) if is_enclosed(tokens) else tokens


def refuse_decimal_comma(before: Tokens, item: Tokens) -> None:
    """Raise if the comma between two items stands between digits, as in `0,75`."""
    last, first = before[-1], item[0]
    adjacent = last.span.source is first.span.source and last.span.end + 1 == first.span.start
    if adjacent and last.text.isdigit() and first.text.isdigit():
        whole = _digits(before[::-1])[::-1]
        decimals = _digits(item)
        raise error(
            f"the comma in `{whole},{decimals}` ends the value",
            last.span.through(first.span),
            f"for a decimal comma write `{whole}{{,}}{decimals}`, or write `{whole}.{decimals}`;"
            " between the items of a list, add a space",
        )


def _digits(tokens: Tokens) -> str:
    count = next((i for i, token in enumerate(tokens) if not token.text.isdigit()), len(tokens))
    return spell(tokens[:count])


def split_statements(tokens: Tokens) -> list[Tokens]:
    """The items of a list in which none is a bare number, such as `x=0, p_x>0`."""
    items = split(tokens)
    for before, item in pairwise(items):
        if find(item, "=", "<", ">") is None:
            refuse_decimal_comma(before, item)
    return items
