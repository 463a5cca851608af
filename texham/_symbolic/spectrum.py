"""The eigenvalues of a linear Hamiltonian system, and what to say if they are not elliptic."""

from __future__ import annotations

from flint import acb, acb_poly, ctx

from texham._diagnostics import JobError
from texham._formula.plain import plain
from texham._formula.tree import Symbol
from texham._symbolic.algebra.factoring import squarefree
from texham._symbolic.algebra.matrices import Matrix, characteristic_polynomial
from texham._symbolic.algebra.polynomial import Exponents, Polynomial, from_coefficients
from texham._symbolic.algebra.printing import polynomial_tree
from texham._symbolic.algebra.signs import enclosure
from texham._symbolic.space import Space

_PRECISION = 512


def linear_field(hessian: Matrix) -> Matrix:
    """The matrix of Hamilton's equations."""
    half = len(hessian) // 2
    return hessian[half:] + [[-entry for entry in row] for row in hessian[:half]]


def squared_frequency_polynomial(hessian: Matrix) -> Polynomial:
    """Its roots are the ω² for which ±iω are eigenvalues."""
    terms = characteristic_polynomial(linear_field(hessian)).coefficients()
    halved: dict[Exponents, Polynomial] = {
        (n // 2,): value * (-1) ** (n // 2) for (n,), value in terms.items()
    }
    return from_coefficients(hessian[0][0].field, 1, halved)


def not_elliptic(space: Space, hessian: Matrix) -> JobError:
    hint = "a normal form needs eigenvalues ±iω, none zero; choose another equilibrium in `about`"
    squares = squared_frequency_polynomial(hessian)
    if squares.is_symbolic():
        (unknown,) = space.new_names(("s", "sigma"), 1)
        polynomial = characteristic_polynomial(linear_field(hessian))
        fact = f"the roots {unknown} of {plain(polynomial_tree(polynomial, [Symbol(unknown)]))}"
        hint += " (parameters count as positive)"
    else:
        values = _eigenvalues(squarefree(squares))
        fact = ", ".join(map(_pair, values)) if any(values) else "all 0"
        if all(value.imag and not value.real for value in values):
            fact += ", but a repeated one lacks an eigenvector, so small motions grow"
            hint = "the equilibrium is at the edge of stability; change a parameter slightly"
    message = f"the equilibrium at {space.place()} is not elliptic: its eigenvalues are {fact}"
    return JobError(message, hint, "about")


def _eigenvalues(squares: Polynomial) -> list[complex]:
    """One of each pair ±λ."""
    terms = squares.coefficients()
    with ctx.workprec(_PRECISION):
        rising = [terms.get((n,)) for n in range(squares.degree(0) + 1)]
        balls = acb_poly([enclosure(value) if value else 0 for value in rising])
        roots = balls.roots(tol=2.0**-200, maxprec=4 * _PRECISION)
        values = [complex(_cleaned(-root).sqrt()) for root in roots]
    return sorted(values, key=lambda value: (-value.real, -value.imag))


def _cleaned(ball: acb) -> acb:
    return acb(*(0 if 0 in part else part.mid() for part in (ball.real, ball.imag)))


def _pair(value: complex) -> str:
    if not value.imag:
        return f"±{value.real:.6g}" if value else "0"
    return f"±({value.real:.6g}{value.imag:+.6g}i)" if value.real else f"±{value.imag:.6g}i"
