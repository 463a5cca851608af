"""Hopf invariants: a real Hilbert basis of the polynomials that the normal form is made of.

With z = p + imωq they are each |z|², then the real and imaginary part of each resonant monomial.
Two equal oscillators get the classical four, in which the reduced space is a sphere.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from texham._formula.tree import Expr
from texham._results.formulas import Named
from texham._symbolic.algebra.polynomial import (
    Exponents,
    Polynomial,
    imaginary_unit,
    monomial,
    variables,
    widened,
)
from texham._symbolic.algebra.subalgebra import elimination_rank
from texham._symbolic.resonance import Resonance
from texham._symbolic.variables.hilbert import HilbertBasis
from texham._symbolic.variables.invariants import Invariants


class Hopf(Invariants):
    def __init__(self, resonance: Resonance) -> None:
        self._modes = modes = resonance.modes
        self._basis = HilbertBasis(resonance.weights)
        count, unit = len(self._basis.monomials), imaginary_unit(modes.field)
        # The basis counts powers of z = iv, and of its conjugate -iu.
        self._phases = [
            unit ** (sum(resonance.harmonic(each)) % 4) for each in self._basis.monomials
        ]
        values = [
            monomial(modes.field, self._basis.conjugate(each)) * phase
            for each, phase in zip(self._basis.monomials, self._phases, strict=True)
        ]
        rho = variables(modes.field, count)
        self._images = list(rho)
        """Each monomial of the basis, in the invariants."""
        for j in range(modes.freedom, count, 2):
            first, second = values[j : j + 2]
            values[j : j + 2] = (first + second) / 2, (first - second) / (unit * 2)
            self._images[j : j + 2] = rho[j] + unit * rho[j + 1], rho[j] - unit * rho[j + 1]
        if resonance.ratio in ((1, 1), (-1, -1)) and not modes.scales[0] - modes.scales[1]:
            first, second, real, imaginary = values
            values = [first + second, imaginary * 2, first - second, real * 2]
            old = [(rho[0] + rho[2]) / 2, (rho[0] - rho[2]) / 2, rho[3] / 2, rho[1] / 2]
            self._images = [image.substitute(old) for image in self._images]
        super().__init__(modes.space.new_names(("rho", "sigma", "w"), count), values)

    def write(self, invariant: Polynomial) -> Expr:
        if invariant and len(self.values) <= self._modes.freedom + 2:
            return self.tree(self._by_division(invariant))
        rewritten = self.algebra.rewrite(invariant)
        assert rewritten is not None
        return self.tree(rewritten)

    def _by_division(self, invariant: Polynomial) -> Polynomial:
        """What the subalgebra would give, but much sooner: one relation is a Gröbner basis."""
        size = len(self.values)
        factorised = invariant.relabelled(size, self._factorised)
        rewritten = widened(factorised.substitute(self._plain_images), size)
        for relation in self._relations:
            # flint removes the greatest monomial in lexicographic order.
            removed = max(relation.numerator.monoms(), key=elimination_rank)
            first = next(j for j, power in enumerate(removed) if power)
            swap = [{0: first, first: 0}.get(j, j) for j in range(size)]
            remainder = rewritten.permuted(swap).numerator % relation.permuted(swap).numerator
            rewritten = rewritten.with_numerator(remainder).permuted(swap)
        return rewritten

    def _factorised(self, exponents: Exponents) -> Exponents:
        """A monomial in u and v as actions, times a power of the one resonant monomial."""
        of_u, of_v = exponents[: self._modes.freedom], exponents[self._modes.freedom :]
        actions = tuple(map(min, of_u, of_v))
        if len(self.values) == len(actions):
            return actions
        power = (sum(exponents) - 2 * sum(actions)) // self.algebra.degrees[-1]
        return (*actions, power, 0) if of_v > of_u else (*actions, 0, power)

    @cached_property
    def _plain_images(self) -> list[Polynomial]:
        """Of the basis as monomials in u and v."""
        return [image / phase for image, phase in zip(self._images, self._phases, strict=True)]

    def definitions(self) -> Named:
        trees = (self._modes.space.tree(self._modes.real(value)) for value in self.values)
        return tuple(zip(self.names, trees, strict=True))

    def relations(self) -> Iterator[Expr]:
        return map(self.relation_tree, self._relations)

    @cached_property
    def _relations(self) -> list[Polynomial]:
        relations = []
        for product, classes in self._basis.ambiguous():
            first, *others = (self._product(exponents) for exponents, _ in classes)
            relations += [(first - other).real() for other in others]
            if product != self._basis.conjugate(product):
                relations += [(first - other).imaginary() for other in others]
            else:
                relations += [self._product(each).imaginary() for each, own in classes if not own]
        return relations

    def _product(self, exponents: Exponents) -> Polynomial:
        product = self._images[0] ** 0
        for image, exponent in zip(self._images, exponents, strict=True):
            if exponent:
                product *= image**exponent
        return product
