"""Automatic differentiation. Griewank and Walther, "Evaluating Derivatives" (2008), chapter 3."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from texham._numeric.tape.forms import Form, Tape
from texham._numeric.tape.functions import ELEMENTARY
from texham._numeric.tape.nodes import Call, Linear, Times


def slopes(tape: Tape, place: int) -> list[tuple[int, Form]]:
    """The derivative of one node by each operand that moves."""
    node = tape.nodes[place]
    found: list[tuple[int, Form]] = []
    if place in tape.powers:
        base, exponent = tape.powers[place]
        found = [(base, tape.form(base) ** (exponent - 1) * exponent)]
    elif isinstance(node, Linear):
        found = [(operand, tape.number(coefficient)) for operand, coefficient in node.terms]
    elif isinstance(node, Times):
        found = [(node.left, tape.form(node.right)), (node.right, tape.form(node.left))]
    elif isinstance(node, Call):
        forms = map(tape.form, (place, *node.operands))
        found = list(zip(node.operands, ELEMENTARY[node.name].slopes(*forms), strict=True))
    return [(operand, slope) for operand, slope in found if not tape.fixed[operand]]


def gradient(function: Form, inputs: Sequence[Form]) -> list[Form]:
    """Reverse mode: all the partial derivatives, for a small multiple of the function's cost."""
    tape, top = function.tape, function.place()
    shares: defaultdict[int, list[Form]] = defaultdict(list, {top: [tape.number(1)]})
    for place in reversed(tape.needed_by([top])):
        if adjoint := tape.sum(shares[place]):
            for operand, slope in slopes(tape, place):
                shares[operand].append(adjoint * slope)
    return [tape.sum(shares[variable.place()]) for variable in inputs]


def variations(functions: Sequence[Form], of_inputs: Mapping[Form, Form]) -> list[Form]:
    """Forward mode: how the functions vary when some inputs vary as given."""
    tape = functions[0].tape
    places = [function.place() for function in functions]
    varied = {variable.place(): variation for variable, variation in of_inputs.items()}
    for place in tape.needed_by(places):
        if place not in varied:
            varied[place] = tape.sum(
                slope * varied[operand] for operand, slope in slopes(tape, place)
            )
    return [varied[place] for place in places]
