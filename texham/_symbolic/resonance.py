"""Which harmonics a normal form keeps, and what the others are divided by.

The harmonic of the monomial u^a v^b is the vector k = a - b. Along the flow of H₀ the monomial
turns at the rate k·ω.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import gcd
from operator import mul, sub

from flint import fmpq_mat, fmpz_mat

from texham._diagnostics import JobError
from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    Scalar,
    common_denominator,
    total,
)
from texham._symbolic.algebra.signs import is_zero
from texham._symbolic.modes import Modes
from texham._symbolic.space import listed

Harmonic = tuple[int, ...]


class Resonance:
    """A harmonic is kept if it is orthogonal to each of `weights`.

    The weights span the torus whose action the normal form is invariant under. There is one row if
    the flow of H₀ is periodic, and there are as many as modes if nothing is resonant.
    """

    def __init__(self, modes: Modes, ratio: Sequence[int] | None) -> None:
        self.modes = modes
        exact = _rational_parts(modes.frequencies)
        self.weights = [_signed(ratio, modes)] if ratio else exact
        self.rates = _packed(list(dict.fromkeys(exact + self.weights)))
        """Harmonics with the same k·rates have the same k·ω, and are all kept or all removed."""
        self.divisors: dict[Harmonic, Scalar] = {}
        """The k·ω that were divided by."""
        self._inverses: dict[Harmonic, Scalar] = {}

    def harmonic(self, exponents: Exponents) -> Harmonic:
        freedom = self.modes.freedom
        return tuple(map(sub, exponents[:freedom], exponents[freedom : 2 * freedom]))

    def keeps(self, harmonic: Harmonic) -> bool:
        return not any(sum(map(mul, row, harmonic)) for row in self.weights)

    def is_invariant(self, complex_: Polynomial) -> bool:
        return all(self.keeps(self.harmonic(exponents)) for exponents in complex_.coefficients())

    def note_divisor(self, harmonic: Harmonic) -> Scalar:
        """The k·ω of a harmonic that is removed."""
        if harmonic not in self.divisors:
            modes = self.modes
            divisor = total(modes.field, 0, map(mul, modes.frequencies, harmonic))
            if is_zero(divisor):
                raise JobError(
                    f"the frequencies {listed(modes.frequencies)} are in another resonance:"
                    f" the harmonic {harmonic} does not turn, and cannot be removed",
                    "give `resonance` the ratio of the frequencies, or leave it out",
                    "resonance",
                )
            self.divisors[harmonic] = divisor
        return self.divisors[harmonic]

    def inverse_divisor(self, harmonic: Harmonic) -> Scalar:
        multiple = gcd(*harmonic) * (1 if next(filter(None, harmonic)) > 0 else -1)
        least = tuple(entry // multiple for entry in harmonic)
        if least not in self._inverses:
            self._inverses[least] = self.note_divisor(least).inverse()
        return self._inverses[least] / multiple

    @cached_property
    def ratio(self) -> Harmonic | None:
        """The signed whole numbers in the ratio of the frequencies, if there are such."""
        if len(self.weights) > 1:
            return None
        (row,) = self.weights
        return row if row[0] * self.modes.each[0].sign > 0 else tuple(-entry for entry in row)

    def conserved(self, weights: Harmonic) -> Polynomial:
        """The combination of the actions with these weights."""
        modes = self.modes
        terms = (modes.action(j) * weight for j, weight in enumerate(weights))
        return total(modes.field, modes.space.size, terms)

    def periodic_part(self) -> Polynomial:
        """H₀ without its detuning: the first frequency is kept, and the others follow `ratio`."""
        assert self.ratio is not None
        return self.conserved(self.ratio) * self.modes.frequencies[0] / self.ratio[0]


def _signed(ratio: Sequence[int], modes: Modes) -> Harmonic:
    """`1:2` speaks of the sizes of the frequencies. Signs, if given, must be theirs."""
    signs = [mode.sign for mode in modes.each]
    agreement = {entry * sign > 0 for entry, sign in zip(ratio, signs, strict=True)}
    if min(ratio) < 0 and len(agreement) > 1:
        raise JobError(
            f"the signs in `resonance` do not fit the frequencies {listed(modes.frequencies)}",
            f"write `resonance={':'.join(str(abs(entry)) for entry in ratio)}`",
            "resonance",
        )
    return _coprime([abs(entry) * sign for entry, sign in zip(ratio, signs, strict=True)])


def _rational_parts(frequencies: Sequence[Scalar]) -> list[Harmonic]:
    """A basis of the least rational subspace that holds the frequency vector."""
    field = frequencies[0].field
    below = common_denominator(frequency.denominator for frequency in frequencies).elements()
    common = Polynomial(field, 0, field.expanded(below, field.context(0)))
    columns = [(frequency * common).numerator.to_dict() for frequency in frequencies]
    units = {unit: None for column in columns for unit in column}
    echelon, rank = fmpq_mat([[column.get(unit, 0) for column in columns] for unit in units]).rref()
    whole: fmpz_mat = echelon.numer_denom()[0]
    return [_coprime([int(entry) for entry in row]) for row in whole.tolist()[:rank]]


def _packed(rows: Sequence[Harmonic]) -> Harmonic:
    """The rows as the digits of one, in a base that no harmonic can reach."""
    base = 2**40 * max(abs(n) for row in rows for n in row)
    return tuple(
        sum(entry * base**place for place, entry in enumerate(column))
        for column in zip(*rows, strict=True)
    )


def _coprime(entries: Sequence[int]) -> Harmonic:
    return tuple(entry // gcd(*entries) for entry in entries)
