"""A formula that is already invariant, written in actions or in invariants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Function, Number, Power, Product, Sum, number, symbols, walk
from texham._results.formulas import Named
from texham._symbolic.algebra.field import Field
from texham._symbolic.algebra.polynomial import Polynomial, rational, widened
from texham._symbolic.algebra.printing import scalar_tree, sum_tree
from texham._symbolic.algebra.taylor import polynomial_of
from texham._symbolic.jobs import Variables
from texham._symbolic.modes import Modes
from texham._symbolic.resonance import Resonance
from texham._symbolic.space import Space, quoted
from texham._symbolic.variables.choice import family_for
from texham._symbolic.variables.family import Family
from texham._symbolic.variables.invariants import (
    OwnInvariants,
    homogeneous,
    not_invariant,
    spelled_out,
)


def rewrite_invariant(
    expr: Expr,
    hamiltonian: Expr,
    coordinates: Sequence[str],
    momenta: Sequence[str],
    variables: Variables,
) -> Expr:
    """The invariants are those of the quadratic part of H at the origin."""
    if variables == "canonical":
        return expr
    space = Space([*coordinates, *momenta], [hamiltonian, expr])
    return Rewriter(space, hamiltonian, variables).rewrite(expr)


class Rewriter:
    """Also for functions of invariant polynomials, such as J₀(√(q² + p²))."""

    def __init__(
        self,
        space: Space,
        hamiltonian: Expr,
        variables: Variables,
        ratio: Sequence[int] | None = None,
    ) -> None:
        self._space = space
        self._resonance: Resonance | None = None
        self.family: Family
        try:
            _, linear, quadratic = space.by_degree(hamiltonian, 2)
            space.require_equilibrium(linear)
            self._resonance = Resonance(Modes(space, quadratic, ratio), ratio)
        except JobError as error:
            if isinstance(variables, str):
                message = f"`variables={variables}` needs the modes of H, but {error}"
                hint = r"define the invariants yourself, as in `variables={J=(q^2+p^2)/2}`"
                raise JobError(message, hint, "variables") from None
            self.family = _without_modes(space, hamiltonian, variables)
        else:
            self.family = family_for(variables, self._resonance)

    def rewrite(self, expr: Expr) -> Expr:
        if symbols(expr).keys().isdisjoint(self._space.names):
            return expr
        if (polynomial := self._space.polynomial(expr)) is not None:
            return self._write(polynomial)
        if not isinstance(expr, Sum | Product):
            return _factored(expr.with_children(tuple(map(self.rewrite, expr.children))))
        # In q²f + p²f no term is invariant, but the coefficient of f is.
        coefficients: dict[tuple[Expr, ...], Polynomial] = {}
        for term in _operands(expr, Sum):
            coefficient, others = self._separated(_operands(term, Product))
            coefficients[others] = coefficient + coefficients.get(others, 0)
        terms = (self._term(value, others) for others, value in coefficients.items())
        return _factored(sum_tree(terms))

    def _separated(self, factors: Iterable[Expr]) -> tuple[Polynomial, tuple[Expr, ...]]:
        """The product of the polynomial factors, and the other factors."""
        product, others = widened(rational(self._space.field, 1), self._space.size), []
        for factor in factors:
            if (polynomial := self._space.polynomial(factor)) is None:
                others.append(factor)
            else:
                product *= polynomial
        return product, tuple(others)

    def _term(self, coefficient: Polynomial, others: tuple[Expr, ...]) -> Expr:
        first = [] if coefficient.as_fraction() == 1 else [self._write(coefficient)]
        factors = (*first, *map(self.rewrite, others))
        return Product(factors) if len(factors) > 1 else factors[0] if factors else number(1)

    def _write(self, polynomial: Polynomial) -> Expr:
        if self._resonance is None:
            return self.family.write(polynomial)
        complex_ = self._resonance.modes.complex(polynomial)
        if not self._resonance.is_invariant(complex_):
            raise JobError(
                f"{quoted(self._space.tree(polynomial))} is not invariant under the flow of the"
                " quadratic part of H, so the result cannot be written in these variables",
                r"average it first, with `\langle...\rangle`, or leave out `variables`",
                "variables",
            )
        return self.family.write(complex_)


def _factored(expr: Expr) -> Expr:
    """A rational function in lowest terms, and anything else as it is."""
    for node in walk(expr):
        match node:
            case Power(exponent=Number(value)) if value.denominator == 1:
                continue
            case Power() | Function():
                return expr
    return scalar_tree(polynomial_of(Field(), expr, {}))


def _operands(expr: Expr, kind: type[Sum | Product]) -> Iterator[Expr]:
    if isinstance(expr, kind):
        for child in expr.children:
            yield from _operands(child, kind)
    else:
        yield expr


def _without_modes(space: Space, hamiltonian: Expr, definitions: Named) -> OwnInvariants:
    """For an H such as (q² + p²)² or Kepler's, where a bracket must show what is invariant."""
    import sympy

    from texham._formula.conversion import to_sympy

    rows = spelled_out(space, definitions)
    values = [homogeneous(space, name, tree, None) for name, tree in rows]
    letters = [sympy.Symbol(name) for name in space.names]
    pairs = list(zip(letters, letters[space.freedom :], strict=False))
    energy = to_sympy(hamiltonian)
    for name, tree in rows:
        f = to_sympy(tree)
        bracket = sum(f.diff(q) * energy.diff(p) - f.diff(p) * energy.diff(q) for q, p in pairs)
        if sympy.simplify(bracket) != 0:
            raise not_invariant(name)
    return OwnInvariants(definitions, values)
