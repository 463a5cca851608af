"""Which coordinates wrap, and with what period."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from texham._formula.names import ANGLES
from texham._formula.tree import Expr, Function, Symbol
from texham._numeric.arrays import children_first, evaluate
from texham._numeric.derivatives import ZERO, derivative
from texham._numeric.system import System
from texham._results.pictures import Floats

TURN = 2 * math.pi
_GOLDEN = (math.sqrt(5) - 1) / 2
_CIRCULAR = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
_LARGEST_DIVISOR = 12


def angle_periods(system: System, named: Sequence[str] | None) -> dict[str, float]:
    """The period of each angle; `named` overrules which coordinates are angles.

    That is H's least period, but a whole turn for what the author calls an angle: in a potential
    of three lobes, θ = 0 is one ray and not three.
    """
    held = names_in(system.hamiltonian)
    periods = {}
    for name in system.coordinates if named is None else named:
        period = least_period(system, name)
        is_called_angle = named is not None or name.partition("_")[0] in ANGLES
        if period is None:
            fits_a_turn = named is not None or name not in held
        else:
            fits_a_turn = math.isclose(TURN / period, round(TURN / period), rel_tol=1e-12)
        if period := TURN if is_called_angle and fits_a_turn else period:
            periods[name] = period
    return periods


def wrapped_angle(values: Floats, period: float, middle: float = 0.0) -> Floats:
    # Rounding halves to even leaves both ends of the range where they are.
    return values - period * np.round((values - middle) / period)


def inherited_period(
    expr: Expr, periods: Mapping[str, float], parameters: Mapping[str, float]
) -> float | None:
    """Modulo what a formula holds if it is linear in the angles, as `θ_1 - θ_2` is."""
    jumps = []
    for name, period in periods.items():
        if slope := constant_slope(expr, name, parameters):
            jumps.append(abs(slope) * period)
    return _common_measure(jumps) if jumps else None


def constant_slope(expr: Expr, name: str, parameters: Mapping[str, float]) -> float | None:
    """The derivative, if it is the same everywhere."""
    slope = derivative(expr, name)
    if not names_in(slope) <= parameters.keys():
        return None
    value = float(evaluate(slope, parameters))
    return value if math.isfinite(value) else None


def names_in(*exprs: Expr) -> set[str]:
    return {node.name for node in children_first(exprs) if isinstance(node, Symbol)}


def scattered(count: int, dimensions: int) -> Floats:
    """Points of the unit cube, evenly spread and free of symmetry: Roberts's R_d sequence."""
    root = 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (dimensions + 1))
    steps = root ** -np.arange(1.0, dimensions + 1)
    return np.asarray((0.5 + np.arange(1, count + 1)[:, None] * steps) % 1)


def least_period(system: System, name: str) -> float | None:
    frequencies = _frequencies(system.hamiltonian, name, dict(system.parameters))
    lowest = _common_measure(frequencies) if frequencies else None
    if lowest is None:
        return None
    return TURN / (lowest * _repeats(system, name, TURN / lowest))


def _frequencies(hamiltonian: Expr, name: str, parameters: Mapping[str, float]) -> list[float]:
    """Each k of a `cos(k q + ...)` and its kin; none if q also occurs in any other way."""
    found = []
    bare: set[int] = set()
    for node in children_first([hamiltonian]):
        holds_bare = any(id(child) in bare for child in node.children)
        if holds_bare and isinstance(node, Function) and node.name in _CIRCULAR:
            slope = constant_slope(node.arguments[0], name, parameters)
            if slope is None:
                return []
            found += [abs(slope)] if slope else []
        elif holds_bare or node == Symbol(name):
            bare.add(id(node))
    return [] if id(hamiltonian) in bare else found


def _repeats(system: System, name: str, period: float) -> int:
    """How often H repeats within a known period: twice for sin²θ.

    The other variables take many magnitudes, so that no term stays hidden behind a larger one.
    """
    force = derivative(system.hamiltonian, name)
    others = sorted(names_in(force) - {name, *dict(system.parameters)})
    spread = np.repeat([0.3, 3.0, 40.0], 24)[:, None]
    samples = 10.0 ** (spread * (2 * scattered(len(spread), len(others) + 1) - 1.3))
    values = {other: samples[:, [column]] for column, other in enumerate(others)}
    # Far from zero, an angle added to this one would drown it in rounding.
    for other in set(others) & {*system.coordinates, "t"}:
        values[other] = np.where(values[other] > 10, np.log(values[other]), values[other])
    angles = period * (_GOLDEN * np.arange(1, 9)[None, :] % 1)
    shifts = period / np.arange(1, _LARGEST_DIVISOR + 1)[:, None, None]
    shifted = evaluate(force, {**dict(system.parameters), **values, name: angles + shifts})
    shifted = shifted[:, np.isfinite(shifted).all(axis=(0, 2))]
    if force == ZERO or not shifted.any():
        return 1
    tolerance = 1e-10 * np.abs(shifted[0]).max(axis=1, keepdims=True)
    repeating = (np.abs(shifted - shifted[0]) <= tolerance).all(axis=(1, 2))
    return int(np.flatnonzero(repeating)[-1]) + 1


def _common_measure(lengths: Sequence[float]) -> float | None:
    """The greatest length that goes into all of these a whole number of times."""
    shortest = min(lengths)
    ratios = [Fraction(length / shortest).limit_denominator(100) for length in lengths]
    if not np.allclose([shortest * float(ratio) for ratio in ratios], lengths, 1e-12, 0):
        return None
    return shortest / math.lcm(*(ratio.denominator for ratio in ratios))
