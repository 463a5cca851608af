"""Parameters, π, and the values of the elementary functions at a scalar.

A value that is not algebraic becomes a free generator. Arguments are taken apart first, so that
the usual identities (sin² + cos² = 1, exp 2a = (exp a)², cos acos a = a) hold in the field.
"""

from __future__ import annotations

from fractions import Fraction
from math import pi as PI

from flint import fmpz_poly

from texham._formula.tree import Constant, Expr, Function, Power, Symbol, symbols
from texham._symbolic.algebra.field import Field, Generator
from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    Scalar,
    fraction,
    from_coefficients,
    generator,
    imaginary_unit,
    rational,
)
from texham._symbolic.algebra.printing import HALF, scalar_tree
from texham._symbolic.algebra.roots import adjoin_square_root, radical, root_equal_to, square_root
from texham._symbolic.algebra.signs import sign, tree_value

_LARGEST_ROOT = 12
"""Beyond this, 2^(p/q) and cos(πp/q) are taken as free: their fields are too large to work in."""


def parameter(field: Field, name: str) -> Scalar:
    return _free(field, Symbol(name), positive=True)


def pi(field: Field) -> Scalar:
    return _free(field, Constant("pi"), positive=True)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """Of a positive base."""
    field, result = base.field, rational(base.field, 1)
    if base.as_fraction() == 1:
        return result
    for multiple, unit in _summands(exponent):
        if unit.as_fraction() == 1 and multiple.denominator <= _LARGEST_ROOT:
            result *= radical(base, multiple.denominator) ** multiple.numerator
        else:
            tree = Power(scalar_tree(base), scalar_tree(unit * abs(multiple)))
            result *= _free(field, tree, positive=True) ** (1 if multiple > 0 else -1)
    return result


def exp(argument: Scalar) -> Scalar:
    field, result = argument.field, rational(argument.field, 1)
    for multiple, unit in _summands(argument):
        if (inner := _argument_of(unit, "log")) is not None:
            result *= power(inner, rational(field, multiple))
        else:
            count, step = _whole_steps(multiple, unit)
            result *= _function(field, "exp", step, positive=True) ** count
    return result


def log(argument: Scalar) -> Scalar:
    """Of a positive scalar."""
    field = argument.field
    if argument.as_fraction() == 1:
        return rational(field, 0)
    if (inner := _argument_of(argument, "exp")) is not None:
        return inner
    if (value := argument.as_fraction()) is not None and value < 1:
        return -log(argument.inverse())
    return _function(field, "log", argument)


def rotation(angle: Scalar) -> Scalar:
    """cos + i sin."""
    field, result = angle.field, rational(angle.field, 1)
    for multiple, unit in _summands(angle):
        if _tree_of(unit) == Constant("pi") and multiple.denominator <= _LARGEST_ROOT:
            sine = _cosine_of_turn(field, HALF - multiple)
            result *= _cosine_of_turn(field, multiple) + imaginary_unit(field) * sine
        else:
            count, step = _whole_steps(multiple, unit)
            turn = _unit_rotation(step)
            result *= (turn if count > 0 else turn.conjugate()) ** abs(count)
    return result


def inverse_trigonometric(name: str, argument: Scalar) -> Scalar:
    """asin, acos or atan."""
    field = argument.field
    if not argument.is_symbolic():
        value = tree_value(Function(name, (scalar_tree(argument),)), field) / PI
        multiple = Fraction(value).limit_denominator(_LARGEST_ROOT)
        if abs(multiple - value) < 1e-12:
            turn = rotation(pi(field) * multiple)
            cosine, sine = turn.real(), turn.imaginary()
            sides = {"asin": sine - argument, "acos": cosine - argument}
            if not sides.get(name, sine - argument * cosine):
                return pi(field) * multiple
    return _function(field, name, argument)


def _free(field: Field, tree: Expr, positive: bool = False) -> Scalar:
    index = field.find(tree)
    if index is None:
        index = field.adjoin(Generator(tree, positive, symbolic=bool(symbols(tree))))
    return generator(field, index)


def _function(field: Field, name: str, argument: Scalar, positive: bool = False) -> Scalar:
    tree = Function(name, (scalar_tree(argument),))
    field.arguments[tree] = argument.numerator_in(0), argument.denominator
    return _free(field, tree, positive)


def _tree_of(scalar: Scalar) -> Expr | None:
    """The tree of a scalar that is a single generator."""
    held = scalar.generators()
    if len(held) == 1 and not scalar - generator(scalar.field, held[0]):
        return scalar.field.generators[held[0]].tree
    return None


def _argument_of(scalar: Scalar, name: str) -> Scalar | None:
    tree = _tree_of(scalar)
    if isinstance(tree, Function) and tree.name == name:
        return Polynomial(scalar.field, 0, *scalar.field.arguments[tree])
    return None


def _summands(scalar: Scalar) -> list[tuple[Fraction, Scalar]]:
    """The terms of a scalar, each as a rational multiple of something."""
    field, context = scalar.field, scalar.field.context(0)
    return [
        (fraction(value), Polynomial(field, 0, context.from_dict({key: 1}), scalar.denominator))
        for key, value in scalar.numerator_in(0).terms()
    ]


def _whole_steps(multiple: Fraction, unit: Scalar) -> tuple[int, Scalar]:
    """A multiple of `unit` as a few whole steps."""
    if multiple.denominator == 1 and abs(multiple) <= _LARGEST_ROOT:
        return multiple.numerator, unit
    return (1 if multiple > 0 else -1), unit * abs(multiple)


def _cosine_of_turn(field: Field, multiple: Fraction) -> Scalar:
    """cos(π multiple)."""
    doubled = fmpz_poly.cos_minpoly((multiple / 2).denominator)
    terms: dict[Exponents, Scalar] = {
        (k,): rational(field, int(c) * 2**k) for k, c in enumerate(doubled.coeffs())
    }
    tree = Function("cos", (scalar_tree(pi(field) * abs((multiple + 1) % 2 - 1)),))
    return root_equal_to(from_coefficients(field, 1, terms), tree)


def _unit_rotation(angle: Scalar) -> Scalar:
    field, unit = angle.field, imaginary_unit(angle.field)
    if (tangent := _argument_of(angle, "atan")) is not None:
        return (unit * tangent + 1) / square_root(tangent * tangent + 1)
    if (sine := _argument_of(angle, "asin")) is not None:
        return _other_side(sine) + unit * sine
    if (cosine := _argument_of(angle, "acos")) is not None:
        return cosine + unit * _other_side(cosine)
    cosine, tree = _function(field, "cos", angle), Function("sin", (scalar_tree(angle),))
    if (index := field.find(tree)) is not None:
        return cosine + unit * generator(field, index)
    return cosine + unit * adjoin_square_root(-cosine * cosine + 1, tree, positive=False)


def _other_side(side: Scalar) -> Scalar:
    square = -side * side + 1
    sign(square, preferred=1)
    return square_root(square)
