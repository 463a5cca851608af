"""The elementary functions: their values and their derivatives.

The derivatives serve twice, for Hamilton's equations and for the Taylor recurrences.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from texham._numeric.tape.forms import Form
from texham._numeric.tape.nodes import Call


@dataclass(frozen=True)
class Elementary:
    value: Callable[..., float]
    slopes: Callable[..., tuple[Form, ...]]
    """From the value u and the arguments, the derivative by each argument."""
    smooth: bool = True
    flattens: bool = False
    """Whether it is constant to rounding far from zero, where no series foresees its rise."""


ELEMENTARY = {
    "sin": Elementary(math.sin, lambda u, a: (call("cos", a),)),
    "cos": Elementary(math.cos, lambda u, a: (-call("sin", a),)),
    "tan": Elementary(math.tan, lambda u, a: (1 + u**2,)),
    "asin": Elementary(math.asin, lambda u, a: ((1 - a**2) ** -0.5,)),
    "acos": Elementary(math.acos, lambda u, a: (-((1 - a**2) ** -0.5),)),
    "atan": Elementary(math.atan, lambda u, a: ((1 + a**2) ** -1,)),
    "atan2": Elementary(math.atan2, lambda u, y, x: (x / (x**2 + y**2), -y / (x**2 + y**2))),
    "sinh": Elementary(math.sinh, lambda u, a: (call("cosh", a),)),
    "cosh": Elementary(math.cosh, lambda u, a: (call("sinh", a),), flattens=True),
    "tanh": Elementary(math.tanh, lambda u, a: (1 - u**2,), flattens=True),
    "sech": Elementary(lambda a: 1 / math.cosh(a), lambda u, a: (-u * call("tanh", a),)),
    "asinh": Elementary(math.asinh, lambda u, a: ((a**2 + 1) ** -0.5,)),
    "acosh": Elementary(math.acosh, lambda u, a: ((a**2 - 1) ** -0.5,)),
    "atanh": Elementary(math.atanh, lambda u, a: ((1 - a**2) ** -1,)),
    "exp": Elementary(math.exp, lambda u, a: (u,), flattens=True),
    "log": Elementary(math.log, lambda u, a: (a**-1,)),
    "Abs": Elementary(abs, lambda u, a: (call("sign", a),), smooth=False),
    "sign": Elementary(lambda a: (a > 0) - (a < 0), lambda u, a: (u * 0,), smooth=False),
}

_QUOTIENTS: dict[str, Callable[[Form], Form]] = {
    "cot": lambda a: call("cos", a) / call("sin", a),
    "sec": lambda a: call("cos", a) ** -1,
    "csc": lambda a: call("sin", a) ** -1,
    "coth": lambda a: call("tanh", a) ** -1,
    "csch": lambda a: call("sech", a) / call("tanh", a),
}


def call(name: str, *arguments: Form) -> Form:
    if name in _QUOTIENTS:
        return _QUOTIENTS[name](*arguments)
    tape = arguments[0].tape
    if not any(argument.terms for argument in arguments):
        return tape.number(ELEMENTARY[name].value(*(argument.constant for argument in arguments)))
    return tape.form(tape.record(Call(name, tuple(argument.place() for argument in arguments))))
