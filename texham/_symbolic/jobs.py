"""The exact jobs, one per formula. Their fields are the macros' keys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from texham._formula.tree import Expr
from texham._jobs import Context, Job
from texham._results.formulas import Named, NormalForm, Values

Variables = Literal["canonical", "actions", "hopf"] | Named
"""A family by name, or the author's own invariants."""

Scheme = Literal["deprit", "hori", "dewar"]
Extra = Literal["generator", "transformation", "integral", "orbits"]
Quantity = Literal["value", "equations", "field", "flow", "period", "evolution", "momentum"]


@dataclass(frozen=True)
class NormalFormJob(Job[NormalForm]):
    engines = ("_symbolic",)
    cooperative = False

    hamiltonian: Expr
    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    order: int
    """The last power of `small`; without `small`, the last polynomial degree."""
    small: str | None = None
    about: Named = ()
    """The equilibrium; a variable that is not named is 0 there."""
    variables: Variables = "canonical"
    resonance: tuple[int, ...] | None = None
    scheme: Scheme = "deprit"
    extra: Extra | None = None
    """What to work out besides the form, its definitions, relations and excluded resonances."""

    def run(self, context: Context) -> NormalForm:
        from texham._symbolic.normal_form import compute_normal_form

        return compute_normal_form(self)


@dataclass(frozen=True)
class FormulaJob(Job[Values]):
    engines = ("_symbolic",)
    cooperative = False

    show: Quantity = "value"
    f: Expr | None = None
    hamiltonian: Expr | None = None
    coordinates: tuple[str, ...] = ()
    momenta: tuple[str, ...] = ()
    bracket: Literal["qp", "pq"] = "qp"
    variables: Variables = "canonical"
    energy: Expr | None = None
    unknown: str | None = None
    """The key `for`."""

    def run(self, context: Context) -> Values:
        from texham._symbolic.calculus.formula import compute_formula

        return compute_formula(self)
