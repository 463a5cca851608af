"""The two families of methods. A method is a row of coefficients in one of them."""

from __future__ import annotations

import importlib
import pkgutil
from dataclasses import dataclass

from texham._numeric.fixed_step import methods


@dataclass(frozen=True)
class RungeKutta:
    """A Butcher tableau. The stages' times are the sums of the rows."""

    order: int
    matrix: tuple[tuple[float, ...], ...]
    weights: tuple[float, ...]

    @property
    def implicit(self) -> bool:
        return any(any(row[stage:]) for stage, row in enumerate(self.matrix))


@dataclass(frozen=True)
class Splitting:
    """Kicks change the momenta and drifts the coordinates, in turn, by these shares of a step."""

    order: int
    kicks: tuple[float, ...]
    drifts: tuple[float, ...]


Scheme = RungeKutta | Splitting


def load(name: str) -> Scheme:
    scheme: Scheme = importlib.import_module(f"{methods.__name__}.{name}").METHOD
    return scheme


def load_all() -> dict[str, Scheme]:
    return {module.name: load(module.name) for module in pkgutil.iter_modules(methods.__path__)}
