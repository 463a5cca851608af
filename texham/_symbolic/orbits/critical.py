"""All critical points of a generic function on a `Surface`, by elimination.

The angle is rationalised by τ = tan(angle/2). The resultant in τ of the two derivatives is a
polynomial in x, and at each of its real roots Euclid's algorithm finds the one common τ.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from texham._symbolic.orbits.isolation import positive_roots
from texham._symbolic.orbits.surface import Surface, value_at

Real = TypeVar("Real", arb, fmpq)

_CONTEXT = fmpq_mpoly_ctx.get(("tau", "s", "x"), "lex")
_TAU, _S, _X = _CONTEXT.gens()

FARTHEST = 2**24
"""On an unbounded surface, points beyond this x belong to large amplitudes and are left out."""


@dataclass(frozen=True)
class Point:
    place: tuple[arb, arb, arb]
    curvature: arb
    """Positive at an extremum, negative at a saddle: the determinant of the Hessian."""
    is_corner: bool = False


def critical_points(surface: Surface, function: fmpq_mpoly, bits: int) -> list[Point]:
    """Accurate to at least `bits`. `function` must have only simple critical points."""
    slopes = surface.around(function), surface.along(function)
    first, second = map(_rationalised, slopes)
    roots = list(positive_roots(_resultant(surface, first, second).numer()))
    precision = 8 * bits
    while True:
        with ctx.workprec(precision):
            end = 1 if surface.is_compact else FARTHEST
            inside = [height for root in roots if not (height := root.value()) > end]
            points = [_point(surface, slopes, height, first, second) for height in inside]
            if all(point.curvature.rel_accuracy_bits() > bits for point in points):
                return points + [_corner(surface, function, end) for end in surface.corners]
        precision *= 2


def _rationalised(function: fmpq_mpoly) -> fmpq_mpoly:
    """With X + iY = s (1 + iτ)²/(1 + τ²), and the denominators cleared."""
    last = max(int(j + k) for _, j, k in function.monoms())
    result = _CONTEXT.constant(0)
    for (i, j, k), value in function.terms():
        circle = (1 - _TAU**2) ** j * (2 * _TAU) ** k * (1 + _TAU**2) ** (last - j - k)
        result += value * _X**i * _S ** (j + k) * circle
    return result


def _resultant(surface: Surface, first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_poly:
    """By interpolation, at values of x where s = √P is rational. The roots of P are left out.

    Half a turn changes the sign of s and nothing else, so s occurs only as s² = P.
    """
    degree_of_p = int(surface.profile.degrees()[0])
    doubled = (max(j * degree_of_p + 2 * k for _, j, k in f.monoms()) for f in (first, second))
    degree = int(first.degrees()[0] * sum(doubled)) // 2
    polynomial, vanishing = fmpq_poly(0), fmpq_poly(1)
    for n in range(2, degree + 3):
        height = (fmpq(2 * n, n * n + 1) if surface.is_compact else fmpq(n * n - 1, 2 * n)) ** 2
        radius = surface.profile(height, 0, 0).sqrt()
        rows = (fmpq_poly(_in_tau(each, radius, height)) for each in (first, second))
        excess = fmpq_poly.resultant(*rows) - polynomial(height)
        polynomial += vanishing * (excess / vanishing(height))
        vanishing *= fmpq_poly([-height, 1])
    for end in (0, 1 if surface.is_compact else -1):
        while not polynomial(end):
            polynomial //= fmpq_poly([-end, 1])
    return polynomial


def _point(
    surface: Surface,
    slopes: tuple[fmpq_mpoly, fmpq_mpoly],
    height: arb,
    *equations: fmpq_mpoly,
) -> Point:
    profile = value_at(surface.profile, (height, arb(0), arb(0)))
    radius = profile.sqrt()
    first, second = (arb_poly(_in_tau(equation, radius, height)) for equation in equations)
    while second.degree() > 1:
        first, second = second, _remainder(first, second)
    tau = -second[0] / second[1]
    place = height, radius * (1 - tau * tau) / (1 + tau * tau), radius * 2 * tau / (1 + tau * tau)
    around, along = slopes
    mixed = value_at(surface.around(along), place)
    pure = value_at(surface.around(around), place) * value_at(surface.along(along), place)
    return Point(place, (pure - mixed * mixed) / (profile * profile))


def _in_tau(equation: fmpq_mpoly, radius: Real, height: Real) -> list[Real]:
    coefficients = [radius * 0] * (int(equation.degrees()[0]) + 1)
    for (power, j, k), value in equation.terms():
        coefficients[power] += radius ** int(j) * height ** int(k) * value
    return coefficients


def _remainder(dividend: arb_poly, divisor: arb_poly) -> arb_poly:
    """Unlike flint's, it yields indeterminate balls when the precision runs out."""
    rest, (*lower, lead) = dividend.coeffs(), divisor.coeffs()
    while len(rest) > len(lower):
        quotient = rest.pop() / lead
        for place, coefficient in enumerate(lower, start=len(rest) - len(lower)):
            rest[place] -= quotient * coefficient
    return arb_poly(rest)


def _corner(surface: Surface, function: fmpq_mpoly, height: int) -> Point:
    """An extremum, if the level plane through the corner misses the tangent cone."""
    axial, *radial = (function.derivative(j)(height, 0, 0) for j in range(3))
    opening = surface.profile.derivative(0).derivative(0)(height, 0, 0) / 2
    curvature = axial**2 - opening * sum(slope**2 for slope in radial)
    return Point((arb(height), arb(0), arb(0)), arb(curvature), is_corner=True)
