"""Hamilton's equations solved in closed form, one block of coupled variables after another."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy.utilities.iterables import strongly_connected_components

from texham._symbolic.calculus.expansion import expanded, without_trigonometric_products
from texham._symbolic.calculus.freezing import frozen_fields
from texham._symbolic.calculus.integrals import antiderivative
from texham._symbolic.calculus.linear import exponential
from texham._symbolic.calculus.sampling import vanishes
from texham._symbolic.calculus.system import TIME, NoClosedFormError, System, degree_in

Flow = dict[sympy.Symbol, sympy.Expr]
"""Each variable at `TIME`, in terms of the values at time 0, which keep their names."""

_EARLIER = sympy.Dummy("s", real=True)


def flow_of(system: System) -> Flow:
    for field, frozen in frozen_fields(system):
        if flow := _solved(dict(zip(system.variables, field, strict=True)), system):
            flow = {x: flow[x].xreplace(frozen) for x in system.variables}
            if _solves(flow, system):
                return flow
    raise NoClosedFormError(
        "texham finds no closed form for the flow of H",
        r"if H holds a perturbation, set its parameter to 0 in `where`; \hamorbit integrates any H",
        "H",
    )


def _solves(flow: Flow, system: System) -> bool:
    field = system.field_of(system.hamiltonian)
    return all(
        vanishes(flow[x].diff(TIME) - rate.xreplace(flow)) and vanishes(flow[x].subs(TIME, 0) - x)
        for x, rate in zip(system.variables, field, strict=True)
    )


def _solved(field: dict[sympy.Symbol, sympy.Expr], system: System) -> Flow | None:
    needs = [(x, y) for x in field for y in field if field[x].has(y)]
    flow: Flow = {}
    for block in strongly_connected_components((list(field), needs)):
        # The flow so far holds starting values, which must not be taken for the unknowns.
        unknowns = [sympy.Dummy(x.name, real=True) for x in block]
        known = flow | dict(zip(block, unknowns, strict=True))
        rates = sympy.Matrix([field[x].xreplace(known) for x in block])
        if all(degree_in(rate, unknowns) <= 1 for rate in rates):
            solution = _linear(rates, unknowns, block, system)
        else:
            solution = _separable(rates[0], unknowns[0], block[0]) if len(block) == 1 else None
        if solution is None:
            return None
        flow.update(zip(block, solution, strict=True))
    return flow


def _linear(
    rates: sympy.Matrix,
    unknowns: Sequence[sympy.Symbol],
    start: Sequence[sympy.Symbol],
    system: System,
) -> list[sympy.Expr] | None:
    """By variation of constants."""
    matrix = rates.jacobian(unknowns)
    force = rates.xreplace(dict.fromkeys(unknowns, sympy.S.Zero)).subs(TIME, _EARLIER)
    if matrix.shape == (1, 1):
        growth = _since_start(matrix[0].subs(TIME, _EARLIER), system)
        forward = sympy.Matrix([sympy.exp(growth)])
        kernel = sympy.Matrix([sympy.exp(growth - growth.subs(TIME, _EARLIER))])
    elif matrix.has(TIME):
        return None
    else:
        forward = exponential(matrix, system)
        kernel = forward.subs(TIME, TIME - _EARLIER)
    driven = (kernel * force).applyfunc(lambda entry: _since_start(entry, system))
    return list(forward * sympy.Matrix(start) + driven)


def _separable(
    rate: sympy.Expr, unknown: sympy.Symbol, start: sympy.Symbol
) -> list[sympy.Expr] | None:
    if rate.has(TIME):
        return None
    elapsed = sympy.integrate(1 / rate, unknown, conds="none")
    if elapsed.has(sympy.Integral):
        return None
    try:
        roots = sympy.solve(elapsed - elapsed.subs(unknown, start) - TIME, unknown)
    except NotImplementedError:
        return None
    return next(([root] for root in roots if vanishes(root.subs(TIME, 0) - start)), None)


def _since_start(integrand: sympy.Expr, system: System) -> sympy.Expr:
    """The integral over the earlier times, from 0 to `TIME`."""
    primitive = _primitive(integrand, system)
    ends = primitive.subs(_EARLIER, TIME) - primitive.subs(_EARLIER, 0)
    return ends.replace(
        lambda node: isinstance(node, sympy.sin | sympy.cos | sympy.exp),
        lambda node: node.func(expanded(node.args[0])),
    )


def _primitive(integrand: sympy.Expr, system: System) -> sympy.Expr:
    if integrand.has(sympy.sinh, sympy.cosh):
        integrand = integrand.rewrite([sympy.sinh, sympy.cosh], sympy.exp)
    total, hard = sympy.S.Zero, sympy.S.Zero
    for term in sympy.Add.make_args(without_trigonometric_products(integrand)):
        if (found := _by_parts(term, system)) is None:
            hard += term
        else:
            total += found
    return total if hard == 0 else total + antiderivative(sympy.factor(hard), _EARLIER, system)


def _by_parts(term: sympy.Expr, system: System) -> sympy.Expr | None:
    """For a power of time, times an exponential, times a sine or a cosine."""
    s = _EARLIER
    power, wave, growth = 0, sympy.S.One, sympy.S.Zero
    for factor in (factor for factor in sympy.Mul.make_args(term) if factor.has(s)):
        base, exponent = factor.as_base_exp()
        if base == s and exponent.is_Integer and exponent > 0:
            power = int(exponent)
        elif base == sympy.E and degree_in(exponent, [s]) == 1:
            growth += exponent.diff(s)
        elif isinstance(factor, sympy.sin | sympy.cos) and degree_in(factor.args[0], [s]) == 1:
            wave = factor
        else:
            return None
    turning = wave.args[0].diff(s) if wave.args else 0
    size = sympy.factor(growth**2 + turning**2)
    if vanishes(size):
        return term * s / (power + 1)
    once = term / (wave * s**power) * (growth * wave - wave.diff(s)) / size
    return s**power * once - (power and power * _primitive(s ** (power - 1) * once, system))
