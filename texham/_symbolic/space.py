"""The author's variables, as displacements from the point of expansion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from texham._diagnostics import JobError
from texham._formula.plain import plain
from texham._formula.tree import Expr, Sum, Symbol, symbols
from texham._results.formulas import Named
from texham._symbolic.algebra.field import Field
from texham._symbolic.algebra.letters import unused_letter
from texham._symbolic.algebra.polynomial import Polynomial, rational, variables, widened
from texham._symbolic.algebra.printing import polynomial_tree, scalar_tree
from texham._symbolic.algebra.signs import approximately, is_zero
from texham._symbolic.algebra.taylor import (
    NoSeriesError,
    NotPolynomialError,
    polynomial_of,
    taylor,
)

_QUOTED_LENGTH = 80
_EXACT_LENGTH = 20


class Space:
    """Variable `j` of a polynomial is the displacement of `names[j]`. Coordinates come first."""

    def __init__(self, names: Sequence[str], formulas: Iterable[Expr], about: Named = ()) -> None:
        self.names = tuple(names)
        self.size = len(names)
        self.freedom = self.size // 2
        self.field = Field([*names, *symbols(*formulas, *(value for _, value in about))])
        self.displacements = variables(self.field, self.size)
        given = {name: self._coordinate(name, value) for name, value in about}
        self.point = [given.get(name, rational(self.field, 0)) for name in names]

    def _coordinate(self, name: str, value: Expr) -> Polynomial:
        if variable := next((each for each in symbols(value) if each in self.names), None):
            message = f"the value of `{name}` holds the variable `{variable}`"
            raise JobError(message, "give a number, or a formula in the parameters", "about")
        try:
            return polynomial_of(self.field, value, {})
        except NoSeriesError:
            message = f"the value of `{name}`, {quoted(value)}, is not a real number"
            raise JobError(message, "give the place of an equilibrium", "about") from None

    def by_degree(self, tree: Expr, degree: int) -> list[Polynomial]:
        """The homogeneous parts of the Taylor series."""
        rows = zip(self.names, self.point, self.displacements, strict=True)
        arguments = {name: {0: value, 1: step} for name, value, step in rows}
        try:
            return [
                widened(term, self.size) for term in taylor(self.field, tree, arguments, degree)
            ]
        except NoSeriesError as error:
            raise JobError(
                f"H has no Taylor series at {self.place()}:"
                f" {quoted(error.culprit or tree)} is not smooth and real there",
                "name an equilibrium at which H is smooth, as in `about={x=1}`",
                "about",
            ) from None

    def by_power(self, tree: Expr, small: str, order: int) -> list[Polynomial] | None:
        """The coefficients of the powers of `small`, if they are all polynomials."""
        arguments = {name: {0: value} for name, value in self._values().items()}
        arguments[small] = {1: rational(self.field, 1)}
        try:
            return [widened(term, self.size) for term in taylor(self.field, tree, arguments, order)]
        except NotPolynomialError:
            return None
        except NoSeriesError as error:
            raise JobError(
                f"H is not a power series in `{small}`:"
                f" {quoted(error.culprit or tree)} is not smooth and real at {small} = 0",
                "rescale the variables or the parameter, so that only whole powers of it occur",
                "small",
            ) from None

    def polynomial(self, tree: Expr) -> Polynomial | None:
        try:
            return widened(polynomial_of(self.field, tree, self._values()), self.size)
        except NoSeriesError:
            return None

    def _values(self) -> dict[str, Polynomial]:
        rows = zip(self.names, self.point, self.displacements, strict=True)
        return {name: step + value for name, value, step in rows}

    def tree(self, polynomial: Polynomial) -> Expr:
        """In powers of q - q₀, which is how one writes an expansion."""
        steps = [
            _difference(Symbol(name), value) if value else Symbol(name)
            for name, value in zip(self.names, self.point, strict=True)
        ]
        return polynomial_tree(polynomial, steps)

    def place(self) -> str:
        if not any(self.point):
            return "the origin"
        return f"({', '.join(self.names)}) = {listed(self.point)}"

    def new_names(self, letters: Sequence[str], count: int, taken: Iterable[str] = ()) -> list[str]:
        """For quantities that the author has not named. One alone needs no subscript."""
        letter = unused_letter(letters, self.field.names_in_use.union(taken))
        return [f"{letter}_{j}" for j in range(1, count + 1)] if count > 1 else [letter]

    def require_equilibrium(self, hamiltonian: Polynomial) -> None:
        gradient = [hamiltonian.derivative(j).constant() for j in range(self.size)]
        if not all(map(is_zero, gradient)):
            raise JobError(
                f"{self.place()} is not an equilibrium: the gradient of H with respect to"
                f" ({', '.join(self.names)}) is {listed(gradient)}",
                "give `about` a point at which the gradient vanishes, exactly",
                "about",
            )


def _difference(variable: Symbol, value: Polynomial) -> Expr:
    offset = scalar_tree(-value)
    return Sum((variable, *(offset.terms if isinstance(offset, Sum) else (offset,))))


def listed(scalars: Iterable[Polynomial]) -> str:
    return f"({', '.join(map(_short, scalars))})"


def _short(scalar: Polynomial) -> str:
    exact = plain(scalar_tree(scalar))
    if len(exact) <= _EXACT_LENGTH or scalar.is_symbolic():
        return exact
    return f"{approximately(scalar):.6g}"


def quoted(tree: Expr) -> str:
    text = plain(tree)
    return f"`{text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + '...'}`"
