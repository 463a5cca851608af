"""Finite sums and products, written out term by term."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from texham import _limits
from texham._diagnostics import Span, TexhamError, error
from texham._formula.arithmetic import add, multiply, whole
from texham._formula.items import RELATIONS, Cursor, Items, has, place, shown, split, unbraced
from texham._formula.spelling import whole_name
from texham._formula.tree import Expr
from texham._formula.typography import ROW

if TYPE_CHECKING:
    from texham._formula.parser import Parser

_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    r"\le": operator.le,
    r"\ge": operator.ge,
    r"\ne": operator.ne,
}


@dataclass
class _Range:
    """What stands under and over the sign."""

    span: Span
    indices: list[str] = field(default_factory=list)
    low: int | None = None
    high: int | None = None
    listed: Sequence[int | str] = ()
    conditions: list[tuple[Items, str, Items]] = field(default_factory=list)


def read_sum(parser: Parser, cursor: Cursor) -> Expr:
    """After a `\\sum` or a `\\prod`. It covers one term."""
    sign = cursor.last
    limits: dict[str, Items] = {}
    while cursor.peek() in ("_", "^") and cursor.peek() not in limits:
        side = cursor.take().text
        limits[side] = cursor.argument()
    run = _Range(sign.span.through(cursor.last.span))
    if "^" in limits:
        run.high = _limit(parser, limits["^"])
    _read_lower(parser, limits.get("_", ()), run)
    start = cursor.at
    terms = []
    for inner in _each(parser, run):
        cursor.at = start
        terms.append(inner.term(cursor))
        parser.spend(cursor.at - start)
    if not terms:
        # An empty sum is read once all the same, to find its end.
        _bound(parser, dict.fromkeys(run.indices, run.low or 1)).term(cursor)
    parser.spent_indices.update(run.indices)
    span = sign.span.through(cursor.last.span)
    return add(terms, span) if sign.text == r"\sum" else multiply(terms, span)


def sum_of(parser: Parser, pieces: list[Items], span: Span) -> Expr:
    """Of `sum(f, i, 1, n)`."""
    term, index, low, high = pieces
    run = _Range(span, [_index(parser, index, span)], _limit(parser, low), _limit(parser, high))
    return add([inner.expression(term) for inner in _each(parser, run)], span)


def _bound(parser: Parser, indices: dict[str, int | str]) -> Parser:
    return replace(parser, indices={**parser.indices, **indices})


def _each(parser: Parser, run: _Range) -> Iterator[Parser]:
    values = run.listed or _numbers(parser, run)

    def choices(chosen: dict[str, int | str]) -> Iterator[dict[str, int | str]]:
        if len(chosen) == len(run.indices):
            yield chosen
            return
        for value in values:
            parser.spend(1)
            yield from choices({**chosen, run.indices[len(chosen)]: value})

    for chosen in choices({}):
        inner = _bound(parser, chosen)
        if all(
            _COMPARISONS[sign](_limit(inner, left), _limit(inner, right))
            for left, sign, right in run.conditions
        ):
            yield inner


def _numbers(parser: Parser, run: _Range) -> range:
    """A limit that is left out is that of the sums before, as in `\\sum_{i<j}`, if they agree."""
    low, high, earlier = run.low, run.high, parser.progress.ranges
    if low is not None and high is not None:
        if not parser.indices:
            earlier.add((low, high))
    elif len(earlier) == 1:
        ((first, last),) = earlier
        low, high = first if low is None else low, last if high is None else high
    else:
        raise _unreadable(run.span)
    if high - low >= _limits.SUM_TERMS:
        raise error(
            f"this sum has more terms than the limit of {_limits.SUM_TERMS:,}",
            run.span,
            "use a shorter sum",
        )
    return range(low, high + 1)


def _read_lower(parser: Parser, items: Items, run: _Range) -> None:
    if items and items[0].text == r"\substack" and len(items) == 2:
        items = items[1].inside
    pieces = split(items, (",", ROW))
    if not all(pieces):
        raise _unreadable(run.span)
    while pieces:
        piece = pieces.pop(0)
        if has(piece, ("=", r"\in")):
            left, *rights = split(piece, ("=", r"\in"))
            while pieces and not has(pieces[0], RELATIONS):
                rights.append(pieces.pop(0))
            run.indices.append(_index(parser, left, run.span))
            _read_values(parser, rights, run)
        elif has(piece, RELATIONS):
            _read_chain(parser, piece, run)
        else:
            run.indices.append(_index(parser, piece, run.span))
    if not 0 < len(set(run.indices)) == len(run.indices) <= _limits.NESTING:
        raise _unreadable(run.span)


def _read_values(parser: Parser, values: list[Items], run: _Range) -> None:
    """What follows `i=`: a lower limit, `1,\\dots,N`, `1,2` or `x,y`."""
    if len(values) == 1 and len(values[0]) == 1 and values[0][0].text == r"\{":
        values = split(values[0][0].inside)
    if (
        not all(values)
        or run.low is not None
        or run.listed
        or any(has(v, RELATIONS) for v in values)
    ):
        raise _unreadable(run.span)
    if len(values) == 1:
        run.low = _limit(parser, values[0])
    elif run.high is not None:
        raise _unreadable(run.span)
    elif shown(values[-2]) in (r"\dots", "...") and len(values) > 2:
        firsts = [_limit(parser, value) for value in values[:-2]]
        run.low, run.high = firsts[0], _limit(parser, values[-1])
        if firsts != list(range(run.low, run.low + len(firsts))):
            raise _unreadable(run.span)
    elif all(value[0].text.isdecimal() or value[0].text == "-" for value in values):
        run.listed = [_limit(parser, value) for value in values]
    else:
        run.listed = [_index(parser, value, run.span) for value in values]


def _read_chain(parser: Parser, piece: Items, run: _Range) -> None:
    """`i<j`, `j\\ne i` or `1\\le i<j\\le N`."""
    members = split(piece, RELATIONS)
    signs = [item.text for item in piece if item.text in RELATIONS]
    if not all(members) or not all(sign in _COMPARISONS for sign in signs):
        raise _unreadable(run.span)
    is_index = []
    for position, member in enumerate(members):
        name = whole_name(parser, member)
        letter = name.plain if name and not name.lower else ""
        is_outer = len(members) > 2 and position in (0, len(members) - 1)
        is_taken = letter in parser.indices or (
            parser.knows(letter) and (is_outer or letter in "nN")
        )
        is_index.append(bool(letter) and not is_taken and letter != "N")
        if is_index[-1] and letter not in run.indices:
            run.indices.append(letter)
    if signs[0] in ("<", r"\le") and not is_index[0] and run.low is None:
        run.low = _limit(parser, members[0]) + (signs[0] == "<")
    if signs[-1] in ("<", r"\le") and not is_index[-1] and run.high is None:
        run.high = _limit(parser, members[-1]) - (signs[-1] == "<")
    run.conditions += zip(members, signs, members[1:], strict=False)


def _index(parser: Parser, items: Items, span: Span) -> str:
    name = whole_name(parser, unbraced(items))
    if name is None or name.lower or name.upper:
        raise _unreadable(span)
    return name.plain


def _limit(parser: Parser, items: Items) -> int:
    if has(items, (r"\infty",)):
        raise error("this sum is infinite", place(items), "write how many terms to keep")
    value = whole(parser.expression(items))
    if value is None:
        raise error(
            f"the limit `{shown(items)}` is not a whole number",
            place(items),
            "give it one value in `where`, as in `where={N=3}`",
        )
    return value


def _unreadable(span: Span) -> TexhamError:
    return error(
        "this sum needs an index and both its limits",
        span,
        r"write `\sum_{i=1}^{N}` or `\sum_{1\le i<j\le N}`",
    )
