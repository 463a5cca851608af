"""One result's printer, with the author's `digits` and `name` applied."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from texham import _limits
from texham._diagnostics import JobError
from texham._formula.tree import Expr, Number, Product, Sum, Symbol, walk
from texham._render.display.decimals import with_constants_evaluated
from texham._render.display.factoring import with_common_factors_outside, with_denominator_outside
from texham._render.display.latex import printer_for
from texham._render.display.layouts import Formula
from texham._render.display.pieces import Math
from texham._render.display.printer import Printer
from texham._render.display.style import DisplayStyle
from texham._render.display.terms import raised
from texham._results.formulas import Series


@dataclass(frozen=True)
class Writer:
    style: DisplayStyle
    printer: Printer

    @classmethod
    def of(cls, exprs: Iterable[Expr], style: DisplayStyle) -> Writer:
        """For a display of these expressions. Refuses more than TeX can hold."""
        exprs = list(exprs)
        _require_printable(exprs, style)
        return cls(style, printer_for(exprs, dict(style.spelling), style.digits))

    def respelled(self, spelling: Mapping[str, str]) -> Writer:
        merged = {**self.printer.spelling, **spelling}
        return replace(self, printer=replace(self.printer, spelling=merged))

    def symbol(self, name: str) -> str:
        return self.printer.symbol(Symbol(name))

    def tidied(self, expr: Expr) -> Expr:
        if self.style.digits is None:
            return with_denominator_outside(expr)
        return with_constants_evaluated(expr, self.style.digits)

    def expression(self, expr: Expr) -> Math:
        return self.printer.expression(self.tidied(expr))

    def series(self, series: Series, small: str | None) -> Math:
        """Grouped by power of `small`, or, without it, by degree."""
        return self.printer.series(self._order(power, expr, small) for power, expr in series)

    def _order(self, power: int, coefficient: Expr, small: str | None) -> Expr:
        if small is None or power == 0:
            return self.tidied(coefficient)
        digits = self.style.digits
        if digits is not None:
            coefficient = with_constants_evaluated(coefficient, digits)
        factored = with_common_factors_outside(coefficient, exact=digits is None)
        return Product((raised(Symbol(small), power), factored))

    def formula(self, default_name: str, right: Math) -> Formula:
        return Formula(default_name if self.style.name is None else self.style.name, right)


def _height(number: Number) -> int:
    return max(abs(number.value.numerator), number.value.denominator)


def _require_printable(exprs: Sequence[Expr], style: DisplayStyle) -> None:
    count = len(exprs)
    too_long = 10**_limits.NUMBER_DIGITS
    for node in (node for expr in exprs for node in walk(expr)):
        if isinstance(node, Sum):
            count += len(node.terms) - 1
        elif isinstance(node, Number) and style.digits is None and _height(node) >= too_long:
            raise JobError(
                f"the result holds a number of more than {_limits.NUMBER_DIGITS:,} digits",
                "print decimals, with `digits=6`",
            )
    if count > _limits.DISPLAY_TERMS:
        raise JobError(
            f"the result has {count:,} terms, and a display holds at most "
            f"{_limits.DISPLAY_TERMS:,}",
            "ask for a lower order or a single `term`, or shorten it with `variables=actions`",
        )
