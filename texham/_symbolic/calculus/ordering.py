"""From sympy's sums and products to trees whose parts stand in the order of printing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from texham._formula.conversion import from_sympy
from texham._formula.names import natural_order
from texham._formula.tree import Expr, Function, Number, Power, Product, Sum, number
from texham._symbolic.calculus.sampling import signs
from texham._symbolic.calculus.system import TIME, NoClosedFormError, quoted

_SPECIAL = (
    *(sympy.besselj, sympy.besseli, sympy.bessely, sympy.besselk, sympy.airyai, sympy.airybi),
    *(sympy.elliptic_k, sympy.elliptic_e, sympy.elliptic_f, sympy.fresnelc, sympy.fresnels),
    *(sympy.erf, sympy.erfc, sympy.erfi, sympy.Ei, sympy.Si, sympy.Ci, sympy.Shi, sympy.Chi),
    *(sympy.gamma, sympy.lowergamma, sympy.uppergamma, sympy.beta, sympy.expint, sympy.li),
    *(sympy.zeta, sympy.polylog, sympy.LambertW, sympy.floor, sympy.ceiling),
)
_PRINTABLE = (sympy.Abs, sympy.sign, sympy.exp, sympy.log, *_SPECIAL)


def is_printable(expr: sympy.Expr) -> bool:
    """Whether it is real and finite, and every function in it has a usual notation."""
    return all(map(_is_printable, sympy.preorder_traversal(expr)))


def _is_printable(node: Any) -> bool:
    if node.is_Atom:
        return bool(node.is_Symbol or node.is_Rational or node in (sympy.pi, sympy.E))
    if node.is_Pow:
        return not node.base.is_negative or bool(node.exp.is_integer)
    family = type(node).__module__.rpartition(".")[2]
    is_usual = isinstance(node, _PRINTABLE) or family in ("trigonometric", "hyperbolic")
    return bool(node.is_Add or node.is_Mul or is_usual)


@dataclass(frozen=True)
class Order:
    """Terms rise in degree and then follow the variables. Parameters stand before variables."""

    variables: Sequence[sympy.Symbol]
    inner: Callable[[sympy.Expr], Expr]
    """How to write the argument of a function or of a root."""

    def tree(self, expr: Any) -> Expr:
        if expr.is_Add:
            return self.sum((term, self.tree(term)) for term in expr.args)
        if expr.is_Mul:
            return self.product(powers_in(expr))
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        if not _is_printable(expr):
            raise NoClosedFormError(
                f"the result holds {quoted(expr)}, so it is no real, finite closed form",
                "look for a division by zero, a root of a negative number or a kink",
            )
        if expr == TIME:
            return from_sympy(sympy.Symbol("t"))
        if expr.is_Atom:
            return from_sympy(expr)
        return Function(type(expr).__name__, tuple(map(self.inner, expr.args)))

    def sum(self, terms: Iterable[tuple[sympy.Expr, Expr]]) -> Expr:
        """Each term comes as what it is sorted by, and as it is to be written."""
        trees = [tree for _, tree in sorted(terms, key=lambda term: self._term_key(term[0]))]
        # A short sum need not open with a minus sign: x − 1, and p − q.
        may_turn = len(trees) == 2 or (len(trees) > 2 and isinstance(trees[0], Number))
        if may_turn and is_negative(trees[0]) and not is_negative(trees[1]):
            trees.append(trees.pop(0))
        return Sum(tuple(trees)) if len(trees) > 1 else trees[0]

    def product(self, powers: Iterable[tuple[Any, Any]]) -> Expr:
        coefficient, factors, roots = sympy.S.One, [], []
        for base, exponent in sorted(powers, key=lambda power: self._factor_key(power[0])):
            if base.is_Rational and exponent.is_Integer:
                coefficient *= base**exponent
            elif exponent.is_Integer and base.is_Add and _reads_as_negative(base):
                coefficient *= (-1) ** exponent
                factors.append(self._power(-base, exponent))
            elif abs(exponent) == sympy.S.Half and base.is_positive and self._is_parameter(base):
                roots.append((base, 2 * exponent))
            else:
                factors.append(self._power(base, exponent))
        if roots:
            factors.insert(0, self._one_root(roots))
        if coefficient != 1 or not factors:
            factors.insert(0, from_sympy(coefficient))
        return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    def _is_parameter(self, expr: sympy.Expr) -> bool:
        return not expr.has(*self.variables, TIME)

    def _one_root(self, roots: list[tuple[Any, Any]]) -> Expr:
        """√(k/m) rather than √k/√m."""
        sign = max(exponent for _, exponent in roots)
        radicand = self.product((base, sign * exponent) for base, exponent in roots)
        return Power(radicand, number(Fraction(int(sign), 2)))

    def _power(self, base: Any, exponent: Any) -> Expr:
        if exponent == 1:
            return self.tree(base)
        if exponent.is_Integer:
            return Power(self.tree(base), from_sympy(exponent))
        if base.is_negative:
            return self.tree(sympy.I)
        return Power(self.inner(base), self.inner(exponent))

    def _factor_key(self, base: Any) -> tuple[Any, ...]:
        if base.is_Symbol:
            moving = [*self.variables, TIME]
            return (2, moving.index(base)) if base in moving else (1, natural_order(base.name))
        if base.is_number:
            return (0, sympy.default_sort_key(base))
        return (3, not base.is_Add, isinstance(base, sympy.cos), self._content_key(base))

    def _content_key(self, expr: Any) -> tuple[Any, ...]:
        held = sorted(map(self._factor_key, expr.free_symbols))
        return (held, sympy.count_ops(expr), sympy.default_sort_key(expr))

    def _term_key(self, term: Any) -> tuple[Any, ...]:
        """Functions of time lead the key, so that a flow is sorted by its frequencies."""
        exponents: dict[Any, Any] = {}
        functions = []
        for base, exponent in powers_in(term):
            if base.is_Symbol and exponent.is_Rational:
                exponents[base] = exponent
            elif base.has(*self.variables, TIME) or (base.is_Function and not base.is_number):
                functions.append((base, exponent))
        of_time = [_time_key(base) for base, _ in functions if base.has(TIME)]
        falling = [-exponents.pop(x, 0) for x in self.variables]
        time = exponents.pop(TIME, 0)
        parameters = sorted((natural_order(x.name), -n) for x, n in exponents.items())
        return (
            sorted(of_time),
            time,
            sorted((self._content_key(base), exponent) for base, exponent in functions),
            sum(map(abs, falling)),
            falling,
            sum(map(abs, exponents.values())),
            parameters,
            not term.is_Rational,
            sympy.default_sort_key(term),
        )


def _reads_as_negative(total: sympy.Expr) -> bool:
    """As −x − y and cos² x − 2 do."""
    if all(term.could_extract_minus_sign() for term in total.args):
        return True
    return bool(total.is_number or total.has(sympy.sin, sympy.cos)) and signs(total) == {-1}


def powers_in(term: sympy.Expr) -> list[tuple[Any, Any]]:
    """The base and the exponent of each factor."""
    return [(f.base, f.exp) if f.is_Pow else (f, sympy.S.One) for f in sympy.Mul.make_args(term)]


def _time_key(function: Any) -> tuple[Any, ...]:
    """Slow before fast, and the cosine before the sine."""
    rate = function.args[0].diff(TIME) if function.is_Function else sympy.S.Zero
    speed = float(abs(rate)) if rate.is_number else 0.0
    return speed, sympy.default_sort_key(rate), type(function).__name__


def is_negative(tree: Expr) -> bool:
    """Whether it is printed with a minus sign in front."""
    if isinstance(tree, Product):
        return sum(map(is_negative, tree.factors)) % 2 == 1
    return getattr(tree, "value", 0) < 0
