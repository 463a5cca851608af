"""The Fourier coefficients of functions of one harmonic, v = A + αE + β/E with E = exp(iνt).

For real v, α and β are conjugate, and v = A + B cos(νt + φ) with B² = 4αβ. The coefficient of Eⁿ
is αⁿ, or for negative n a power of β, times a function of A and B² alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from texham._symbolic.calculus.expansion import expanded
from texham._symbolic.calculus.sampling import signs, vanishes
from texham._symbolic.calculus.system import square_root

_A, _B = sympy.Dummy("A", positive=True), sympy.Dummy("B", positive=True)
_HALF = sympy.S.Half


class SingularError(Exception):
    """Every orbit meets a point where the function is infinite or not real."""


@dataclass(frozen=True)
class Harmonic:
    frequency: sympy.Expr
    middle: sympy.Expr
    rising: sympy.Expr
    """α"""
    falling: sympy.Expr
    """β"""

    @property
    def squared_amplitude(self) -> sympy.Expr:
        return sympy.factor(expanded(4 * self.rising * self.falling))

    def phase(self, n: int) -> sympy.Expr:
        """Bⁿ exp(inφ), a polynomial."""
        return (2 * (self.rising if n > 0 else self.falling)) ** abs(n)

    def __neg__(self) -> Harmonic:
        return Harmonic(self.frequency, -self.middle, -self.rising, -self.falling)


def of_exponential(v: Harmonic, n: int) -> sympy.Expr | None:
    """Of exp(v), for a real or an imaginary v: the expansion of Jacobi and Anger."""
    squared = v.squared_amplitude
    if squared.has(sympy.I) or len(sign := signs(squared)) != 1:
        return None
    bessel = sympy.besseli if sign == {1} else sympy.besselj
    amplitude = square_root(sign.pop() * squared)
    return sympy.exp(v.middle) * v.phase(n) * bessel(abs(n), amplitude) / amplitude ** abs(n)


def of_power(v: Harmonic, exponent: sympy.Expr, n: int) -> sympy.Expr | None:
    if exponent.is_Integer and signs(v.middle) == {-1}:
        found = of_power(-v, exponent, n)
        return None if found is None else (-1) ** exponent * found
    if signs(v.middle) == {-1}:
        raise SingularError
    if vanishes(_gap(v)) and exponent.is_Rational and exponent > -_HALF:
        return _touching_zero(v, exponent, n)
    _require_regular(v)
    if exponent.is_Integer:
        # Along A the sign of v changes only through orbits that meet the pole.
        sign = 1 if signs(v.middle) == {1} else sympy.sign(v.middle)
        root = sympy.sqrt(_A**2 - _B**2)
        reciprocal = ((root - _A) / _B) ** abs(n) / root
        order = -int(exponent) - 1
        coefficient = (-1) ** order * reciprocal.diff(_A, order) / sympy.factorial(order)
        return sign ** (abs(n) + order + 1) * _placed(coefficient, v, n, sign)
    return _placed(_half_power(exponent, abs(n)), v, n) if (2 * exponent).is_Integer else None


def of_logarithm(v: Harmonic, n: int) -> sympy.Expr:
    if signs(v.middle) == {-1}:
        raise SingularError
    if not vanishes(_gap(v)):
        _require_regular(v)
    root = sympy.sqrt(_A**2 - _B**2)
    if n == 0:
        return _placed(sympy.log((_A + root) / 2), v, n)
    return _placed(-(((root - _A) / _B) ** abs(n)) / abs(n), v, n)


def _gap(v: Harmonic) -> sympy.Expr:
    """The least value times the greatest."""
    return sympy.factor(expanded(v.middle**2 - v.squared_amplitude))


def _require_regular(v: Harmonic) -> None:
    gap = _gap(v)
    if vanishes(gap) or gap.is_nonpositive:
        raise SingularError


def _touching_zero(v: Harmonic, exponent: sympy.Expr, n: int) -> sympy.Expr:
    """Here B = A, and v is 2A times the square of a cosine, as in |q|³."""
    gamma = sympy.gamma
    weight = gamma(2 * exponent + 1) / (gamma(exponent + n + 1) * gamma(exponent - n + 1))
    middle = sympy.factor(v.middle)
    return weight * (middle / 2) ** exponent * v.phase(n) / middle ** abs(n)


def _half_power(exponent: sympy.Expr, n: int) -> sympy.Expr:
    """The mean of (A + B cos s)^exponent cos ns, by complete elliptic integrals."""
    parameter, cosine = 2 * _B / (_A + _B), sympy.Dummy()
    if n:
        # cos ns is a polynomial in A + B cos s.
        polynomial = sympy.Poly(sympy.chebyshevt(n, (cosine - _A) / _B), cosine)
        return sympy.Add(*(c * _half_power(exponent + k, 0) for (k,), c in polynomial.terms()))
    if exponent == _HALF:
        return 2 * sympy.sqrt(_A + _B) * sympy.elliptic_e(parameter) / sympy.pi
    if exponent == -_HALF:
        return 2 * sympy.elliptic_k(parameter) / (sympy.pi * sympy.sqrt(_A + _B))
    # Legendre's recurrence, upwards or downwards.
    gap, k = _A**2 - _B**2, exponent
    if k > 0:
        return (
            (2 * k - 1) * _A * _half_power(k - 1, 0) - (k - 1) * gap * _half_power(k - 2, 0)
        ) / k
    above = (2 * k + 3) * _A * _half_power(k + 1, 0) - (k + 2) * _half_power(k + 2, 0)
    return above / ((k + 1) * gap)


def _placed(coefficient: sympy.Expr, v: Harmonic, n: int, sign: sympy.Expr = 1) -> sympy.Expr:
    """From the coefficient of cos ns, in A and B, to that of Eⁿ for this harmonic."""
    gap, values = _gap(v), {_A: sign * v.middle, _B: sympy.sqrt(v.squared_amplitude)}
    coefficient = (coefficient / _B ** abs(n)).replace(
        lambda node: node.is_Pow and node.base == _A**2 - _B**2, lambda node: gap**node.exp
    )
    return v.phase(n) * coefficient.xreplace(values)
