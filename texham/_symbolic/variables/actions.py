"""Actions and angles: for p²/2m + mω²q²/2, q = √(2J/mω) sin θ and p = √(2Jmω) cos θ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import add

from texham._formula.tree import Expr, Function, Product, Symbol, number
from texham._results.formulas import Named
from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    Scalar,
    imaginary_unit,
    rational,
    variables,
)
from texham._symbolic.algebra.printing import powers, sum_tree, term_tree
from texham._symbolic.algebra.roots import square_root
from texham._symbolic.resonance import Harmonic, Resonance


class Actions:
    """u = i √(scale·J) exp(-iθ). Only the angles that occur are defined."""

    def __init__(self, resonance: Resonance) -> None:
        self._resonance = resonance
        self._modes = modes = resonance.modes
        self._actions = modes.space.new_names(("J", "I", "A"), modes.freedom)
        self._angles = modes.space.new_names(("theta", "varphi", "psi", "chi"), modes.freedom)
        self._used_angles: set[int] = set()
        self._roots: dict[Exponents, Scalar] = {}

    def write(self, invariant: Polynomial) -> Expr:
        freedom = self._modes.freedom
        rows = []
        for exponents, value in invariant.coefficients().items():
            harmonic = self._resonance.harmonic(exponents)
            if harmonic >= (0,) * freedom:
                degrees = tuple(map(add, exponents[:freedom], exponents[freedom:]))
                key = sum(degrees), sum(map(abs, harmonic)), [-n for n in harmonic + degrees]
                rows.append((key, list(self._terms(value, degrees, harmonic))))
        rows.sort(key=lambda row: row[0])
        return sum_tree(term for _, terms in rows for term in terms)

    def _terms(self, value: Scalar, degrees: Exponents, harmonic: Harmonic) -> Iterator[Expr]:
        """Of one monomial together with its conjugate."""
        halves = [Fraction(degree, 2) for degree in degrees]
        factors = powers([Symbol(name) for name in self._actions], halves)
        value *= self._size(degrees) * imaginary_unit(value.field) ** (sum(harmonic) % 4)
        if not any(harmonic):
            yield term_tree(value, factors)
            return
        for name, part in (("cos", value.real()), ("sin", value.imaginary())):
            if part:
                yield term_tree(part * 2, [*factors, Function(name, (self._angle(harmonic),))])

    def _size(self, degrees: Exponents) -> Scalar:
        """Π scale^(degree/2)."""
        whole = under_root = rational(self._modes.field, 1)
        for scale, degree in zip(self._modes.scales, degrees, strict=True):
            whole *= scale ** (degree // 2)
            under_root *= scale ** (degree % 2)
        parity = tuple(degree % 2 for degree in degrees)
        if parity not in self._roots:
            self._roots[parity] = square_root(under_root)
        return whole * self._roots[parity]

    def _angle(self, harmonic: Harmonic) -> Expr:
        self._used_angles.update(j for j, multiple in enumerate(harmonic) if multiple)
        return sum_tree(
            Symbol(name) if multiple == 1 else Product((number(multiple), Symbol(name)))
            for name, multiple in zip(self._angles, harmonic, strict=True)
            if multiple
        )

    def definitions(self) -> Named:
        modes, tree = self._modes, self._modes.space.tree
        rows = [(name, tree(modes.real(modes.action(j)))) for j, name in enumerate(self._actions)]
        for j in sorted(self._used_angles):
            u = modes.real(variables(modes.field, modes.space.size)[j])
            rows.append((self._angles[j], Function("atan2", (tree(u.real()), tree(u.imaginary())))))
        return tuple(rows)

    def relations(self) -> Iterable[Expr]:
        return ()
