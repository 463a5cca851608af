"""The key `window`: a range for some of the axes."""

from __future__ import annotations

from collections.abc import Sequence

from texham._diagnostics import error
from texham._formula.plain import plain
from texham._formula.tree import Expr
from texham._keys import mathematics
from texham._keys.key import Key
from texham._keys.mathematics import Range
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros.panels import Panel
from texham._results.pictures import Interval

WINDOW = Key(
    "window",
    mathematics.WINDOW,
    "The ranges shown. On a section, chosen starts lie inside them.",
    "{y=-0.1..0.2, p_y=0.1..0.35}",
)


def window_ends(request: Request) -> list[Expr]:
    return [end.expr for side in request.value_or(WINDOW, []) for end in (side.low, side.high)]


def read_window(
    request: Request, axes: Sequence[Typed], panel: Panel
) -> tuple[Interval | None, ...]:
    """One entry for each axis."""
    sides = {side.axis.expr: side for side in request.value_or(WINDOW, [])}
    for expr, side in sides.items():
        if all(expr != axis.expr for axis in axes):
            shown = ", ".join(axis.text or plain(axis.expr) for axis in axes)
            raise error(
                f"`window` gives a range for `{side.axis.text}`, which is not an axis",
                expr.span or request.place(WINDOW),
                f"the axes are {shown}; `axes` chooses others",
            )
    return tuple(interval(sides[axis.expr], panel) if axis.expr in sides else None for axis in axes)


def interval(side: Range, panel: Panel) -> Interval:
    low, high = panel.number(side.low), panel.number(side.high)
    if not low < high:
        raise error(
            f"the range of `{side.axis.text}` is empty: {low:g}..{high:g}",
            side.axis.expr.span,
            "write the lower end first",
        )
    return low, high
