"""The real exponential of a matrix.

The eigenvalues of a Hamiltonian matrix A come in pairs ±λ, so the work is done on B = A², whose
polynomial has half the degree: exp(tA) = cosh(t√B) + A sinh(t√B)/√B.
"""

from __future__ import annotations

from math import factorial

import sympy

from texham._symbolic.calculus.expansion import expanded
from texham._symbolic.calculus.sampling import signs, vanishes
from texham._symbolic.calculus.system import TIME, NoClosedFormError, System, quoted, square_root

_Z = sympy.Dummy("z")


def exponential(matrix: sympy.Matrix, system: System) -> sympy.Matrix:
    square = (matrix * matrix).applyfunc(expanded)
    roots = _eigenvalues(square, system)
    total = sympy.zeros(*matrix.shape)
    for root, multiplicity in roots.items():
        shifted = square - root * sympy.eye(matrix.rows)
        part = _projector(square, roots, root)
        for order in range(multiplicity):
            even, odd = _derivatives(root, order, system)
            total += even * part + odd * (matrix * part).applyfunc(_simplified)
            part = (shifted * part / (order + 1)).applyfunc(_simplified)
    return total.applyfunc(_real_part) if total.has(sympy.I) else total


def _eigenvalues(square: sympy.Matrix, system: System) -> dict[sympy.Expr, int]:
    """With their multiplicities in the minimal polynomial."""
    characteristic = square.charpoly(_Z)
    numerator = sympy.numer(sympy.together(characteristic.as_expr(_Z)))
    roots: dict[sympy.Expr, int] = {}
    for factor, multiplicity in _factors(numerator):
        for root in _roots(factor, system):
            roots[root] = roots.get(root, 0) + multiplicity
    for root in roots:
        while roots[root] > 1 and all(map(vanishes, _at(square, roots | {root: roots[root] - 1}))):
            roots[root] -= 1
    return roots


def _factors(polynomial: sympy.Expr) -> list[tuple[sympy.Poly, int]]:
    has_surds = any(p.is_number and not p.exp.is_Integer for p in polynomial.atoms(sympy.Pow))
    factored = sympy.factor(polynomial, extension=True) if has_surds else sympy.factor(polynomial)
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(factored) if factor.has(_Z))
    return [(sympy.Poly(base, _Z), int(exponent)) for base, exponent in powers]


def _roots(factor: sympy.Poly, system: System) -> list[sympy.Expr]:
    match factor.all_coeffs():
        case [a, b]:
            return [sympy.factor(-b / a)]
        case [a, b, c]:
            discriminant = expanded(b**2 - 4 * a * c)
            if vanishes(discriminant):
                return [-b / (2 * a)] * 2
            if _sign(discriminant, 1, system) > 0:
                spread = square_root(discriminant)
            else:
                spread = sympy.I * square_root(-discriminant)
            return [(-b + spread) / (2 * a), (-b - spread) / (2 * a)]
    raise NoClosedFormError(
        f"the squared frequencies of H are the roots of a polynomial of degree {factor.degree()},"
        " and texham finds no closed form for them",
        r"write H in its normal modes, or integrate it with \hamorbit",
        "H",
    )


def _sign(expr: sympy.Expr, usual: int, system: System) -> int:
    seen = signs(expr) - {0}
    if len(seen) == 1:
        return seen.pop()
    system.note(
        f"the result takes {quoted(usual * expr)} to be positive",
        "give the parameters values in `where` for the other case",
    )
    return usual


def _at(square: sympy.Matrix, roots: dict[sympy.Expr, int]) -> sympy.Matrix:
    """The polynomial with these roots, at the matrix."""
    product = identity = sympy.eye(square.rows)
    for root, multiplicity in roots.items():
        product = (product * (square - root * identity) ** multiplicity).applyfunc(expanded)
    return product


def _projector(
    square: sympy.Matrix, roots: dict[sympy.Expr, int], root: sympy.Expr
) -> sympy.Matrix:
    others = {other: multiplicity for other, multiplicity in roots.items() if other != root}
    inverse = 1 / sympy.Mul(*((_Z - other) ** count for other, count in others.items()))
    shifted = square - root * sympy.eye(square.rows)
    series = sympy.zeros(*square.shape)
    for order in range(roots[root]):
        coefficient = inverse.diff(_Z, order).subs(_Z, root) / factorial(order)
        series += _simplified(coefficient) * shifted**order
    return (series * _at(square, others)).applyfunc(_simplified)


def _derivatives(root: sympy.Expr, order: int, system: System) -> tuple[sympy.Expr, sympy.Expr]:
    """Of cosh(t√z) and sinh(t√z)/√z with respect to z, at the root."""
    if root == 0:
        even, odd = (TIME**n * factorial(order) / factorial(n) for n in (2 * order, 2 * order + 1))
        return even, odd
    rate = sympy.Dummy()
    if not root.has(sympy.I) and _sign(root, -1, system) < 0:
        sign, value = -1, square_root(-root)
        even, odd = sympy.cos(rate * TIME), sympy.sin(rate * TIME) / rate
    else:
        sign, value = 1, _complex_root(root) if root.has(sympy.I) else square_root(root)
        even, odd = sympy.cosh(rate * TIME), sympy.sinh(rate * TIME) / rate
    for _ in range(order):
        even, odd = (sign * function.diff(rate) / (2 * rate) for function in (even, odd))
    inverse = sympy.radsimp(1 / value) if value.is_number else 1 / value
    powers = {rate**-n: inverse**n for n in range(1, 2 * order + 2)} | {rate: value}
    return expanded(even).xreplace(powers), expanded(odd).xreplace(powers)


def _complex_root(number: sympy.Expr) -> sympy.Expr:
    real, imaginary = expanded(number).as_independent(sympy.I, as_Add=True)
    imaginary = expanded(imaginary / sympy.I)
    size = sympy.sqrt(sympy.factor(real**2 + imaginary**2))
    growth, turning = square_root((size + real) / 2), square_root((size - real) / 2)
    return growth + sympy.I * (turning if vanishes(2 * growth * turning - imaginary) else -turning)


def _real_part(entry: sympy.Expr) -> sympy.Expr:
    real = sympy.expand_complex(entry).as_independent(sympy.I, as_Add=True)[0]
    return expanded(real.rewrite([sympy.sinh, sympy.cosh], sympy.exp))


def _simplified(entry: sympy.Expr) -> sympy.Expr:
    if entry.is_number:
        return expanded(sympy.radsimp(expanded(entry)))
    return sympy.factor(expanded(entry))
