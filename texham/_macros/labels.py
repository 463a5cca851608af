"""TeX for the author's values, in titles, legends and axis labels."""

from __future__ import annotations

import re

from texham._formula.tree import Expr, Symbol, symbols
from texham._keys.numbers import Typed
from texham._render.display.latex import latex

_SCIENTIFIC = re.compile(r"(-?)([\d.]+)[eE]\+?(-?)0*(\d+)")
_COMMAND = re.compile(r"\\[A-Za-z]+")
# What reads well as a program but not as mathematics: `2*a`, `px`, `q1`, `x^12`, `x^(1/2)`.
_NOT_TEX = re.compile(r"[*&=]|[A-Za-z][A-Za-z\d]|[_^](\d\d|[-(])")


def spelling(*exprs: Expr) -> tuple[tuple[str, str], ...]:
    """The author's TeX for each symbol."""
    return tuple(sorted((name, found.tex) for name, found in symbols(*exprs).items() if found.tex))


def as_typed(value: Typed) -> str:
    """For math mode: the author's own text, unless it is not TeX."""
    if match := _SCIENTIFIC.fullmatch(value.text):
        sign, mantissa, negative, exponent = match.groups()
        factor = "" if mantissa == "1" else rf"{mantissa}\times "
        return f"{sign}{factor}10^{{{negative}{exponent}}}"
    is_tex = _COMMAND.search(value.text) and not re.search(r"[*&=]|\\(eq)?ref\b", value.text)
    if value.text and value.text.isascii() and (is_tex or not _NOT_TEX.search(value.text)):
        return value.text
    return latex(value.expr, dict(spelling(value.expr)))


def axis_label(axis: Typed) -> str:
    text = axis.expr.tex if isinstance(axis.expr, Symbol) and not axis.text else ""
    return f"${text or as_typed(axis)}$"
