"""Common factors, taken out of a sum where that makes it easier to read."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from texham._formula.tree import Expr, Number, Product, Sum
from texham._render.display.terms import Term, base_and_exponent, holds_sum, raised, terms_of

_FEW_TERMS = 8
_SMALL_INTEGER = 200

Powers = dict[Expr, Fraction]


def with_denominator_outside(expr: Expr) -> Expr:
    """`x/2 + y/2` becomes `(x + y)/2`. A sum that gains nothing by brackets stays as it is."""
    terms = terms_of(expr)
    content = _content(terms)
    if content.denominator == 1 or any(map(_has_brackets, terms)):
        return expr
    return _factored(terms, content, {})


def with_common_factors_outside(expr: Expr, exact: bool) -> Expr:
    """For a sum that stands in brackets anyway. Decimals keep their size."""
    terms = terms_of(expr)
    if len(terms) < 2:
        return expr
    content, common = _content(terms) if exact else Fraction(1), _common_powers(terms)
    # Under a common denominator, the fractions that remain would be stacked.
    if any(_keeps_a_denominator(term, content, common) for term in terms):
        common = {base: power for base, power in common.items() if power > 0}
    return _factored(terms, content, common)


def _keeps_a_denominator(term: Term, content: Fraction, common: Powers) -> bool:
    below = any(power < min(0, common.get(base, 0)) for base, power in _powers(term).items())
    return below or (term.coefficient / content).denominator > 1


def _has_brackets(term: Term) -> bool:
    return any(map(holds_sum, term.above))


def _content(terms: Sequence[Term]) -> Fraction:
    """The rational factor that leaves coprime integers, if those read better; otherwise 1."""
    values = [term.coefficient for term in terms]
    if len(values) < 2:
        return Fraction(1)
    content = Fraction(gcd(*(v.numerator for v in values)), lcm(*(v.denominator for v in values)))
    integers = [int(value / content) for value in values]
    fractions = sum(value.denominator > 1 for value in values)
    if content.denominator > 1 and 2 * fractions <= len(values):
        return Fraction(1)
    if len(values) <= _FEW_TERMS:
        better = max(map(abs, integers)) < _SMALL_INTEGER
    else:
        bits = sum(v.numerator.bit_length() + v.denominator.bit_length() for v in values)
        better = sum(integer.bit_length() for integer in integers) <= bits
    return content if better else Fraction(1)


def _factored(terms: Sequence[Term], content: Fraction, common: Powers) -> Expr:
    if terms[0].coefficient < 0:
        content = -content
    inside = []
    for term in terms:
        rest = {base: power - common.get(base, 0) for base, power in _powers(term).items()}
        inside.append(Product((Number(term.coefficient / content), *_factors(rest))))
    return Product((Number(content), *_factors(common), Sum(tuple(inside))))


def _common_powers(terms: Sequence[Term]) -> Powers:
    common = _powers(terms[0])
    for term in terms[1:]:
        powers = _powers(term)
        common = {
            base: min(power, powers[base], key=abs)
            for base, power in common.items()
            if power * powers.get(base, 0) > 0
        }
    return common


def _powers(term: Term) -> Powers:
    powers: Powers = {}
    for sign, factors in ((1, term.above), (-1, term.below)):
        for factor in factors:
            base, exponent = base_and_exponent(factor)
            if not isinstance(exponent, Number):
                base, exponent = factor, Number(Fraction(1))
            powers[base] = powers.get(base, 0) + sign * exponent.value
    return powers


def _factors(powers: Powers) -> list[Expr]:
    return [raised(base, power) for base, power in powers.items() if power]
