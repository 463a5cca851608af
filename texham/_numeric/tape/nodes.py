"""The operations on a tape. A node names its operands by their places, which precede its own."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Input:
    """A variable, the time, or a parameter; only the last is `fixed` along an orbit."""

    label: int
    fixed: bool = False

    @property
    def operands(self) -> tuple[int, ...]:
        return ()


@dataclass(frozen=True)
class Linear:
    """`constant` plus a sum of (place, coefficient) terms, none of them itself linear."""

    terms: tuple[tuple[int, Fraction], ...]
    constant: Fraction

    @property
    def operands(self) -> tuple[int, ...]:
        return tuple(place for place, _ in self.terms)


@dataclass(frozen=True)
class Times:
    left: int
    right: int

    @property
    def operands(self) -> tuple[int, ...]:
        return (self.left, self.right)


@dataclass(frozen=True)
class Quotient:
    """Only factoring makes these, after all differentiation."""

    numerator: int
    denominator: int

    @property
    def operands(self) -> tuple[int, ...]:
        return (self.numerator, self.denominator)


@dataclass(frozen=True)
class Raised:
    """A negative or fractional power. Other powers are products, which are regular at zero."""

    base: int
    exponent: Fraction

    @property
    def operands(self) -> tuple[int, ...]:
        return (self.base,)


@dataclass(frozen=True)
class Call:
    name: str
    operands: tuple[int, ...]


Node = Input | Linear | Times | Quotient | Raised | Call
