"""Brackets for symbolic frequencies, harmonic by harmonic."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import add

from flint import fmpq

from texham._symbolic.algebra.polynomial import Polynomial, total
from texham._symbolic.resonance import Harmonic, Resonance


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
    """One denominator for all harmonics would be enormous, so each keeps its own."""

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
