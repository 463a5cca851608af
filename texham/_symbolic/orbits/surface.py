"""The reduced space of two resonant oscillators at one energy: the surface X² + Y² = P(x).

With r the ratio of the frequencies, each mode's share of the energy |H₀| = 1 is linear in x.
X + iY is the resonant monomial, and P = share₁^|r₂| share₂^|r₁|.
"""

from __future__ import annotations

from functools import cache

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.algebra.signs import enclosure
from texham._symbolic.resonance import Resonance

CONTEXT = fmpq_mpoly_ctx.get(("x", "X", "Y"), "lex")
x, X, Y = CONTEXT.gens()


class Surface:
    def __init__(self, resonance: Resonance, energy_sign: int) -> None:
        assert resonance.ratio is not None
        self._resonance = resonance
        self._ratio = first, second = resonance.ratio
        self.is_compact = first * second > 0
        if self.is_compact:
            self._shares = [x, 1 - x]
        else:
            self._shares = [x + 1, x] if first * energy_sign > 0 else [x, x + 1]
        exponents = abs(second), abs(first)
        self.profile = self._shares[0] ** exponents[0] * self._shares[1] ** exponents[1]
        ends = (0, 1) if self.is_compact else (0,)
        self.corners = [end for end in ends if not self.profile.derivative(0)(end, 0, 0)]
        """The x of the singular points."""

    def function(self, invariant: Polynomial, bits: int) -> fmpq_mpoly:
        """With each coefficient rounded to so many bits."""
        modes, result = self._resonance.modes, CONTEXT.constant(0)
        with ctx.workprec(2 * bits + 512):
            unit_frequency = enclosure(modes.frequencies[0]) / self._ratio[0]
            amplitudes = [
                (enclosure(scale) / (unit_frequency * abs(entry))).sqrt()
                for scale, entry in zip(modes.scales, self._ratio, strict=True)
            ]
            for (a1, a2, b1, b2), value in invariant.coefficients().items():
                turns = (a1 - b1) // self._ratio[1]
                size = amplitudes[0] ** (a1 + b1) * amplitudes[1] ** (a2 + b2)
                factor = acb(enclosure(value.real()), enclosure(value.imaginary())) * size
                cosine, sine = harmonic(turns)
                shares = self._shares[0] ** min(a1, b1) * self._shares[1] ** min(a2, b2)
                real, imaginary = rounded(factor.real, bits), rounded(factor.imag, bits)
                result += shares * (cosine * real - sine * imaginary)
        return result

    def around(self, function: fmpq_mpoly) -> fmpq_mpoly:
        """The derivative by the angle of X + iY."""
        return X * function.derivative(2) - Y * function.derivative(1)

    def along(self, function: fmpq_mpoly) -> fmpq_mpoly:
        """2P times the derivative by x, at a fixed angle."""
        radial = X * function.derivative(1) + Y * function.derivative(2)
        return 2 * self.profile * function.derivative(0) + self.profile.derivative(0) * radial


@cache
def harmonic(turns: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The real and imaginary part of (X + iY)^turns, or of its conjugate if `turns` is negative."""
    if turns < 0:
        cosine, sine = harmonic(-turns)
        return cosine, -sine
    if not turns:
        return CONTEXT.constant(1), CONTEXT.constant(0)
    cosine, sine = harmonic(turns - 1)
    return cosine * X - sine * Y, cosine * Y + sine * X


def rounded(ball: arb, bits: int) -> fmpq:
    with ctx.workprec(bits):
        mantissa, exponent = (+ball).mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def value_at(function: fmpq_mpoly, point: tuple[arb, arb, arb]) -> arb:
    result = arb(0)
    for exponents, coefficient in function.terms():
        term = arb(coefficient)
        for coordinate, exponent in zip(point, exponents, strict=True):
            for _ in range(exponent):
                term *= coordinate  # A power of a ball around 0 would be indeterminate.
        result += term
    return result
