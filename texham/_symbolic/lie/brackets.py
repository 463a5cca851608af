"""Brackets of real functions in the complex coordinates, in two representations.

A generator W is held as w = -iW, so that no i occurs if H is even in the momenta. Then
{f, W} = Σ scale·(f_u w_v - f_v w_u), and the second half is the conjugate of the first.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, TypeVar

from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.lie.harmonics import HarmonicBrackets
from texham._symbolic.lie.whole import WholeBrackets
from texham._symbolic.resonance import Resonance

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


def brackets_for(resonance: Resonance, functions: Sequence[Polynomial]) -> Brackets[Any]:
    """The fastest representation that holds these functions and their brackets."""
    scalars = [*resonance.modes.frequencies, *resonance.modes.scales]
    if all(map(Polynomial.is_algebraic, scalars)) and not any(f.denominator for f in functions):
        return WholeBrackets(resonance, not any(f.generators() for f in (*scalars, *functions)))
    return HarmonicBrackets(resonance)
