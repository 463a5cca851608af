"""Nonlinear equations that become linear once their conserved factors are held fixed.

H = J + J²/2 turns the plane at the rate 1 + J, and J does not change.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy

from texham._symbolic.calculus.sampling import vanishes
from texham._symbolic.calculus.system import TIME, System, degree_in

Frozen = dict[sympy.Symbol, sympy.Expr]


def frozen_fields(system: System) -> Iterator[tuple[list[sympy.Expr], Frozen]]:
    """Ways to write Hamilton's equations, with the constants of motion that each one names."""
    field = system.field_of(system.hamiltonian)
    yield field, {}
    if system.hamiltonian.has(TIME):
        return
    if found := _by_quadratic_parts(system):
        yield found
    size = len(system.coordinates)
    for groups in ([range(2 * size)], [(k, k + size) for k in range(size)]):
        if found := _by_common_factors(system, field, groups):
            yield found


def _by_quadratic_parts(system: System) -> tuple[list[sympy.Expr], Frozen] | None:
    """For H as a function of conserved quadratic expressions."""
    names: dict[sympy.Expr, sympy.Symbol] = {}
    outer = _with_parts_named(system.hamiltonian, system.variables, names)
    parts = {name: part for part, name in names.items()}
    field = sympy.zeros(len(system.variables), 1)
    frozen: Frozen = {}
    for name, part in parts.items():
        rate = outer.diff(name).xreplace(parts)
        if not _is_conserved(rate, system):
            return None
        field += _held(rate, system, frozen) * sympy.Matrix(system.field_of(part))
    return list(field), frozen


def _with_parts_named(
    expr: sympy.Expr, variables: Sequence[sympy.Symbol], names: dict[sympy.Expr, sympy.Symbol]
) -> sympy.Expr:
    degree = degree_in(expr, variables)
    if degree == 0:
        return expr
    if degree <= 2:
        return names.setdefault(expr, sympy.Dummy(real=True))
    parts = expr.args
    if expr.is_Add:
        low, high = sympy.sift(parts, lambda part: degree_in(part, variables) <= 2, binary=True)
        parts = [sympy.Add(*low), *high]
    return expr.func(*(_with_parts_named(part, variables, names) for part in parts))


def _by_common_factors(
    system: System, field: list[sympy.Expr], groups: Sequence[Sequence[int]]
) -> tuple[list[sympy.Expr], Frozen] | None:
    """For an H that has been multiplied out, so that its parts no longer show."""
    field = list(field)
    frozen: Frozen = {}
    for group in groups:
        moving = [k for k in group if field[k] != 0]
        if all(degree_in(field[k], system.variables) <= 1 for k in moving):
            continue
        ratios = {k: sympy.cancel(field[k] / field[moving[0]]) for k in moving}
        first = sympy.lcm_list([sympy.denom(ratio) for ratio in ratios.values()])
        rate = sympy.factor(field[moving[0]] / first)
        if not _is_conserved(rate, system):
            return None
        held = _held(rate, system, frozen)
        for k, ratio in ratios.items():
            field[k] = held * sympy.cancel(ratio * first)
    return field, frozen


def _is_conserved(expr: sympy.Expr, system: System) -> bool:
    return vanishes(system.bracket(expr, system.hamiltonian))


def _held(rate: sympy.Expr, system: System, frozen: Frozen) -> sympy.Expr:
    if not rate.has(*system.variables):
        return rate
    name = sympy.Dummy(f"rate{len(frozen)}", real=True)
    frozen[name] = rate
    return name
