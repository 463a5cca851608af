"""What the families have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from texham._formula.tree import Expr
from texham._results.formulas import Named
from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.modes import Modes


class Family(Protocol):
    def write(self, invariant: Polynomial) -> Expr:
        """A real polynomial in the complex coordinates, whose harmonics are all kept."""

    def definitions(self) -> Named:
        """In the author's variables. Asked for after everything is written."""

    def relations(self) -> Iterable[Expr]: ...


class Canonical:
    """The author's own coordinates and momenta."""

    def __init__(self, modes: Modes) -> None:
        self._modes = modes

    def write(self, invariant: Polynomial) -> Expr:
        return self._modes.space.tree(self._modes.real(invariant))

    def definitions(self) -> Named:
        return ()

    def relations(self) -> Iterable[Expr]:
        return ()
