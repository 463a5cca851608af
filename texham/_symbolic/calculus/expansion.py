"""Products multiplied out by flint, which does it a hundred times faster than sympy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import prod
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy.simplify.fu import TR8

Powers = tuple[int, ...]
Factors = dict[sympy.Expr, sympy.Expr]
"""Exponents by base."""


class Expansion:
    """An expression as a polynomial in its atoms: whatever is not a sum or a product.

    Its terms are grouped by their powers of `marks`, which may be negative.
    """

    def __init__(self, expr: sympy.Expr, marks: Sequence[sympy.Expr] = ()) -> None:
        polynomial, self._atoms = _converted(expr)
        places = [
            [(self._atoms.index(m**sign), sign) for sign in (1, -1) if m**sign in self._atoms]
            for m in marks
        ]
        self._unmarked = sorted(set(range(len(self._atoms))) - {k for p in places for k, _ in p})
        self._groups: dict[Powers, dict[Powers, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
        for exponents, value in polynomial.terms():
            powers = tuple(sum(sign * int(exponents[k]) for k, sign in place) for place in places)
            self._groups[powers][tuple(int(exponents[k]) for k in self._unmarked)] += value

    def __iter__(self) -> Iterator[Powers]:
        return iter(sorted(powers for powers, group in self._groups.items() if any(group.values())))

    def __getitem__(self, powers: Powers) -> sympy.Expr:
        atoms = [self._atoms[k] for k in self._unmarked]
        return _sum(self._groups.get(powers, {}).items(), atoms)


def expanded(expr: sympy.Expr) -> sympy.Expr:
    """Denominators, roots and the arguments of functions stay as they are."""
    # The square of a root may be a sum again.
    while any(map(_is_unexpanded, sympy.Add.make_args(expr))):
        expr = Expansion(expr)[()]
    return expr


def factors_of(expr: sympy.Expr) -> Factors:
    """Over a common denominator, as powers of a number and of irreducible polynomials."""
    terms = [_powers(term) for term in sympy.Add.make_args(expanded(expr))]
    if len(terms) == 1:
        return terms[0]
    bases = dict.fromkeys(base for term in terms for base in term if not base.is_Rational)
    common = {base: min(term.get(base, sympy.S.Zero) for term in terms) for base in bases}
    rests = ({b: term.get(b, 0) - common.get(b, 0) for b in term | common} for term in terms)
    numerator = expanded(sympy.Add(*(product_of(rest) for rest in rests)))
    for base, exponent in _irreducible(numerator).items():
        common[base] = common.get(base, 0) + exponent
    return {base: exponent for base, exponent in common.items() if exponent}


def product_of(factors: Factors) -> sympy.Expr:
    return sympy.Mul(*(base**exponent for base, exponent in factors.items()))


def _powers(term: sympy.Expr) -> Factors:
    """With rational exponents. A denominator is factored, so that equal ones look alike."""
    powers: Factors = defaultdict(lambda: sympy.S.Zero)
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if not exponent.is_Rational or base.is_Rational:
            powers[factor] += 1
        elif base.is_Add and exponent.is_Integer:
            for part, power in factors_of(base).items():
                powers[part] += power * exponent
        else:
            powers[base] += exponent
    return dict(powers)


@lru_cache(maxsize=256)
def _irreducible(expr: sympy.Expr) -> Factors:
    polynomial, atoms = _converted(expr)
    content, found = polynomial.factor()
    powers = {_sum(factor.terms(), atoms): sympy.Integer(power) for factor, power in found}
    return powers | {sympy.Rational(int(content.p), int(content.q)): sympy.S.One}


def without_trigonometric_products(expr: sympy.Expr) -> sympy.Expr:
    """Expanded, with at most one sine or cosine in the numerator of each term."""
    terms = []
    for term in sympy.Add.make_args(expanded(expr)):
        waves, others = sympy.sift(sympy.Mul.make_args(term), _is_wave, binary=True)
        terms.append(sympy.Mul(*others) * TR8(sympy.Mul(*waves)))
    return expanded(sympy.Add(*terms))


def _is_wave(factor: Any) -> bool:
    base, exponent = factor.as_base_exp()
    return isinstance(base, sympy.sin | sympy.cos) and bool(exponent.is_Integer and exponent > 0)


def _is_unexpanded(term: Any) -> bool:
    return any(_split(factor)[0].is_Add for factor in sympy.Mul.make_args(term))


def _split(expr: Any) -> tuple[Any, int]:
    """As a positive whole power."""
    if expr.is_Pow and expr.exp.is_Integer:
        return (expr.base, int(expr.exp)) if expr.exp > 0 else (1 / expr.base, -int(expr.exp))
    return expr, 1


def _atoms(expr: Any) -> Iterator[Any]:
    base, power = _split(expr)
    if power > 1:
        yield from _atoms(base)
    elif expr.is_Add or expr.is_Mul:
        for part in expr.args:
            yield from _atoms(part)
    elif not expr.is_Rational:
        yield expr


def _converted(expr: sympy.Expr) -> tuple[Any, list[Any]]:
    """The polynomial, and the atoms that its variables stand for."""
    atoms = [sympy.I, *sorted(set(_atoms(expr)) - {sympy.I}, key=sympy.default_sort_key)]
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    known = dict(zip(atoms, ring.gens(), strict=True))
    return _polynomial(expr, known, ring) % (known[sympy.I] ** 2 + 1), atoms


def _sum(terms: Iterable[tuple[Powers, fmpq]], atoms: Sequence[Any]) -> sympy.Expr:
    return sympy.Add(
        *(
            sympy.Mul(
                sympy.Rational(int(value.p), int(value.q)),
                *(atom ** int(n) for atom, n in zip(atoms, exponents, strict=True) if n),
            )
            for exponents, value in terms
            if value
        )
    )


def _polynomial(expr: Any, known: dict[Any, Any], ring: Any) -> Any:
    if expr.is_Rational:
        return ring.constant(fmpq(expr.p, expr.q))
    if expr not in known:
        base, power = _split(expr)
        if power > 1:
            known[expr] = _polynomial(base, known, ring) ** power
        else:
            parts = [_polynomial(part, known, ring) for part in expr.args]
            known[expr] = sum(parts) if expr.is_Add else prod(parts)
    return known[expr]
