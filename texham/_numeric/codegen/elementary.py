"""Elementary functions in generated code."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from texham._numeric.codegen.values import Operand, Real, Scalar, where

# Adding this rounds to a whole number, which then stands in the lowest bits.
_SHIFT = 1.5 * 2**52

# π/2 in pieces of 33, 33 and 53 bits, so that multiples of the first two are exact.
_QUARTER_TURN = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21)
_SINE = [(-1) ** k / math.factorial(2 * k + 1) for k in range(1, 9)]
_COSINE = [(-1) ** k / math.factorial(2 * k) for k in range(9)]


def polynomial(x: Real, coefficients: Sequence[Operand]) -> Real:
    """Horner's rule; the constant term comes first."""
    value = x.code.real(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        value = value.rounded() * x + coefficient
    return value


def nearest_whole(x: Real) -> Real:
    return (x + _SHIFT) - _SHIFT


def sign(x: Real) -> Real:
    return where(x > 0, 1, where(x < 0, -1, x))


def sine_and_cosine(angle: Real, remainder: Operand = 0) -> tuple[Real, Real]:
    """Of `angle` plus a small `remainder`. Reduction after Cody and Waite (1980)."""
    shifted = angle * (2 / math.pi) + _SHIFT
    quarters = shifted - _SHIFT
    x = angle.rounded()
    for piece in _QUARTER_TURN:
        x = x - quarters * piece
    x = x + remainder
    square = (x * x).rounded()
    sine = x + x * square * polynomial(square, _SINE)
    cosine = polynomial(square, _COSINE)
    odd = (shifted.bits() & 1).nonzero()
    flip = where((shifted.bits() & 2).nonzero(), -1, 1)
    return flip * where(odd, cosine, sine), flip * where(odd, -sine, cosine)


def power(base: Real, exponent: Fraction) -> Real:
    if exponent.denominator > 2 or abs(exponent) > 16:
        return from_c_library("pow", base, base.code.real(float(exponent)))
    factors = [base] * int(abs(exponent))
    if exponent.denominator == 2:
        factors.append(base.intrinsic("sqrt"))
    value = math.prod(factors[1:], start=factors[0])
    return value if exponent > 0 else 1 / value


def from_c_library(name: str, *arguments: Real) -> Real:
    """Apply one of C's mathematical functions, lane by lane."""
    code = arguments[0].code
    cells = [code.allocate(argument) for argument in arguments]
    for cell, argument in zip(cells, arguments, strict=True):
        cell[0] = argument
    with code.count(0, code.width - 1) as lane:
        value = code.call(Scalar, name, *(cell.past(lane).read() for cell in cells))
        cells[0].past(lane).write(value)
    return cells[0][0]


def rough_log2(x: Real) -> Real:
    """At most 0.09 too low, for x > 0. Zero gives -1023, and infinity 1024."""
    exponent_and_mantissa = ((x.bits() >> 32) | 0x4330000000000000).real() - 2.0**52
    return exponent_and_mantissa * 2.0**-20 - 1023


def rough_exp2(y: Real) -> Real:
    """The inverse of `rough_log2`: at most 6% too high, for |y| < 1000."""
    return ((y * 2.0**20 + (1023 * 2.0**20 + _SHIFT)).bits() << 32).real()


def power_of_two_below(x: Real) -> Real:
    return (x.bits() & 0x7FF0000000000000).real()


def exact_sum(a: Real, b: Real) -> tuple[Real, Real]:
    """The rounded sum, and what rounding lost. Knuth's two-sum."""
    a, b = a.rounded(), b.rounded()
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)
