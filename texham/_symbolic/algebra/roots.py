"""Real roots. One is adjoined only if the field lacks it, which keeps equality decidable."""

from __future__ import annotations

from fractions import Fraction
from functools import cmp_to_key

from flint import fmpz
from flint.utils.flint_exceptions import DomainError

from texham._diagnostics import JobError
from texham._formula.plain import plain
from texham._formula.tree import Expr, Power, Symbol, number
from texham._symbolic.algebra.factoring import irreducible_factors, rational_factors
from texham._symbolic.algebra.field import Field, Generator, moved
from texham._symbolic.algebra.letters import unused_letter
from texham._symbolic.algebra.polynomial import (
    Polynomial,
    Scalar,
    fraction,
    generator,
    rational,
    variables,
)
from texham._symbolic.algebra.printing import HALF, expanded_tree, polynomial_tree, scalar_tree
from texham._symbolic.algebra.signs import (
    approximately,
    real_root_values,
    sign,
    tree_value,
    typical_sign,
)

_SMALL_PRIME_BITS = 24


def square_root(scalar: Scalar) -> Scalar:
    """The root of a scalar that is not negative, with square factors taken out."""
    field = scalar.field
    if not scalar:
        return scalar
    below = Polynomial(field, 0, field.expanded(scalar.denominator, field.context(0)))
    content, factors = scalar.numerator_in(0).factor()
    factors += [(field.factors[place], 1) for place in scalar.denominator]
    result, nested = below.inverse() * sign(below), rational(field, 1)
    for numerator, power in factors:
        factor = Polynomial(field, 0, numerator)
        if factor.roots():
            nested *= factor**power
        else:
            factor *= sign(factor)
            result *= factor ** (power // 2) * (_plain_root(factor) if power % 2 else 1)
    square, integer = _square_and_rest(abs(fraction(content)))
    if nested.roots():
        return result * square * _nested_root(nested * integer * sign(nested))
    return result * square * _plain_root(rational(field, integer))


def radical(scalar: Scalar, degree: int) -> Scalar:
    """The positive root of this degree, of a positive scalar."""
    for prime, power in fmpz(degree).factor():
        for _ in range(power):
            scalar = square_root(scalar) if prime == 2 else _odd_root(scalar, int(prime))
    return scalar


def real_roots(polynomial: Polynomial) -> list[Scalar]:
    """The distinct real roots of a polynomial in one variable, rising."""
    found = []
    for factor in rational_factors(polynomial):
        for part in real_factors(factor):
            roots = explicit_roots(part)
            if roots is None:
                first = named_root(part, 0)
                (unknown,) = variables(part.field, 1)
                roots = [first, *real_roots(_deflated(part, unknown, first))]
            found += roots
    return sorted(found, key=cmp_to_key(_compare))


def _compare(first: Scalar, second: Scalar) -> int:
    return typical_sign(first - second)


def real_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Split a monic squarefree polynomial until each part is irreducible or quadratic."""
    if polynomial.degree(0) <= 2:
        return [polynomial]
    return irreducible_factors(polynomial, polynomial.field.real_roots())


def explicit_roots(factor: Polynomial) -> list[Scalar] | None:
    """The real roots of one of the `real_factors`, if a formula gives them."""
    if factor.degree(0) == 1:
        return [-factor.constant()]
    if factor.degree(0) > 2:
        _require_numbers(factor)
        return None if real_root_values(factor) else []
    middle = factor.derivative(0).constant() / -2
    discriminant = middle * middle - factor.constant()
    if sign(discriminant, preferred=1) < 0:
        return []
    offset = square_root(discriminant)
    return [middle - offset, middle + offset]


def named_root(irreducible: Polynomial, branch: int) -> Scalar:
    """A real root, counted from below, that has no formula worth printing."""
    field = irreducible.field
    letter = unused_letter(("s", "sigma", "kappa", "xi"), field.names_in_use)
    name = f"{letter}_{1 + sum(each.branch is not None for each in field.generators)}"
    return _adjoin(irreducible, Symbol(name), positive=False, branch=branch)


def root_equal_to(polynomial: Polynomial, tree: Expr) -> Scalar:
    """The root of a polynomial with numbers in it that `tree` evaluates to."""
    value = tree_value(tree, polynomial.field)

    def distance(part: Polynomial) -> float:
        return min((abs(float(root) - value) for root in real_root_values(part)), default=1e300)

    parts = [part for factor in rational_factors(polynomial) for part in real_factors(factor)]
    nearest = min(parts, key=distance)
    if (roots := explicit_roots(nearest)) is None:
        return _adjoin(nearest, tree, positive=value > 0)
    return min(roots, key=lambda root: abs(approximately(root) - value))


def adjoin_square_root(square: Scalar, tree: Expr, positive: bool) -> Scalar:
    """A root of a scalar that has no denominator and is not a square yet."""
    (unknown,) = variables(square.field, 1)
    return _adjoin(unknown * unknown - square, tree, positive)


def _adjoin(
    irreducible: Polynomial, tree: Expr, positive: bool, branch: int | None = None
) -> Scalar:
    field = irreducible.field
    assert not irreducible.denominator
    context = field.next_context()
    minimal = irreducible.numerator.compose(*context.gens(), ctx=context)
    symbolic, degree = irreducible.is_symbolic(), irreducible.degree(0)
    index = field.adjoin(Generator(tree, positive, symbolic, minimal, degree, branch))
    return generator(field, index)


def _require_numbers(irreducible: Polynomial) -> None:
    if irreducible.is_symbolic() or irreducible.denominator:
        unknown = Symbol(unused_letter(("s", "sigma"), irreducible.field.names_in_use))
        raise JobError(
            f"the roots of {plain(polynomial_tree(irreducible, [unknown]))} have no usable formula",
            "give rational values to its parameters in `where`",
        )


def _deflated(polynomial: Polynomial, unknown: Polynomial, root: Scalar) -> Polynomial:
    return polynomial.substitute([unknown + root]).quotient(unknown).substitute([unknown - root])


def _square_and_rest(value: Fraction) -> tuple[Fraction, int]:
    """The a and n of value = a² n. A square of a large prime may stay in n."""
    square, rest = Fraction(1, value.denominator), 1
    whole = fmpz(value.numerator * value.denominator)
    for factor, power in whole.factor_smooth(_SMALL_PRIME_BITS):
        square *= int(factor) ** (power // 2)
        rest *= int(factor) ** (power % 2)
    return square, rest


def _root_tree(radicand: Scalar, exponent: Fraction = HALF) -> Expr:
    return Power(expanded_tree(radicand.field, radicand.numerator), number(exponent))


def _plain_root(radicand: Scalar) -> Scalar:
    if (root := _existing_root(radicand, radicand.field.real_roots())) is not None:
        return root * sign(root)
    return adjoin_square_root(radicand, _root_tree(radicand), positive=True)


def _nested_root(radicand: Scalar) -> Scalar:
    field = radicand.field
    root = _existing_root(radicand, field.real_roots()) or _denested(radicand)
    if root is None and (root := _partner_root(radicand)) is None:
        return adjoin_square_root(radicand, _root_tree(radicand), positive=True)
    root *= sign(root)
    square_roots = [k for k in root.roots() if field.generators[k].degree == 2]
    if any(_square(field, k).roots() for k in square_roots) and not root.denominator:
        field.radicals.append((_root_tree(radicand), root.numerator))
    return root


def _denested(radicand: Scalar) -> Scalar | None:
    """√(a + b√d) = √x + b√d / (2√x), where 2x = a + √(a² - b²d), if that last root is at hand."""
    field, last = radicand.field, radicand.roots()[-1]
    if field.generators[last].degree != 2:
        return None
    free = radicand.parts(last)[0]
    norm_root = _existing_root(radicand * radicand.conjugate(last), [])
    if norm_root is None or free.roots():
        return None
    first = square_root((free + norm_root * typical_sign(norm_root)) / 2)
    return first + (radicand - free) / (first * 2)


def _partner_root(radicand: Scalar) -> Scalar | None:
    """√(a + √d) as √(a² - d) / √(a - √d), so that the product of the two prints as one root."""
    field = radicand.field
    for k in field.real_roots():
        if field.generators[k].degree == 2 and field.generators[k].positive:
            product = radicand * _square(field, k)
            if not product.roots() and not product.is_symbolic():
                return square_root(product) / generator(field, k)
    return None


def _square(field: Field, root: int) -> Scalar:
    return generator(field, root) ** 2


def _existing_root(scalar: Scalar, roots: list[int]) -> Scalar | None:
    """A square root, of either sign, in the field that these roots generate."""
    field = scalar.field
    if not roots:
        below = field.expanded(scalar.denominator, field.context(0))
        try:
            return scalar.with_numerator((moved(below, field.context(0)) * scalar.numerator).sqrt())
        except DomainError:
            return None
    *lower, last = roots
    if field.generators[last].degree != 2:
        return _root_by_factoring(scalar, roots)
    free, coefficient = scalar.parts(last)
    unit = generator(field, last)
    if not coefficient:
        if (root := _existing_root(free, lower)) is not None:
            return root
        root = _existing_root(free / _square(field, last), lower)
        return None if root is None else root * unit
    # If scalar = (x + y r)², its norm is (x² - y²r²)², and x² is half of `free` ± that root.
    if (norm_root := _existing_root(scalar * scalar.conjugate(last), lower)) is None:
        return None
    for candidate in (free + norm_root, free - norm_root):
        if root := _existing_root(candidate / 2, lower):
            return root + coefficient * unit / (root * 2)
    return None


def _root_by_factoring(scalar: Scalar, roots: list[int]) -> Scalar | None:
    *lower, last = roots
    if last not in scalar.roots() and scalar.field.generators[last].degree % 2:
        return _existing_root(scalar, lower)
    (unknown,) = variables(scalar.field, 1)
    factors = irreducible_factors(unknown * unknown - scalar, roots)
    return factors[0].constant() if len(factors) == 2 else None


def _odd_root(scalar: Scalar, prime: int) -> Scalar:
    field = scalar.field
    below = Polynomial(field, 0, field.expanded(scalar.denominator, field.context(0)))
    below *= int(scalar.numerator.factor()[0].q) * sign(below)
    radicand = scalar * below**prime
    (unknown,) = variables(field, 1)
    # x^p - a either has a root in the field or is irreducible.
    for factor in irreducible_factors(unknown**prime - radicand, field.real_roots()):
        if factor.degree(0) == 1:
            return -factor.constant() / below
    tree = Power(scalar_tree(radicand), number(Fraction(1, prime)))
    return _adjoin(unknown**prime - radicand, tree, positive=True) / below
