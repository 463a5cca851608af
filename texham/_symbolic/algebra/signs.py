"""Numerical values and signs of real scalars. Parameters count as positive.

The sign of a number is proved by ball arithmetic. A function of the parameters whose sign does
not show is tried at sample values; if both signs occur, one is assumed, and the field records it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from operator import mul
from random import Random

from flint import acb_poly, arb, ctx, fmpq, fmpq_mpoly

from texham import _limits
from texham._diagnostics import JobError
from texham._formula.plain import plain
from texham._formula.tree import Constant, Expr, Function, Number, Power, Product, Sum, Symbol
from texham._symbolic.algebra.field import Field, Generator
from texham._symbolic.algebra.polynomial import Polynomial, Scalar
from texham._symbolic.algebra.printing import expanded_tree, scalar_tree

_PRECISIONS = (128, 512, 2048, 16384)
_DIGITS = _limits.DIGITS + 20
_SAMPLES = 240
_POLYA_POWER = 6

_FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    "sin": arb.sin,
    "cos": arb.cos,
    "asin": arb.asin,
    "acos": arb.acos,
    "atan": arb.atan,
    "exp": arb.exp,
    "log": arb.log,
}


def sign(scalar: Scalar, preferred: int | None = None) -> int:
    """-1, 0 or 1. If it depends on the parameters, `preferred` is assumed from now on."""
    if (known := evident_sign(scalar)) is not None:
        return known
    if not scalar.is_symbolic():
        return typical_sign(scalar)
    field = scalar.field
    signs = {sample: _sign_at(scalar, sample) for sample in _samples(field)}
    found = [value for value in signs.values() if value]
    if not found:
        raise _undecided(scalar)
    chosen = preferred if preferred in found else found[0]
    # In one parameter, a change of sign beyond the samples shows too.
    if -chosen in found or _has_positive_root(scalar):
        field.ruled_out.update(sample for sample, value in signs.items() if value != chosen)
        if not isinstance(condition := _condition(scalar * chosen), Number):
            field.assumptions.append(condition)
    return chosen


def typical_sign(scalar: Scalar) -> int:
    """The sign at some admissible values of the parameters. Assumes nothing."""
    if not scalar:
        return 0
    if found := _sign_at(scalar, next(_samples(scalar.field))):
        return found
    raise _undecided(scalar)


def is_zero(scalar: Scalar) -> bool:
    """Also true of a zero in disguise, such as log 6 - log 2 - log 3."""
    return not scalar or not _sign_at(scalar, next(_samples(scalar.field)))


def evident_sign(scalar: Scalar) -> int | None:
    """The sign, if the signs of the terms show it."""
    if not scalar:
        return 0
    field = scalar.field
    parts = [scalar.numerator_in(0), *(field.factors[place] for place in scalar.denominator)]
    signs = [_shared_sign(Polynomial(field, 0, part)) for part in parts]
    return reduce(mul, signs) or None


def can_vanish(field: Field, factor: fmpq_mpoly) -> bool:
    """False if a polynomial in the parameters is proved to keep one sign (Pólya, 1928)."""
    scalar = Polynomial(field, 0, factor)
    if not scalar.is_symbolic() or _shared_sign(scalar):
        return False
    gens = field.context(0).gens()
    weight = sum((gens[-1 - k] for k in scalar.generators()), field.context(0).constant(1))
    return not _shared_sign(scalar.with_numerator(scalar.numerator * weight**_POLYA_POWER))


def approximately(scalar: Scalar) -> float:
    """The value at some admissible values of the parameters, to full double precision."""
    for ball in _enclosures(scalar, next(_samples(scalar.field))):
        if ball.rel_accuracy_bits() > 60:
            return float(ball)
    return 0.0


def decimal(scalar: Scalar) -> Fraction:
    """A number, to more digits than anybody may ask to see."""
    accurate = (ball for ball in _enclosures(scalar, 0) if ball.rel_accuracy_bits() > 4 * _DIGITS)
    with ctx.workprec(_PRECISIONS[-1]):
        return Fraction(next(accurate, arb(0)).str(_DIGITS, radius=False))


def enclosure(scalar: Scalar, sample: int = 0) -> arb:
    """The value, at the working precision."""
    field = scalar.field
    below = field.expanded(scalar.denominator, field.context(0))
    values = _values(field, sample)
    return _polynomial_value(scalar.numerator_in(0), values) / _polynomial_value(below, values)


def tree_value(tree: Expr, field: Field) -> float:
    with ctx.workprec(_PRECISIONS[1]):
        return float(_evaluate(tree, field, next(_samples(field))))


def real_root_values(polynomial: Polynomial) -> list[arb]:
    """The real roots, rising, of a squarefree polynomial in one variable with numbers in it."""
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            try:
                return _real_roots(polynomial.numerator, _values(polynomial.field, 0))
            except ValueError:
                continue
    raise JobError("the roots of a polynomial lie too close together to be told apart")


def _shared_sign(scalar: Scalar) -> int:
    if not all(scalar.field.generators[k].positive for k in scalar.generators()):
        return 0
    signs = {1 if value > 0 else -1 for value in scalar.numerator.coeffs()}
    return signs.pop() if len(signs) == 1 else 0


def _has_positive_root(scalar: Scalar) -> bool:
    held = scalar.generators()
    return (
        len(held) == 1 and not scalar.roots() and can_vanish(scalar.field, scalar.numerator_in(0))
    )


def _condition(positive: Scalar) -> Expr:
    """A positive scalar, without the factors that are positive anyway."""
    field = positive.field
    factors = positive.numerator_in(0).factor()[1]
    factors += [(field.factors[place], 1) for place in positive.denominator]
    rest = Polynomial(field, 0, field.context(0).constant(1))
    for factor, power in factors:
        if power % 2 and can_vanish(field, factor):
            rest *= Polynomial(field, 0, factor)
    return expanded_tree(field, (rest * typical_sign(rest)).numerator)


def _undecided(scalar: Scalar) -> JobError:
    return JobError(
        f"cannot tell whether {plain(scalar_tree(scalar))} is zero",
        "write the constants in it in a simpler form",
    )


def _samples(field: Field) -> Iterator[int]:
    return (sample for sample in range(_SAMPLES) if sample not in field.ruled_out)


def _sign_at(scalar: Scalar, sample: int) -> int:
    """0 if the value is not real, or too small to show a sign."""
    for ball in _enclosures(scalar, sample):
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
    return 0


def _enclosures(scalar: Scalar, sample: int) -> Iterator[arb]:
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            ball = enclosure(scalar, sample)
        yield ball


def _values(field: Field, sample: int) -> list[arb]:
    values = field.values.setdefault((sample, ctx.prec), [arb("nan")])
    for each in field.generators[len(values) :]:
        values.append(_generator_value(each, field, sample, values))
    return values


def _generator_value(generator: Generator, field: Field, sample: int, earlier: list[arb]) -> arb:
    if generator.minimal is None or generator.branch is None:
        return _evaluate(generator.tree, field, sample)
    try:
        return _real_roots(generator.minimal, earlier)[generator.branch]
    except (ValueError, IndexError):
        return arb("nan")  # A higher precision will separate the roots.


def _real_roots(polynomial: fmpq_mpoly, values: list[arb]) -> list[arb]:
    """In the first variable of its context."""
    coefficients = [arb(0)] * (int(polynomial.degrees()[0]) + 1)
    for exponents, value in polynomial.terms():
        coefficients[exponents[0]] += _term_value(exponents[1:], value, values)
    roots = acb_poly(coefficients).roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=4 * ctx.prec)
    return sorted((root.real for root in roots if 0 in root.imag), key=arb.mid)


def _polynomial_value(polynomial: fmpq_mpoly, values: list[arb]) -> arb:
    return sum((_term_value(key, value, values) for key, value in polynomial.terms()), arb(0))


def _term_value(exponents: tuple[int, ...], coefficient: fmpq, values: list[arb]) -> arb:
    result = arb(coefficient)
    for value, exponent in zip(values, reversed(exponents), strict=False):
        if exponent:
            result *= value**exponent
    return result


def _evaluate(tree: Expr, field: Field, sample: int) -> arb:
    operands = [_evaluate(child, field, sample) for child in tree.children]
    match tree:
        case Number(value):
            return arb(fmpq(value.numerator, value.denominator))
        case Constant():
            return arb.pi()
        case Sum():
            return sum(operands, arb(0))
        case Product():
            return reduce(mul, operands)
        case Power():
            return operands[0] ** operands[1]
        case Function(name):
            return _FUNCTIONS[name](operands[0])
    assert isinstance(tree, Symbol)
    index = field.find(tree)
    if index is not None and field.generators[index].branch is not None:
        return field.values[sample, ctx.prec][index]
    return _parameter_value(tree.name, sample)


def _parameter_value(name: str, sample: int) -> arb:
    """Small values first, as authors tend to mean them; then ever wider ranges."""
    share = Random(f"{name} {sample}").random()
    return arb(10.0 ** (-1 - share if sample == 0 else (2 * share - 1) * (1 + sample / 60)))
