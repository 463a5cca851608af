"""Brackets of real functions in the complex coordinates, in two representations.

A generator W is held as w = -iW, so that no i occurs if H is even in the momenta. Then
{f, W} = Σ scale·(f_u w_v - f_v w_u), and the second half is the conjugate of the first.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import add, mul
from typing import Any, Protocol, TypeVar

from flint import fmpq, fmpq_mpoly

from texham._symbolic.algebra.polynomial import Polynomial, conjugated, permuted, total
from texham._symbolic.resonance import Harmonic, Resonance

F = TypeVar("F", bound="Function")


class Function(Protocol):
    def __add__(self: F, other: F, /) -> F: ...
    def __sub__(self: F, other: F, /) -> F: ...
    def __mul__(self: F, factor: int, /) -> F: ...
    def __truediv__(self: F, divisor: int, /) -> F: ...
    def is_zero(self) -> bool: ...


class Brackets(Protocol[F]):
    zero: F

    def function(self, polynomial: Polynomial) -> F: ...

    def polynomial(self, function: F) -> Polynomial: ...

    def gradient(self, function: F) -> Sequence[F]:
        """What a function brings to a bracket. Empty for zero."""

    def flow(self, generator: F) -> Sequence[F]:
        """What a generator brings to a bracket. Empty for zero."""

    def bracket(self, pairs: Iterable[tuple[Sequence[F], Sequence[F]]]) -> F:
        """The sum of the brackets, each given by a gradient and a flow."""

    def average(self, function: F) -> F:
        """The harmonics that are kept."""

    def solve(self, function: F) -> tuple[F, F]:
        """The average, and the w of zero average with function + {H₀, W} = average."""


def brackets_for(resonance: Resonance, terms: Sequence[Polynomial]) -> Brackets[Any]:
    modes = resonance.modes
    scalars = [*modes.frequencies, *modes.scales, *(x for mode in modes.each for x in mode.form)]
    if all(map(Polynomial.is_algebraic, scalars)) and not any(term.denominator for term in terms):
        return WholeBrackets(resonance)
    return HarmonicBrackets(resonance)


class WholeBrackets:
    """One flint polynomial per function. For numeric frequencies, where nothing else divides."""

    def __init__(self, resonance: Resonance) -> None:
        modes = resonance.modes
        self._resonance = resonance
        self._field = modes.field
        self._freedom = modes.freedom
        self._size = size = modes.space.size
        self._context = modes.field.context(size)
        self._scales = [scale.numerator_in(size) for scale in modes.scales]
        self._swap = [(j + modes.freedom) % size for j in range(size)]
        self.zero = self._context.constant(0)

    def function(self, polynomial: Polynomial) -> fmpq_mpoly:
        assert not polynomial.denominator
        return polynomial.numerator_in(self._size)

    def polynomial(self, function: fmpq_mpoly) -> Polynomial:
        return Polynomial(self._field, self._size, function)

    def gradient(self, function: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
        return [] if function.is_zero() else [function.derivative(j) for j in range(self._freedom)]

    def flow(self, generator: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
        if generator.is_zero():
            return []
        slopes = (generator.derivative(j) for j in range(self._freedom, self._size))
        return [self._field.reduced(each) for each in map(mul, slopes, self._scales)]

    def bracket(
        self, pairs: Iterable[tuple[Sequence[fmpq_mpoly], Sequence[fmpq_mpoly]]]
    ) -> fmpq_mpoly:
        half = self.zero
        for gradient, flow in pairs:
            half = sum(map(mul, gradient, flow), half)
        half = self._field.reduced(half)
        return half + permuted(conjugated(half), self._swap)

    def average(self, function: fmpq_mpoly) -> fmpq_mpoly:
        return self.solve(function)[0]

    def solve(self, function: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        resonance, average, generator = self._resonance, self.zero, self.zero
        for harmonic, part in self.polynomial(function).split(resonance.harmonic).items():
            if resonance.keeps(harmonic):
                average += part.numerator
            else:
                generator += (part * resonance.inverse_divisor(harmonic)).numerator
        return average, generator


class Harmonics:
    """A function as one polynomial per harmonic, each with its own denominator."""

    def __init__(self, parts: dict[Harmonic, Polynomial]) -> None:
        self.parts = {harmonic: part for harmonic, part in parts.items() if part}

    def __add__(self, other: Harmonics) -> Harmonics:
        parts = dict(self.parts)
        for harmonic, part in other.parts.items():
            parts[harmonic] = parts[harmonic] + part if harmonic in parts else part
        return Harmonics(parts)

    def __sub__(self, other: Harmonics) -> Harmonics:
        return self + other * -1

    def __mul__(self, factor: Polynomial | fmpq | int) -> Harmonics:
        return Harmonics({harmonic: part * factor for harmonic, part in self.parts.items()})

    def __truediv__(self, divisor: int) -> Harmonics:
        return self * fmpq(1, divisor)

    def is_zero(self) -> bool:
        return not self.parts

    def derivative(self, variable: int) -> Harmonics:
        """Each part stays under the harmonic that it came from: a bracket adds those."""
        return Harmonics({key: part.derivative(variable) for key, part in self.parts.items()})


class HarmonicBrackets:
    """For symbolic frequencies, where one denominator for all harmonics would be enormous."""

    def __init__(self, resonance: Resonance) -> None:
        self._resonance = resonance
        self._modes = resonance.modes
        self._size = resonance.modes.space.size
        self.zero = Harmonics({})

    def function(self, polynomial: Polynomial) -> Harmonics:
        return Harmonics(polynomial.split(self._resonance.harmonic))

    def polynomial(self, function: Harmonics) -> Polynomial:
        return total(self._modes.field, self._size, function.parts.values())

    def gradient(self, function: Harmonics) -> Sequence[Harmonics]:
        return [function.derivative(j) for j in range(self._modes.freedom) if function.parts]

    def flow(self, generator: Harmonics) -> Sequence[Harmonics]:
        scales = enumerate(self._modes.scales, start=self._modes.freedom)
        return [generator.derivative(j) * scale for j, scale in scales if generator.parts]

    def bracket(
        self, pairs: Iterable[tuple[Sequence[Harmonics], Sequence[Harmonics]]]
    ) -> Harmonics:
        modes = self._modes
        products: dict[Harmonic, list[Polynomial]] = {}
        for gradient, flow in pairs:
            for slope, velocity in zip(gradient, flow, strict=False):
                for j, first in slope.parts.items():
                    for k, second in velocity.parts.items():
                        products.setdefault(tuple(map(add, j, k)), []).append(first * second)
        half = {key: total(modes.field, self._size, parts) for key, parts in products.items()}
        other = {tuple(-n for n in key): modes.conjugate(part) for key, part in half.items()}
        return Harmonics(half) + Harmonics(other)

    def average(self, function: Harmonics) -> Harmonics:
        kept = {}
        for harmonic, part in function.parts.items():
            if self._resonance.keeps(harmonic):
                kept[harmonic] = part
            else:
                self._resonance.note_divisor(harmonic)
        return Harmonics(kept)

    def solve(self, function: Harmonics) -> tuple[Harmonics, Harmonics]:
        average = self.average(function)
        generator = {
            harmonic: part * self._resonance.inverse_divisor(harmonic)
            for harmonic, part in function.parts.items()
            if harmonic not in average.parts
        }
        return average, Harmonics(generator)
