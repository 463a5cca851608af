"""Critical points as rows of a table: the invariants' values, in terms of the energy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb, ctx

from texham._formula.tree import Expr, Symbol, negative, number
from texham._results.formulas import CriticalPoint
from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.algebra.printing import powers, term_tree
from texham._symbolic.orbits.critical import Point
from texham._symbolic.orbits.deciding import BITS
from texham._symbolic.orbits.recognition import as_decimal, recognised
from texham._symbolic.orbits.surface import Surface, value_at
from texham._symbolic.variables.invariants import Invariants


class Table:
    def __init__(self, surface: Surface, sign: int, invariants: Invariants, energy: Symbol) -> None:
        self._functions = [surface.function(value, 2 * BITS) for value in invariants.values]
        self._invariants = invariants
        self._sign = sign
        self._energy = energy
        self._shown_sign = 0 if surface.is_compact else sign

    def rows(self, points: Sequence[Point]) -> list[CriticalPoint]:
        """The stable orbits first, each kind by falling invariants."""
        with ctx.workprec(2 * BITS):
            rows = [(point, self._values(point)) for point in points]
            rows.sort(key=lambda row: (row[0].curvature < 0, [-float(v) for v in row[1]]))
            found = [self._row(point, values) for point, values in rows]
        corners = {row.invariants for row in found if row.singular}
        return [
            replace(row, branching=not row.singular and row.invariants in corners) for row in found
        ]

    def _values(self, point: Point) -> list[arb]:
        """What is far below an invariant's size comes from the amplitude, and tends to 0."""
        values = []
        for function in self._functions:
            value, size = value_at(function, point.place), max(map(abs, function.coeffs()))
            values.append(value if abs(value) > arb(size) / 2 ** (BITS // 3) else arb(0))
        return values

    def _row(self, point: Point, values: Sequence[arb]) -> CriticalPoint:
        cells: list[Expr] = []
        approximate = False
        for value, degree in zip(values, self._invariants.algebra.degrees, strict=True):
            if value == 0:
                cells.append(number(0))
                continue
            exact = recognised(value)
            approximate |= exact is None
            cells.append(self._cell(exact or as_decimal(value), degree))
        invariants = tuple(zip(self._invariants.names, cells, strict=True))
        stable = bool(point.curvature > 0)
        return CriticalPoint(invariants, stable, point.is_corner, approximate, self._shown_sign)

    def _cell(self, value: Polynomial, degree: int) -> Expr:
        """`value` times |h|^(degree/2)."""
        if degree % 2 and self._sign < 0:
            return term_tree(value, powers([negative(self._energy)], [Fraction(degree, 2)]))
        factors = powers([self._energy], [Fraction(degree, 2)])
        return term_tree(value * self._sign ** (degree // 2), factors)
