"""Which critical points of a truncated series survive whatever its next term may be.

The series is summed at a tiny amplitude, with an arbitrary term in place of the next; and again
with another. A point is decided if both sums have it, with the same Hessian. This treats isolated
points, circles that a later term splits, and points that branch off a corner all alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from random import Random

from flint import arb, fmpq, fmpq_mpoly

from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.orbits.critical import Point, critical_points
from texham._symbolic.orbits.surface import CONTEXT, Surface, harmonic, x

BITS = 128
"""Each order is smaller than the one before by this many bits."""

_AGREEMENT = 2.0**-16


@dataclass(frozen=True)
class Verdict:
    points: list[Point]
    is_complete: bool


def decide(surface: Surface, series: Sequence[Polynomial]) -> Verdict:
    """`series` has consecutive orders, the first of which is not constant on the surface."""
    bits = BITS * (len(series) + 1)
    known = _summed([surface.function(term, bits) for term in series])
    unknown = _arbitrary(known) / 2 ** (BITS * len(series))
    first, second = (critical_points(surface, known + unknown * k, bits) for k in (1, -3))
    points = [point for point in first if any(_agree(point, other) for other in second)]
    return Verdict(points, len(points) == len(first) == len(second))


def _summed(terms: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """At an amplitude that suits the units, and scaled to the size 1."""
    sizes = {order: _magnitude(term) for order, term in enumerate(terms) if not term.is_zero()}
    growth = max((ceil((size - sizes[0]) / n) for n, size in sizes.items() if n), default=0)
    scaled = (terms[n] * fmpq(2) ** (-sizes[0] - n * (BITS + growth)) for n in sizes)
    return sum(scaled, CONTEXT.constant(0))


def _magnitude(function: fmpq_mpoly) -> int:
    return max(value.p.bit_length() - value.q.bit_length() for value in function.coeffs())


def _arbitrary(known: fmpq_mpoly) -> fmpq_mpoly:
    """It has every harmonic of the known terms, so that the sum has no symmetry left."""
    random = Random(0)
    last = max(1, *(int(j + k) for _, j, k in known.monoms()))
    parts = [x, *(part for turns in range(1, last + 1) for part in harmonic(turns))]
    return sum((part * fmpq(random.randrange(2**9, 2**10), 2**10) for part in parts), x * 0)


def _agree(first: Point, second: Point) -> bool:
    gaps = (a - b for a, b in zip(first.place, second.place, strict=True))
    size = sum((abs(coordinate) for coordinate in first.place), arb(1))
    return (
        first.is_corner == second.is_corner
        and all(abs(gap) < size * _AGREEMENT for gap in gaps)
        and abs(first.curvature / second.curvature - 1) < _AGREEMENT
    )
