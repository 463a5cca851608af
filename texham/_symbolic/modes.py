"""Linear normalisation: a quadratic Hamiltonian as a sum of oscillators.

Each mode has a complex coordinate u, linear in the author's variables, and its conjugate v. For
p²/2m + mω²q²/2 it is u = mωq + ip. No factor makes the pair canonical, since that would bring a
square root: instead {u, v} = -i·scale, the action is uv/scale, and H₀ = Σ frequency·action.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from texham._symbolic.algebra import matrices
from texham._symbolic.algebra.matrices import Matrix, dot
from texham._symbolic.algebra.polynomial import (
    Polynomial,
    Scalar,
    imaginary_unit,
    rational,
    variables,
    widened,
)
from texham._symbolic.algebra.roots import real_roots, square_root
from texham._symbolic.algebra.signs import sign
from texham._symbolic.space import Space
from texham._symbolic.spectrum import linear_field, not_elliptic, squared_frequency_polynomial


@dataclass(frozen=True)
class Mode:
    form: list[Scalar]
    """The coefficients of u."""
    scale: Scalar
    frequency: Scalar
    sign: int
    """Of the frequency, and so of the mode's energy."""


class Modes:
    """Variable `j` of a complex polynomial is u_j, and variable `freedom + j` is v_j."""

    def __init__(self, space: Space, quadratic: Polynomial, ratio: Sequence[int] | None) -> None:
        self.space = space
        self.field = space.field
        self.freedom = space.freedom
        self.each = _modes(space, quadratic, ratio)
        self.scales = [mode.scale for mode in self.each]
        self.frequencies = [mode.frequency for mode in self.each]

    def action(self, j: int) -> Polynomial:
        both = variables(self.field, self.space.size)
        return both[j] * both[self.freedom + j] / self.scales[j]

    def complex(self, real: Polynomial) -> Polynomial:
        """From the author's variables."""
        return real.substitute(self._displacements) if real else real

    def real(self, complex_: Polynomial) -> Polynomial:
        """Back to the author's variables."""
        return complex_.substitute(self._coordinates) if complex_ else complex_

    def conjugate(self, complex_: Polynomial) -> Polynomial:
        size = self.space.size
        swap = [(j + self.freedom) % size for j in range(size)]
        return widened(complex_, size).conjugate().permuted(swap)

    @cached_property
    def _coordinates(self) -> list[Polynomial]:
        forms = [dot(mode.form, self.space.displacements) for mode in self.each]
        return forms + [form.conjugate() for form in forms]

    @cached_property
    def _displacements(self) -> list[Polynomial]:
        """The coefficient of u in x is {x, v}/{u, v}."""
        us = variables(self.field, self.space.size)[: self.freedom]
        columns = []
        for mode in self.each:
            factor = imaginary_unit(self.field) / mode.scale
            columns.append([entry.conjugate() * factor for entry in _turned(mode.form)])
        halves = [dot(row, us) for row in zip(*columns, strict=True)]
        return [half + self.conjugate(half) for half in halves]


def _modes(space: Space, quadratic: Polynomial, ratio: Sequence[int] | None) -> list[Mode]:
    size, freedom = space.size, space.freedom
    slopes = [quadratic.derivative(j) for j in range(size)]
    hessian = [[slope.derivative(k).constant() for k in range(size)] for slope in slopes]
    placed: dict[int, Mode] = {}
    for pairs in _coupled_pairs(hessian):
        places = pairs + [freedom + j for j in pairs]
        block = [[hessian[j][k] for k in places] for j in places]
        modes = _oscillator(block) if len(pairs) == 1 else _coupled_oscillators(block)
        if modes is None:
            raise not_elliptic(space, hessian)
        if ratio:
            # The ratio says which of the coupled modes is meant to be the faster.
            pairs = sorted(pairs, key=lambda j: abs(ratio[j]))
        else:
            modes.sort(key=lambda mode: -mode.sign)
        for pair, mode in zip(pairs, modes, strict=True):
            form = dict(zip(places, mode.form, strict=True))
            whole = [form.get(j, rational(space.field, 0)) for j in range(size)]
            placed[pair] = Mode(whole, mode.scale, mode.frequency, mode.sign)
    return [placed[j] for j in range(freedom)]


def _coupled_pairs(hessian: Matrix) -> list[list[int]]:
    freedom = len(hessian) // 2
    group = [frozenset([j]) for j in range(freedom)]
    for j, row in enumerate(hessian):
        for k, entry in enumerate(row):
            if entry:
                joined = group[j % freedom] | group[k % freedom]
                for member in joined:
                    group[member] = joined
    return [sorted(members) for members in dict.fromkeys(group)]


def _oscillator(hessian: Matrix) -> list[Mode] | None:
    (stiffness, mixed), (_, inverse_mass) = hessian
    square = stiffness * inverse_mass - mixed * mixed
    if sign(square, preferred=1) <= 0:
        return None
    unit, orientation = imaginary_unit(square.field), sign(inverse_mass, preferred=1)
    frequency, mass = square_root(square) * orientation, inverse_mass.inverse()
    form = [(frequency + unit * mixed) * mass, unit]
    return [Mode(form, frequency * mass * 2, frequency, orientation)]


def _coupled_oscillators(hessian: Matrix) -> list[Mode] | None:
    """By rising size of the frequency."""
    field = hessian[0][0].field
    squares = real_roots(squared_frequency_polynomial(hessian))
    if any(sign(square, preferred=1) <= 0 for square in squares):
        return None
    transposed = [list(column) for column in zip(*linear_field(hessian), strict=True)]
    modes: list[Mode] = []
    for square in squares:
        speed = square_root(square)
        forms = matrices.null_space(matrices.shifted(transposed, imaginary_unit(field) * speed))
        while forms:
            if (form := _take_independent(forms)) is None:
                return None
            modes.append(_mode(form, speed))
    return modes if 2 * len(modes) == len(hessian) else None


def _take_independent(forms: Matrix) -> list[Scalar] | None:
    """A step of Gram and Schmidt, for a product that may be indefinite."""
    place = next((j for j, form in enumerate(forms) if _product(form, form)), None)
    if place is None:
        partner = next((other for other in forms if _product(forms[0], other)), None)
        if partner is None:
            return None
        place, forms[0] = 0, _combined(forms[0], partner, _product(forms[0], partner))
    taken = forms.pop(place)
    norm = _product(taken, taken)
    forms[:] = [_combined(form, taken, -_product(form, taken) / norm) for form in forms]
    return taken


def _mode(form: list[Scalar], speed: Scalar) -> Mode:
    orientation = sign(_product(form, form), preferred=1)
    if orientation < 0:
        form = [entry.conjugate() for entry in form]
    first_momentum = next(entry for entry in form[len(form) // 2 :] if entry)
    factor = imaginary_unit(speed.field) / first_momentum
    form = [entry * factor for entry in form]
    return Mode(form, _product(form, form), speed * orientation, orientation)


def _product(first: list[Scalar], second: list[Scalar]) -> Scalar:
    """i times the bracket of one linear form with the conjugate of another: Krein's product."""
    conjugate = [entry.conjugate() for entry in _turned(second)]
    return dot(first, conjugate) * imaginary_unit(first[0].field)


def _turned(form: list[Scalar]) -> list[Scalar]:
    """The bracket of each variable with a linear form."""
    half = len(form) // 2
    return form[half:] + [-entry for entry in form[:half]]


def _combined(first: list[Scalar], second: list[Scalar], factor: Scalar) -> list[Scalar]:
    return [a + b * factor for a, b in zip(first, second, strict=True)]
