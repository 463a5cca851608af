"""Formulas evaluated over NumPy arrays. Outside its domain a formula is quietly NaN."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from texham._diagnostics import JobError
from texham._formula.tree import Constant, Expr, Function, Number, Power, Product, Sum, Symbol
from texham._results.pictures import Floats

Values = Mapping[str, "Floats | float"]
_Operation = Callable[..., Any]

# Long arrays go through in blocks, so that intermediate results stay in the cache.
_BLOCK = 8192

_FUNCTIONS: dict[str, _Operation] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "cot": lambda x: 1 / np.tan(x),
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "coth": lambda x: 1 / np.tanh(x),
    "sech": lambda x: 1 / np.cosh(x),
    "csch": lambda x: 1 / np.sinh(x),
    "asinh": np.arcsinh,
    "acosh": np.arccosh,
    "atanh": np.arctanh,
    "exp": np.exp,
    "log": np.log,
    "Abs": np.abs,
    "sign": np.sign,
}


class Formulas:
    """Expressions prepared for many evaluations. A subtree that recurs is computed once."""

    def __init__(self, exprs: Sequence[Expr]) -> None:
        self._steps: list[tuple[str | _Operation, tuple[int, ...]]] = []
        by_meaning: dict[object, int] = {}
        by_identity: dict[int, int] = {}
        for node in children_first(exprs):
            operands = tuple(by_identity[id(child)] for child in node.children)
            meaning = (node.with_children((Expr(),) * len(operands)), operands)
            if meaning not in by_meaning:
                by_meaning[meaning] = len(self._steps)
                self._steps.append((_operation(node), operands))
            by_identity[id(node)] = by_meaning[meaning]
        self._outputs = [by_identity[id(expr)] for expr in exprs]

    def __call__(self, values: Values) -> Floats:
        """The first index picks the expression; the others are those of the broadcast values."""
        arrays = {name: np.asarray(value, np.float64) for name, value in values.items()}
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        results = np.empty((len(self._outputs), *shape))
        if math.prod(shape) <= _BLOCK:
            self._run(arrays, results)
            return results
        rows = max(1, _BLOCK // math.prod(shape[1:]))
        for first in range(0, shape[0], rows):
            part = slice(first, first + rows)
            block = {
                name: array[part] if array.ndim == len(shape) and len(array) > 1 else array
                for name, array in arrays.items()
            }
            self._run(block, results[:, part])
        return results

    def _run(self, values: Mapping[str, Floats], results: Floats) -> None:
        known: list[Any] = []
        with np.errstate(all="ignore"):
            for operation, operands in self._steps:
                if isinstance(operation, str):
                    known.append(values[operation])
                else:
                    known.append(operation(*[known[index] for index in operands]))
        for row, index in enumerate(self._outputs):
            results[row] = known[index]


def evaluate(expr: Expr, values: Values) -> Floats:
    """One expression, once. The result has the shape of the broadcast values."""
    return np.asarray(Formulas([expr])(values)[0])


def children_first(exprs: Sequence[Expr]) -> Iterator[Expr]:
    """Each node object once, after its children. `walk` would repeat shared subtrees."""
    seen: set[int] = set()
    pending = [(expr, False) for expr in reversed(exprs)]
    while pending:
        node, expanded = pending.pop()
        if expanded:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            pending.append((node, True))
            pending.extend((child, False) for child in reversed(node.children))


def _operation(node: Expr) -> str | _Operation:
    """What computes a node from its children's values, or the name to look up."""
    match node:
        case Symbol(name=name):
            return name
        case Number(value=value):
            return partial(np.float64, _nearest_float(value))
        case Constant(name=name):
            return partial(np.float64, math.pi if name == "pi" else math.inf)
        case Sum():
            return lambda *terms: reduce(operator.add, terms) if terms else np.float64(0)
        case Product():
            return lambda *factors: reduce(operator.mul, factors) if factors else np.float64(1)
        case Power(exponent=Number(value=exponent)) if exponent.denominator <= 2:
            return lambda base, _: _half_integer_power(base, exponent)
        case Power():
            return np.power
        case Function(name=name) if name in _FUNCTIONS:
            return _FUNCTIONS[name]
    raise JobError("this formula holds notation that has no numerical value")


def _nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _half_integer_power(base: Any, exponent: Fraction) -> Any:
    """By repeated squaring, which is many times faster than `pow`."""
    factors = [np.sqrt(base)] if exponent.denominator == 2 else []
    remaining = int(abs(exponent))
    while remaining:
        remaining, odd = divmod(remaining, 2)
        if odd:
            factors.append(base)
        if remaining:
            base = base * base
    power = reduce(operator.mul, factors) if factors else np.float64(1)
    return 1 / power if exponent < 0 else power
