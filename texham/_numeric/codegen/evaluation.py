"""The values of a tape's nodes, in generated code."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from texham._numeric.codegen import elementary
from texham._numeric.codegen.builder import Function
from texham._numeric.codegen.values import Operand, Real
from texham._numeric.tape.forms import Tape
from texham._numeric.tape.nodes import Call, Linear, Quotient, Raised, Times


def combination(code: Function, terms: Iterable[tuple[float, Real]], constant: float = 0) -> Real:
    """Terms that need no multiplication come first, so that each of the others is one operation."""
    ordered = sorted(terms, key=lambda term: abs(term[0]) != 1)
    return code.real(sum((weight * value.rounded() for weight, value in ordered), start=constant))


class Evaluation:
    """Computes nodes from those that are `known`.

    An input may have a `remainder`, the part of it that its float cannot hold. That keeps the
    sine of a large angle, and the distance to a nearby centre of force, fully accurate.
    """

    def __init__(
        self,
        code: Function,
        tape: Tape,
        known: Mapping[int, Real],
        remainders: Mapping[int, Real] | None = None,
    ) -> None:
        self._code = code
        self._tape = tape
        self._values = dict(known)
        self._remainders = remainders or {}
        self._reciprocals: dict[int, Real] = {}
        self._circular: dict[int, tuple[Real, Real]] = {}

    def of(self, wanted: int) -> Real:
        for place in self._tape.needed_by([wanted], known=self._values):
            self._values[place] = self._compute(place).rounded()
        return self._values[wanted]

    def _compute(self, place: int) -> Real:
        values = self._values
        match self._tape.nodes[place]:
            case Linear(terms, constant):
                main = [(float(weight), values[term]) for term, weight in terms]
                small = [(float(w), self._remainders[t]) for t, w in terms if t in self._remainders]
                value = combination(self._code, main, float(constant))
                return value.rounded() + combination(self._code, small) if small else value
            case Times(left, right):
                return values[left] * values[right]
            case Quotient(numerator, denominator):
                return values[numerator] * self._reciprocal(denominator)
            case Raised(base, -1):
                return self._reciprocal(base)
            case Raised(base, exponent):
                return elementary.power(values[base], exponent)
            case Call("sin" | "cos" as name, (angle,)):
                if angle not in self._circular:
                    self._circular[angle] = elementary.sine_and_cosine(*self._in_two_parts(angle))
                return self._circular[angle][name == "cos"]
            case Call("Abs", (argument,)):
                return abs(values[argument])
            case Call("sign", (argument,)):
                return elementary.sign(values[argument])
            case Call("sech", (argument,)):
                return 1 / elementary.from_c_library("cosh", values[argument])
            case Call(name, arguments):
                return elementary.from_c_library(name, *(values[at] for at in arguments))
        raise AssertionError("every input must be known")

    def _reciprocal(self, place: int) -> Real:
        if place not in self._reciprocals:
            self._reciprocals[place] = 1 / self._values[place]
        return self._reciprocals[place]

    def _in_two_parts(self, place: int) -> tuple[Real, Operand]:
        """A value and its remainder, as far as it is linear in the inputs."""
        node, fixed = self._tape.nodes[place], self._tape.fixed
        if not self._remainders or fixed[place]:
            return self._values[place], 0
        if isinstance(node, Times) and (fixed[node.left] or fixed[node.right]):
            factor, moving = sorted(node.operands, key=lambda operand: not fixed[operand])
            return self._scaled(moving, self._values[factor])
        if isinstance(node, Linear):
            parts = [self._scaled(term, float(weight)) for term, weight in node.terms]
            if node.constant:
                parts.append((self._code.real(float(node.constant)), 0))
            total, remainder = parts[0]
            for value, small in parts[1:]:
                total, lost = elementary.exact_sum(total, value)
                remainder = lost + small + remainder
            return total, remainder
        return self._values[place], self._remainders.get(place, 0)

    def _scaled(self, place: int, factor: Operand) -> tuple[Real, Operand]:
        value, remainder = self._in_two_parts(place)
        product = (value * factor).rounded()
        if isinstance(factor, float) and abs(factor) == 1:
            return product, remainder * factor
        return product, (value * factor - product) + remainder * factor
