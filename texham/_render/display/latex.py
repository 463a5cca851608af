"""Plain LaTeX for one expression, for labels and notebooks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from texham._formula.tree import Expr, symbols
from texham._render.display.decimals import with_constants_evaluated
from texham._render.display.printer import Printer


def latex(
    expr: Expr, spelling: Mapping[str, str] = MappingProxyType({}), digits: int | None = None
) -> str:
    """For math mode, with amsmath. `spelling` gives the TeX of symbols by plain name."""
    if digits is not None:
        expr = with_constants_evaluated(expr, digits)
    return printer_for([expr], spelling, digits).expression(expr).tex


def printer_for(exprs: Iterable[Expr], spelling: Mapping[str, str], digits: int | None) -> Printer:
    names = [*symbols(*exprs), *spelling]
    return Printer(spelling, digits, frozenset(name.partition("_")[0] for name in names))
