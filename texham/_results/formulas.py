"""Exact results, as expression trees whose terms stand in the order of printing."""

from __future__ import annotations

from dataclasses import dataclass

from texham._diagnostics import Remark
from texham._formula.tree import Expr

Series = tuple[tuple[int, Expr], ...]
"""Plain coefficients by rising power of the small parameter, or homogeneous parts by degree."""

Named = tuple[tuple[str, Expr], ...]


@dataclass(frozen=True)
class CriticalPoint:
    """A critical point on the reduced space, and so a periodic orbit."""

    invariants: Named
    stable: bool
    singular: bool = False
    """Whether the reduced space has a corner here."""
    approximate: bool = False
    """Whether some of the values are decimals, for want of a short formula."""
    energy_sign: int = 0
    """The sign of H₀ on the orbit, if H₀ takes both signs; otherwise 0."""
    branching: bool = False
    """Whether it lies beside a corner, and tends to that."""

    @property
    def flags(self) -> dict[str, bool]:
        """As data files and Python give them: `stable`, and those of the others that hold."""
        others = {
            name: True for name in ("singular", "branching", "approximate") if getattr(self, name)
        }
        return {"stable": self.stable, **others}


@dataclass(frozen=True)
class NormalForm:
    terms: Series
    """Every power through the order asked for, zeros included, in the chosen variables."""
    definitions: Named = ()
    """The chosen variables, in the author's."""
    relations: tuple[Expr, ...] = ()
    """Each equals zero."""
    excluded: tuple[Expr, ...] = ()
    """The result fails where one of these vanishes."""
    generator: Series = ()
    transformation: tuple[tuple[str, Series], ...] = ()
    """Each old variable in terms of the new, which keep the old names."""
    integral: Series = ()
    """The formal integral, in the author's variables."""
    orbits: tuple[CriticalPoint, ...] = ()
    detuned: bool = False
    """Whether the level of the orbits is that of H₀ without its detuning."""
    roots: Named = ()
    """Long decimals for the algebraic numbers that have a name here in place of a formula."""
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True)
class Values:
    """The rows of a `\\hamformula`, coordinates before momenta."""

    values: tuple[Expr, ...]
    remarks: tuple[Remark, ...] = ()
