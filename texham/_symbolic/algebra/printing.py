"""Scalars and polynomials as trees, the way a mathematician would write them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import floor, gcd, trunc

from flint import fmpq_mpoly

from texham._formula.names import natural_order
from texham._formula.tree import Expr, Number, Power, Product, Sum, Symbol, number, walk
from texham._symbolic.algebra.field import IMAGINARY_UNIT, Field, moved
from texham._symbolic.algebra.polynomial import Exponents, Polynomial, Scalar, fraction

HALF = Fraction(1, 2)


def scalar_tree(scalar: Scalar) -> Expr:
    return term_tree(scalar, ())


def polynomial_tree(
    polynomial: Polynomial, variables: Sequence[Expr], degrees: Sequence[int] | None = None
) -> Expr:
    """By rising degree, in which variable `j` counts `degrees[j]`, and then by the variables."""
    weights = degrees or [1] * len(variables)

    def degree(term: tuple[Exponents, Scalar]) -> int:
        return sum(weight * exponent for weight, exponent in zip(weights, term[0], strict=False))

    return sum_tree(
        term_tree(coefficient, powers(variables, exponents))
        for exponents, coefficient in sorted(polynomial.coefficients().items(), key=degree)
    )


def powers(bases: Sequence[Expr], exponents: Sequence[int | Fraction]) -> list[Expr]:
    return [
        base if exponent == 1 else Power(base, number(exponent))
        for base, exponent in zip(bases, exponents, strict=False)
        if exponent
    ]


def sum_tree(terms: Iterable[Expr]) -> Expr:
    kept = tuple(term for term in terms if term != number(0))
    return Sum(kept) if len(kept) > 1 else kept[0] if kept else number(0)


def term_tree(coefficient: Scalar, factors: Sequence[Expr]) -> Expr:
    """A real scalar in factors, followed by `factors`."""
    if (value := coefficient.as_fraction()) is not None:
        return _product(value, factors)
    field = coefficient.field
    assert IMAGINARY_UNIT not in coefficient.generators()
    term = _Term(field)
    rest = term.take_radical(coefficient.numerator_in(0))
    content, irreducible = rest.factor()
    term.number *= fraction(content)
    for factor, power in _regrouped(field, irreducible):
        term.take(factor, power)
    for place, power in Counter(coefficient.denominator).items():
        term.take(moved(field.factors[place], field.context(0)), -power)
    return term.tree(factors)


def expanded_tree(field: Field, numerator: fmpq_mpoly) -> Expr:
    """A scalar without a denominator, as a sum that starts with a positive term if it has one."""
    terms = _ordered_terms(field, numerator)
    first = next((place for place, (_, value) in enumerate(terms) if value > 0), 0)
    terms.insert(0, terms.pop(first))
    return sum_tree(_monomial(field, exponents, value).tree(()) for exponents, value in terms)


def oriented(field: Field, numerator: fmpq_mpoly) -> fmpq_mpoly:
    """A sum or its negative: the one that stands under a root, or else starts with a plus."""
    for candidate in (numerator, -numerator):
        if expanded_tree(field, candidate) in _radicands(field) + field.assumptions:
            return candidate
    return numerator if _ordered_terms(field, numerator)[0][1] > 0 else -numerator


def _product(value: Fraction, factors: Sequence[Expr]) -> Expr:
    if not value or not factors:
        return Number(value)
    all_factors = tuple(factors) if value == 1 else (Number(value), *factors)
    return Product(all_factors) if len(all_factors) > 1 else all_factors[0]


def _regrouped(field: Field, factors: list[tuple[fmpq_mpoly, int]]) -> list[tuple[fmpq_mpoly, int]]:
    """Undo the splitting of a number like 2 + √2 into √2 (1 + √2), which helps nobody."""
    kept, numeric = [], field.context(0).constant(1)
    for factor, power in factors:
        held = [field.generators[k] for k in Polynomial(field, 0, factor).generators()]
        if len(factor) > 1 and all(each.degree and not each.symbolic for each in held):
            numeric *= factor**power
        else:
            kept.append((factor, power))
    return kept if numeric.is_one() else [(numeric, 1), *kept]


def _ordered_terms(field: Field, numerator: fmpq_mpoly) -> list[tuple[Exponents, Fraction]]:
    """High powers of the parameters first, and rational terms before those with roots."""
    free = [k for k, each in enumerate(field.generators) if not each.degree]
    free.sort(key=lambda k: _rank(field.generators[k].tree))
    roots = field.real_roots()[::-1]

    def key(term: tuple[Exponents, Fraction]) -> tuple[object, ...]:
        exponents = term[0]
        falling = [-exponents[k] for k in free]
        return [exponents[k] for k in roots], sum(falling), falling

    terms = moved(numerator, field.context(0)).terms()
    return sorted(((tuple(map(int, e[::-1])), fraction(value)) for e, value in terms), key=key)


def _rank(base: Expr) -> tuple[int, list[tuple[int, str]], int]:
    """Numbers, π, parameters by name, functions, sums."""
    kinds = ["Number", "Constant", "Symbol", "Function"]
    kind = type(base).__name__
    return (
        kinds.index(kind) if kind in kinds else len(kinds),
        natural_order(base.name) if isinstance(base, Symbol) else [],
        sum(1 for _ in walk(base)),
    )


def _monomial(field: Field, exponents: Exponents, value: Fraction) -> _Term:
    term = _Term(field)
    term.number = value
    for each, exponent in zip(field.generators, exponents, strict=True):
        term.times(each.tree, Fraction(exponent))
    return term


class _Term:
    """A number times powers of distinct bases."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.number = Fraction(1)
        self.exponents: dict[Expr, Fraction] = {}

    def times(self, base: Expr, exponent: Fraction) -> None:
        while isinstance(base, Power) and isinstance(base.exponent, Number):
            exponent *= base.exponent.value
            base = base.base
        if exponent:
            self.exponents[base] = self.exponents.get(base, 0) + exponent

    def take(self, factor: fmpq_mpoly, power: int) -> None:
        if len(factor) == 1:
            (index,) = Polynomial(self.field, 0, factor).generators()
            self.times(self.field.generators[index].tree, Fraction(power))
            return
        written = oriented(self.field, factor)
        if written != factor and power % 2:
            self.number *= -1
        signs = {value > 0 for value in written.coeffs()}
        if (
            self.number < 0
            and power == 1
            and len(signs) > 1
            and _is_reversible(self.field, written)
        ):
            self.number, written = -self.number, -written
        self.times(expanded_tree(self.field, written), Fraction(power))

    def take_radical(self, numerator: fmpq_mpoly) -> fmpq_mpoly:
        """Write √(2 + √2) rather than (1 + √2) √(2 - √2). Returns what is left."""
        scalar = Polynomial(self.field, 0, numerator)
        best, chosen = scalar, None
        for tree, value in self.field.radicals:
            radical = Polynomial(self.field, 0, value)
            if radical.roots()[-1:] == scalar.roots()[-1:] or set(radical.roots()) <= set(
                scalar.roots()
            ):
                rest = scalar / radical
                if not rest.denominator and _length(rest) < _length(best):
                    best, chosen = rest, tree
        if chosen is not None:
            self.times(chosen, Fraction(1))
        return best.numerator

    def tree(self, factors: Sequence[Expr]) -> Expr:
        value, integer = self.number, 1
        plain: dict[Expr, Fraction] = {}
        under_root: dict[Expr, Fraction] = {}
        for base in sorted(self.exponents, key=_rank):
            exponent = self.exponents[base]
            if isinstance(base, Number):
                value *= base.value ** floor(exponent)
                exponent %= 1
            if exponent.denominator != 2 or any(_is_root(node) for node in walk(base)):
                plain[base] = exponent
            elif isinstance(base, Number):
                shared = gcd(integer, int(base.value))
                value, integer = value * shared, integer * int(base.value) // shared**2
            else:
                plain[base], under_root[base] = Fraction(trunc(exponent)), 2 * (exponent % 1)
                under_root[base] *= 1 if exponent > 0 else -1
        root = _root(integer, under_root)
        others = powers(list(plain), list(plain.values()))
        return _product(value, [*(others + root if under_root else root + others), *factors])


def _root(integer: int, exponents: dict[Expr, Fraction]) -> list[Expr]:
    """One square root for all, as in √(2k/m)."""
    if integer == 1 and not exponents:
        return []
    sign = -1 if integer == 1 and max(exponents.values()) < 0 else 1
    factors = powers(list(exponents), [sign * exponent for exponent in exponents.values()])
    return [Power(_product(Fraction(integer), factors), number(sign * HALF))]


def _is_reversible(field: Field, difference: fmpq_mpoly) -> bool:
    """True of 1 - √5, since √5 - 1 reads better than -(1 - √5); not of what is under a root."""
    has_roots = bool(Polynomial(field, 0, difference).roots())
    return has_roots and expanded_tree(field, difference) not in _radicands(field)


def _radicands(field: Field) -> list[Expr]:
    return [each.tree.base for each in field.generators if isinstance(each.tree, Power)]


def _is_root(node: Expr) -> bool:
    return (
        isinstance(node, Power)
        and isinstance(node.exponent, Number)
        and node.exponent.value.denominator > 1
    )


def _length(scalar: Scalar) -> tuple[int, int]:
    return len(scalar.numerator), len(str(scalar.numerator))
