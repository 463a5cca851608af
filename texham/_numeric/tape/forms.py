"""The tape, and the arithmetic that writes on it.

Values are linear forms with exact coefficients, so constants fold without rounding and
sums cost nothing until they meet a product. Equal operations share one place.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass
from fractions import Fraction

from texham._numeric.tape.nodes import Call, Input, Linear, Node, Raised, Times

_ZERO, _ONE = Fraction(0), Fraction(1)

# A coefficient beyond this is a unit of measurement. It stays with its variable, because
# in (x/σ)^12 either power alone may leave the range of a float.
_MODERATE = 2**40
_EXACT_BITS = 10_000


class Tape:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.fixed: list[bool] = []
        """Whether each node is constant along an orbit."""
        self.powers: dict[int, tuple[int, Fraction]] = {}
        """The base and exponent of each node that is a power, however it is computed."""
        self._places: dict[Node, int] = {}

    def record(self, node: Node) -> int:
        place = self._places.setdefault(node, len(self.nodes))
        if place == len(self.nodes):
            self.nodes.append(node)
            if isinstance(node, Input):
                self.fixed.append(node.fixed)
            else:
                self.fixed.append(all(self.fixed[operand] for operand in node.operands))
        return place

    def input(self, fixed: bool = False) -> Form:
        return self.form(self.record(Input(len(self.nodes), fixed)))

    def number(self, value: Fraction | float) -> Form:
        return Form(self, (), Fraction(value))

    def form(self, place: int) -> Form:
        node = self.nodes[place]
        if isinstance(node, Linear):
            return Form(self, node.terms, node.constant)
        return Form(self, ((place, _ONE),), _ZERO)

    def sum(self, forms: Iterable[Form]) -> Form:
        terms: dict[int, Fraction] = {}
        constant = _ZERO
        for form in forms:
            constant += form.constant
            for place, coefficient in form.terms:
                terms[place] = terms.get(place, _ZERO) + coefficient
        return Form(self, tuple(sorted(term for term in terms.items() if term[1])), constant)

    def needed_by(self, places: Iterable[int], known: Container[int] = ()) -> list[int]:
        """These nodes and all that they are computed from, in the order of computing."""
        needed: set[int] = set()
        pending = list(places)
        while pending:
            if (place := pending.pop()) not in needed and place not in known:
                needed.add(place)
                pending.extend(self.nodes[place].operands)
        return sorted(needed)


@dataclass(frozen=True)
class Form:
    """`constant` plus a sum of (place, coefficient) terms.

    Arithmetic on constants raises ArithmeticError or ValueError where it has no real value.
    """

    tape: Tape
    terms: tuple[tuple[int, Fraction], ...]
    constant: Fraction

    def __bool__(self) -> bool:
        return bool(self.terms or self.constant)

    def place(self) -> int:
        """Where the tape holds this value."""
        if len(self.terms) == 1 and self.terms[0][1] == 1 and not self.constant:
            return self.terms[0][0]
        return self.tape.record(Linear(self.terms, self.constant))

    def factored(self) -> tuple[Fraction, int]:
        """A coefficient and a place, chosen so that multiples of one form share the place."""
        leading = self.terms[-1][1] if self.terms else _ONE
        if not 1 / _MODERATE < abs(leading) < _MODERATE:
            leading = _ONE if leading > 0 else -_ONE
        return leading, (self * (1 / leading)).place()

    def __add__(self, other: Form | int) -> Form:
        return self.tape.sum((self, self.tape.number(other) if isinstance(other, int) else other))

    __radd__ = __add__

    def __neg__(self) -> Form:
        return self * -1

    def __sub__(self, other: Form | int) -> Form:
        return self + -other

    def __rsub__(self, other: int) -> Form:
        return -self + other

    def __mul__(self, other: Form | Fraction | int) -> Form:
        if not isinstance(other, Form):
            terms = tuple((place, coefficient * other) for place, coefficient in self.terms)
            return Form(self.tape, terms if other else (), self.constant * other)
        if not other.terms:
            return self * other.constant
        if not self.terms:
            return other * self.constant
        (a, left), (b, right) = self.factored(), other.factored()
        return self.tape.form(_product(self.tape, left, right)) * (a * b)

    def __truediv__(self, other: Form) -> Form:
        return self * other**-1

    def __pow__(self, exponent: Fraction | float) -> Form:
        tape, exponent = self.tape, Fraction(exponent)
        if exponent == 0:
            return tape.number(1)
        if not self.terms:
            return tape.number(_constant_power(self.constant, exponent))
        coefficient, place = self.factored()
        whole = exponent.denominator == 1
        if coefficient < 0 and not whole:
            coefficient, place = _ONE, self.place()
        return _power(tape, place, exponent) * _constant_power(coefficient, exponent)


def _constant_power(base: Fraction, exponent: Fraction) -> Fraction:
    bits = base.numerator.bit_length() + base.denominator.bit_length()
    if exponent.denominator == 1 and bits * abs(exponent) < _EXACT_BITS:
        return base**exponent.numerator
    return Fraction(math.pow(base, exponent))


def _product(tape: Tape, left: int, right: int) -> int:
    (base, m), (other_base, n) = (tape.powers.get(side, (side, _ONE)) for side in (left, right))
    if base == other_base and m > 0 and n > 0 and m.denominator == n.denominator == 1:
        return _natural_power(tape, base, int(m + n))
    return tape.record(Times(min(left, right), max(left, right)))


def _natural_power(tape: Tape, base: int, exponent: int) -> int:
    if exponent == 1:
        return base
    if exponent % 2:
        place = tape.record(Times(base, _natural_power(tape, base, exponent - 1)))
    else:
        root = _natural_power(tape, base, exponent // 2)
        place = tape.record(Times(root, root))
    tape.powers[place] = (base, Fraction(exponent))
    return place


def _power(tape: Tape, base: int, exponent: Fraction) -> Form:
    whole = exponent.denominator == 1
    if base in tape.powers:
        root, inner = tape.powers[base]
        if inner % 2 == 0 and not whole:
            return tape.form(tape.record(Call("Abs", (root,)))) ** (inner * exponent)
        return tape.form(root) ** (inner * exponent)
    node = tape.nodes[base]
    if isinstance(node, Call) and node.name == "Abs" and exponent % 2 == 0:
        return tape.form(node.operands[0]) ** exponent
    if whole and exponent > 0:
        return tape.form(_natural_power(tape, base, int(exponent)))
    if exponent == -2:
        # In a series, a reciprocal and a square cost less than one general power.
        reciprocal = _power(tape, base, -_ONE).place()
        place = tape.record(Times(reciprocal, reciprocal))
    else:
        place = tape.record(Raised(base, exponent))
    tape.powers[place] = (base, exponent)
    return tape.form(place)
