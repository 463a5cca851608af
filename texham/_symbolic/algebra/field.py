"""The field of coefficients: the rationals, extended by whatever a Hamiltonian holds.

A generator is either free (a parameter, π, sin 1) or a root of an irreducible polynomial in
earlier generators. With the powers of roots reduced, and no root in a denominator, each element
has one representation, so equality is decided by looking.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from texham._formula.tree import Expr, Symbol

IMAGINARY_UNIT = 0
"""The first generator of every field."""

Denominator = tuple[int, ...]
"""A sorted product of irreducible factors, each by its place in `Field.factors`.

Factored, because the gcds that fractions would need take longer than all the rest.
"""


@dataclass(frozen=True)
class Generator:
    tree: Expr
    positive: bool = False
    symbolic: bool = False
    """Whether its value depends on a parameter."""
    minimal: fmpq_mpoly | None = None
    """The monic polynomial, in this generator and earlier ones, that vanishes."""
    degree: int = 0
    branch: int | None = None
    """Which real root of `minimal` it is, from below, if `tree` is a mere name."""


@cache
def _context(variables: int, generators: int) -> fmpq_mpoly_ctx:
    # Later generators rank higher, so that a root leads its minimal polynomial.
    names = [f"x{j}" for j in range(variables)] + [f"g{k}" for k in reversed(range(generators))]
    return fmpq_mpoly_ctx.get(tuple(names), "lex")


def moved(numerator: fmpq_mpoly, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """The same polynomial among more variables or generators."""
    if numerator.context() is context:
        return numerator
    if numerator.is_constant():
        return context.constant(numerator.leading_coefficient())
    return numerator.project_to_context(context)


class Field:
    """Grows as a computation meets new constants. Elements made earlier stay valid."""

    def __init__(self, names_in_use: Iterable[str] = ()) -> None:
        (unit,) = _context(0, 1).gens()
        self.generators = [Generator(Symbol("i"), minimal=unit**2 + 1, degree=2)]
        self.factors: list[fmpq_mpoly] = []
        self.names_in_use = frozenset(names_in_use)
        self.radicals: list[tuple[Expr, fmpq_mpoly]] = []
        """Nested roots that were asked for and proved to be here already. They print best."""
        self.arguments: dict[Expr, tuple[fmpq_mpoly, Denominator]] = {}
        """What each generator that is a function's value is the value at."""
        self.assumptions: list[Expr] = []
        """Functions of the parameters that were taken to be positive."""
        self.ruled_out: set[int] = set()
        """The sample values of the parameters that break an assumption."""
        self.values: dict[tuple[int, int], list[arb]] = {}
        """The generators' numerical values, by sample and precision."""
        self._relations: dict[fmpq_mpoly_ctx, list[tuple[int, int, fmpq_mpoly]]] = {}

    def context(self, variables: int) -> fmpq_mpoly_ctx:
        """Generator `k` has place `-1 - k` in this context's exponent vectors."""
        return _context(variables, len(self.generators))

    def next_context(self) -> fmpq_mpoly_ctx:
        """Where the minimal polynomial of a new root lives. The root comes first."""
        return _context(0, len(self.generators) + 1)

    def adjoin(self, generator: Generator) -> int:
        self.generators.append(generator)
        return len(self.generators) - 1

    def find(self, tree: Expr) -> int | None:
        later = enumerate(self.generators[1:], start=1)
        return next((k for k, generator in later if generator.tree == tree), None)

    def real_roots(self) -> list[int]:
        return [k for k, generator in enumerate(self.generators) if k and generator.degree]

    def is_algebraic(self, index: int) -> bool:
        if (minimal := self.generators[index].minimal) is None:
            return False
        earlier = enumerate(reversed(minimal.degrees()[1:]))
        return all(self.is_algebraic(k) for k, degree in earlier if degree > 0)

    def reduced(self, numerator: fmpq_mpoly) -> fmpq_mpoly:
        """Lower the powers of the roots."""
        degrees = numerator.degrees()
        for place, degree, minimal in self._relations_in(numerator.context()):
            if degrees[place] >= degree:
                numerator %= minimal
                degrees = numerator.degrees()
        return numerator

    def _relations_in(self, context: fmpq_mpoly_ctx) -> list[tuple[int, int, fmpq_mpoly]]:
        if context not in self._relations:
            self._relations[context] = [
                (-1 - k, generator.degree, moved(generator.minimal, context))
                for k, generator in reversed(list(enumerate(self.generators)))
                if generator.minimal is not None and f"g{k}" in context.names()
            ]
        return self._relations[context]

    def factored(self, numerator: fmpq_mpoly) -> tuple[fmpq, Denominator]:
        """A polynomial in the free generators, as a number times a denominator."""
        content, factors = numerator.factor()
        places = []
        for factor, power in factors:
            known = [moved(other, factor.context()) for other in self.factors]
            if factor not in known:
                known.append(factor)
                self.factors.append(factor)
            places += [known.index(factor)] * power
        return content, tuple(sorted(places))

    def expanded(self, denominator: Iterable[int], context: fmpq_mpoly_ctx) -> fmpq_mpoly:
        product = self.context(0).constant(1)
        for place in denominator:
            self.factors[place] = moved(self.factors[place], product.context())
            product *= self.factors[place]
        return moved(product, context)
