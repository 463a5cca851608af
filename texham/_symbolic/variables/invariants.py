"""Polynomial invariants that generate the normal form: the author's, and the base of Hopf's."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Symbol, substitute, symbols
from texham._results.formulas import Named
from texham._symbolic.algebra.polynomial import Polynomial, widened, without_denominators
from texham._symbolic.algebra.printing import polynomial_tree
from texham._symbolic.algebra.subalgebra import Subalgebra
from texham._symbolic.resonance import Resonance
from texham._symbolic.space import Space, quoted


class Invariants(ABC):
    """Writes in named, real, homogeneous polynomials."""

    def __init__(self, names: Sequence[str], values: Sequence[Polynomial]) -> None:
        self.names = names
        self.values = values
        self.algebra = Subalgebra(values)

    @abstractmethod
    def definitions(self) -> Named: ...

    def tree(self, polynomial: Polynomial) -> Expr:
        """Of a polynomial with one variable per invariant."""
        letters = [Symbol(name) for name in self.names]
        return polynomial_tree(polynomial, letters, self.algebra.degrees)

    def relation_tree(self, relation: Polynomial) -> Expr:
        """With no denominators, and starting with a plus."""
        return self.tree(without_denominators(relation / relation.leading()[1]))


class OwnInvariants(Invariants):
    """The author's. They need suffice only for what is written."""

    def __init__(self, definitions: Named, values: Sequence[Polynomial]) -> None:
        super().__init__([name for name, _ in definitions], values)
        self._definitions = definitions
        self._degree = 2 * max(self.algebra.degrees)

    def write(self, invariant: Polynomial) -> Expr:
        if (rewritten := self.algebra.rewrite(invariant)) is None:
            parts = sorted(invariant.split(sum).items())
            degree = next(degree for degree, part in parts if self.algebra.rewrite(part) is None)
            raise JobError(
                f"the invariants do not suffice: the terms of degree {degree} are not a polynomial"
                f" in {', '.join(self.names)}",
                "add the missing ones; `variables=hopf, show=definitions` lists a full set",
                "variables",
            )
        self._degree = max([self._degree, *invariant.split(sum)])
        return self.tree(rewritten)

    def definitions(self) -> Named:
        return self._definitions

    def relations(self) -> Iterable[Expr]:
        return map(self.relation_tree, self.algebra.relations(self._degree))


def own_invariants(resonance: Resonance, definitions: Named, small: str | None) -> OwnInvariants:
    modes, values = resonance.modes, []
    for name, tree in spelled_out(modes.space, definitions):
        values.append(modes.complex(homogeneous(modes.space, name, tree, small)))
        if not resonance.is_invariant(values[-1]):
            raise not_invariant(name)
    return OwnInvariants(definitions, values)


def spelled_out(space: Space, definitions: Named) -> Named:
    """Each invariant may be defined by way of earlier ones."""
    earlier: dict[str, Expr] = {}
    for name, tree in definitions:
        if name in space.field.names_in_use:
            message = f"`{name}` names an invariant, and also a variable or parameter of H"
            raise JobError(message, "choose another name for the invariant", "variables")
        earlier[name] = substitute(tree, earlier)
        if later := symbols(earlier[name]).keys() & dict(definitions).keys():
            message = f"the invariant `{name}` uses `{min(later)}`, which is not defined before it"
            raise JobError(message, "put the definitions in order", "variables")
    return tuple(earlier.items())


def homogeneous(space: Space, name: str, tree: Expr, small: str | None) -> Polynomial:
    """One of the author's invariants, in the displacements."""
    if small in symbols(tree):
        message = f"the invariant `{name}` depends on the small parameter `{small}`"
        raise JobError(message, f"define it at {small} = 0", "variables")
    polynomial = space.polynomial(tree)
    if polynomial is None or polynomial.is_scalar():
        raise JobError(
            f"the invariant `{name}` = {quoted(tree)} is not a polynomial of positive degree in"
            f" {', '.join(space.names)}",
            "define polynomials, or use `variables=actions`",
            "variables",
        )
    if len(degrees := sorted(polynomial.split(sum))) > 1:
        raise JobError(
            f"the invariant `{name}` mixes the degrees {', '.join(map(str, degrees))}"
            f" about {space.place()}",
            "define each homogeneous part as an invariant of its own",
            "variables",
        )
    return widened(polynomial, space.size)


def not_invariant(name: str) -> JobError:
    return JobError(
        f"`{name}` is not invariant: it changes along the unperturbed flow",
        "`variables=hopf, show=definitions` lists the invariants; symbolic or detuned frequencies"
        " have resonant ones only with `resonance`",
        "variables",
    )
