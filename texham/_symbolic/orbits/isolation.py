"""The positive roots of an integer polynomial, by continued fractions (Vincent's theorem).

flint finds all complex roots at once, and takes seconds over roots that agree to a hundred
digits. Symmetric orbits give just such clusters.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpz_poly

_FIRST_BITS = 24


@dataclass(frozen=True)
class Root:
    """The value of above/below at the only positive root of `polynomial`."""

    polynomial: fmpz_poly
    above: fmpz_poly
    below: fmpz_poly

    def changed(self, above: fmpz_poly) -> Root:
        """With a linear polynomial in place of the unknown."""
        return Root(self.polynomial(above), self.above(above), self.below(above))

    def inverted(self) -> Root:
        above, below = (fmpz_poly([each[1], each[0]]) for each in (self.above, self.below))
        return Root(fmpz_poly(self.polynomial.coeffs()[::-1]), above, below)

    def value(self) -> arb:
        """At the working precision."""
        root = _only_root(self.polynomial)
        return arb_poly(self.above)(root) / arb_poly(self.below)(root)


def positive_roots(polynomial: fmpz_poly) -> Iterator[Root]:
    """Each once. Zero must not be a root."""
    simple = polynomial // polynomial.gcd(polynomial.derivative())
    pending = [Root(simple, fmpz_poly([0, 1]), fmpz_poly([1]))]
    shift = fmpz_poly([1, 1])
    while pending:
        part = pending.pop()
        signs = [value > 0 for value in part.polynomial.coeffs() if value]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            yield part
        if changes <= 1:
            continue
        if (bits := _bits_below_roots(part.polynomial)) >= 0:
            pending.append(part.changed(shift * 2**bits))
        elif not part.polynomial(1):
            yield Root(fmpz_poly([-1, 1]), part.above, part.below)
            pending.append(Root(part.polynomial // fmpz_poly([-1, 1]), part.above, part.below))
        else:
            pending += [part.changed(shift), part.inverted().changed(shift)]


def _bits_below_roots(polynomial: fmpz_poly) -> int:
    """An n such that every positive root exceeds 2^n, by Kioustelidis's bound."""
    constant, *others = polynomial.coeffs()
    return min(
        (constant.bit_length() - value.bit_length() - 1) // power - 1
        for power, value in enumerate(others, start=1)
        if value and (value > 0) != (constant > 0)
    )


def _only_root(polynomial: fmpz_poly) -> arb:
    """With one change of sign, log(high terms/low terms) rises at least as fast as log x."""
    coefficients = [int(value) for value in polynomial.coeffs()]
    orientation = 1 if coefficients[-1] > 0 else -1
    high = arb_poly([max(value * orientation, 0) for value in coefficients])
    low = arb_poly([max(-value * orientation, 0) for value in coefficients])
    reach = polynomial.height_bits() + 2
    with ctx.workprec(64):
        logarithm, step = arb(0), arb(reach) / 2
        for _ in range(reach.bit_length() + _FIRST_BITS):
            root = logarithm.exp().mid()
            logarithm += step if high(root) < low(root) else -step
            step /= 2
    difference = high - low
    slope = difference.derivative()
    for _ in range(ctx.prec.bit_length()):
        root = (root - difference(root) / slope(root)).mid()
    error = abs(high(root) / low(root) - 1).upper()
    return root * arb(1, 2 * error)
