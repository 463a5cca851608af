"""The equation H = E, solved for one variable."""

from __future__ import annotations

import sympy

from texham._diagnostics import JobError
from texham._symbolic.calculus.expansion import expanded
from texham._symbolic.calculus.ordering import is_printable
from texham._symbolic.calculus.sampling import arithmetic, is_real, points, value_at, vanishes
from texham._symbolic.calculus.system import NoClosedFormError, System, degree_in, square_root

Root = tuple[sympy.Expr, sympy.Expr]
"""A sum of two parts. The roots of a quadratic differ only in the sign of the second."""


def roots_of(system: System, energy: sympy.Expr, unknown: sympy.Symbol) -> list[Root]:
    """The real roots; of a quadratic, that with the minus sign first."""
    equation = system.hamiltonian - energy
    if degree_in(equation, [unknown]) > 2:
        return _solved(system, energy, unknown)
    rate = equation.diff(unknown)
    a, b, c = (part.subs(unknown, 0) for part in (rate.diff(unknown) / 2, rate, equation))
    if expanded(a) != 0:
        middle = -b / (2 * a)
        spread = _root(middle**2 - c / a, unknown)
        return [(middle, -spread), (middle, spread)] if spread != 0 else [(middle, spread)]
    if expanded(b) == 0:
        raise JobError(f"H does not depend on `{unknown.name}`", "name another variable", "for")
    return [(-c / b, sympy.S.Zero)]


def _root(radicand: sympy.Expr, unknown: sympy.Symbol) -> sympy.Expr:
    if expanded(radicand).is_negative:
        message = f"no real `{unknown.name}` gives this energy"
        raise JobError(message, "choose an `energy` that H can take", "energy")
    simpler = square_root(radicand)
    return sympy.Pow(radicand, sympy.S.Half, evaluate=False) if simpler.has(sympy.Pow) else simpler


def _solved(system: System, energy: sympy.Expr, unknown: sympy.Symbol) -> list[Root]:
    """A state and its own energy show which of sympy's roots are real, and that none is missing."""
    level = sympy.Dummy("E", real=True)
    try:
        roots = sympy.solve(
            system.hamiltonian - level, unknown, check=False, cubics=False, quartics=False
        )
    except (NotImplementedError, sympy.PolynomialError):
        roots = []
    is_angle = vanishes(
        system.hamiltonian.subs(unknown, unknown + 2 * sympy.pi) - system.hamiltonian
    )
    if is_angle:
        roots = [root - 2 * sympy.pi * (root.coeff(sympy.pi) // 2) for root in roots]
    misses = {root: root - unknown for root in roots if is_printable(root)}
    if is_angle:
        misses = {root: sympy.sin(miss / 2, evaluate=False) for root, miss in misses.items()}
        system.note(f"`{unknown.name}` is given modulo 2π")
    context = arithmetic(60)
    reached: dict[sympy.Expr, None] = {}
    for point in points(system.hamiltonian.free_symbols, 40):
        if not is_real(value := value_at(system.hamiltonian, point, context), context):
            continue
        state = {**point, level: value}
        hits = [
            root for root, miss in misses.items() if abs(value_at(miss, state, context)) < 1e-20
        ]
        if not hits:
            reached.clear()
            break
        reached.update(dict.fromkeys(hits))
    if not reached:
        raise NoClosedFormError(
            f"texham finds no closed form for `{unknown.name}` in H = E",
            "solve for a variable in which H is quadratic",
            "for",
        )
    ordered = sorted(reached, key=lambda r: (not r.could_extract_minus_sign(), str(r)))
    return [(sympy.S.Zero, root.xreplace({level: energy})) for root in ordered]
