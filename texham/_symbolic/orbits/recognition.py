"""Short formulas for numbers that are known to thirty digits."""

from __future__ import annotations

from fractions import Fraction

from flint import arb, fmpz_mat

from texham._symbolic.algebra.field import Field
from texham._symbolic.algebra.polynomial import Scalar, rational
from texham._symbolic.algebra.roots import square_root

DIGITS = 30
_KNOWN_BITS = 112
_SPARE_BITS = 32
"""A formula is believed if it fits this many more bits than it takes to write."""


def recognised(value: arb) -> Scalar | None:
    """Rational, quadratic, or the square root of such a number."""
    for degree in (1, 2):
        if (exact := _algebraic(value, degree)) is not None:
            return exact
        if (square := _algebraic(value * value, degree)) is not None:
            return square_root(square) * (1 if value > 0 else -1)
    return None


def as_decimal(value: arb) -> Scalar:
    return rational(Field(), Fraction(value.mid().str(DIGITS, radius=False)))


def _algebraic(value: arb, degree: int) -> Scalar | None:
    """By lattice reduction."""
    powers = [value**n for n in range(degree + 1)]
    scale = 2**_KNOWN_BITS / max(abs(power).mid() for power in powers)
    rows = [
        [int(j == n) for j in range(degree + 1)] + [(power * scale).mid().floor().unique_fmpz()]
        for n, power in enumerate(powers)
    ]
    *coefficients, residue = map(int, fmpz_mat(rows).lll().tolist()[0])
    height = max(map(abs, [*coefficients, residue]))
    if not coefficients[-1] or not coefficients[0]:
        return None
    if height.bit_length() * (degree + 1) > _KNOWN_BITS - _SPARE_BITS:
        return None
    field = Field()
    if degree == 1:
        return rational(field, Fraction(-coefficients[0], coefficients[1]))
    constant, linear, lead = coefficients
    middle = Fraction(-linear, 2 * lead)
    offset = square_root(rational(field, middle**2 - Fraction(constant, lead)))
    return offset * (1 if value * middle.denominator > middle.numerator else -1) + middle
