"""The form in which a result is printed: the shortest of a few that are easy to read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

import sympy

from texham._formula.tree import Expr, Number, Product, Sum, Symbol, number, walk
from texham._symbolic.calculus.expansion import (
    Factors,
    expanded,
    factors_of,
    without_trigonometric_products,
)
from texham._symbolic.calculus.ordering import Order, is_negative, powers_in
from texham._symbolic.calculus.sampling import vanishes
from texham._symbolic.calculus.system import TIME

# A plain sum is the easiest to read, so another form must be shorter by this ratio.
_PREFERENCE = 1.25
_MOST_TERMS = 20_000
_MOST_TERMS_TO_SIMPLIFY = 200


class Tidier:
    def __init__(self, variables: Sequence[sympy.Symbol]) -> None:
        self._variables = variables
        self._order = Order(variables, self._argument)
        self._known: dict[sympy.Expr, Expr] = {}

    def tree(self, expr: sympy.Expr) -> Expr:
        if expr not in self._known:
            self._known[expr] = self._shortest(expr)
        return self._known[expr]

    def evolution(self, expr: sympy.Expr) -> Expr:
        """Grouped by the functions of time."""
        if _terms_bound(expr) > _MOST_TERMS:
            return self.tree(expr)
        forms = (self._grouped(total, _is_timely, self._coefficient) for total in _sums(expr))
        timely, whole = min(forms, key=_size), self.tree(expr)
        return whole if _size(whole) * _PREFERENCE**2 < _size(timely) else timely

    def invariant(self, expr: sympy.Expr) -> Expr:
        """In pieces that are constants of motion if the whole is, so that each can be rewritten."""
        groups = _like_terms(expanded(expr), _is_function)
        inside = Order(self._variables, self.invariant)
        return inside.sum(
            (key, inside.product([*factors_of(sympy.Add(*parts)).items(), *powers_in(key)]))
            for key, parts in groups.items()
        )

    def _argument(self, expr: sympy.Expr) -> Expr:
        return self.evolution(expr) if expr.has(TIME) else self.tree(expr)

    def _shortest(self, expr: sympy.Expr) -> Expr:
        as_it_is = self._order.tree(expr)
        if expr.is_Atom or _terms_bound(expr) > _MOST_TERMS:
            return as_it_is
        if _is_zero(expr):
            return number(0)
        forms = [(_size(as_it_is) * _PREFERENCE, as_it_is)]
        for bias, total in enumerate(dict.fromkeys(_sums(expr))):
            plain = self._grouped(total, self._is_moving, self._factored)
            forms.insert(0, (_size(plain) + bias, plain))
            others = (self._factored(total), self._grouped(total, _is_function, self._coefficient))
            forms += [(_size(form) * _PREFERENCE + bias, form) for form in others]
        return min(forms, key=lambda form: form[0])[1]

    def _coefficient(self, expr: sympy.Expr) -> Expr:
        """It will stand in brackets anyway, so a plain sum has no advantage."""
        plain = self._order.product([(expr, sympy.S.One)])
        return min(self._factored(expr), plain, key=_size)

    def _factored(self, expr: sympy.Expr) -> Expr:
        factors = _recombined(factors_of(expr))
        forms = [self._order.product(factors.items())]
        for base in (base for base in factors if _is_binomial(base) and factors[base].is_odd):
            turned = [(-b if b == base else b, exponent) for b, exponent in factors.items()]
            forms.append(self._order.product([*turned, (sympy.S.NegativeOne, sympy.S.One)]))
        return min(forms, key=lambda form: (is_negative(form), _size(form)))

    def _is_moving(self, factor: sympy.Expr) -> bool:
        if not self._variables:
            return not factor.is_number
        return bool(factor.has(*self._variables, TIME))

    def _grouped(
        self,
        total: sympy.Expr,
        is_key: Callable[[sympy.Expr], bool],
        written: Callable[[sympy.Expr], Expr],
    ) -> Expr:
        terms = []
        for key, parts in _like_terms(total, is_key).items():
            if key == 1 or len(parts) == 1:
                terms += [(key * part, self._order.tree(key * part)) for part in parts]
            elif (coefficient := written(sympy.Add(*parts))) != number(0):
                terms.append((key, Product((coefficient, self._order.tree(key)))))
        return self._order.sum(terms) if terms else number(0)


def _recombined(factors: Factors) -> Factors:
    """a² − b² is shorter than its factors."""
    sums = [base for base in factors if base.is_Add and factors[base].is_Integer]
    for first, second in combinations(sums, 2):
        if factors[first] == factors[second] and len((both := expanded(first * second)).args) == 2:
            others = {base: n for base, n in factors.items() if base not in (first, second)}
            return _recombined(others | {both: factors[first] + others.get(both, 0)})
    return factors


def _like_terms(total: sympy.Expr, is_key: Callable[[sympy.Expr], bool]) -> dict[Any, list[Any]]:
    """What is left of the terms, by the product of their key factors."""
    groups = defaultdict(list)
    for term in sympy.Add.make_args(total):
        keys, others = sympy.sift(sympy.Mul.make_args(term), is_key, binary=True)
        groups[sympy.Mul(*keys)].append(sympy.Mul(*others))
    return groups


def _sums(expr: sympy.Expr) -> Iterator[sympy.Expr]:
    """Multiplied out, and then with the identities of sines and cosines applied."""
    yield (total := expanded(expr))
    if len(total.args) > _MOST_TERMS_TO_SIMPLIFY:
        return
    if total.has(sympy.sin, sympy.cos):
        yield _without_squares(total, sympy.cos, lambda x: 1 - sympy.sin(x) ** 2)
        yield _without_squares(total, sympy.sin, lambda x: 1 - sympy.cos(x) ** 2)
        yield without_trigonometric_products(total)
    if total.has(sympy.cosh):
        yield _without_squares(total, sympy.cosh, lambda x: 1 + sympy.sinh(x) ** 2)


def _without_squares(total: sympy.Expr, function: Any, square: Any) -> sympy.Expr:
    def is_power(node: Any) -> bool:
        return node.is_Pow and isinstance(node.base, function) and node.exp.is_Integer

    squares = {
        power: square(power.base.args[0]) ** (power.exp // 2) * power.base ** (power.exp % 2)
        for power in total.atoms(sympy.Pow)
        if is_power(power) and power.exp > 1
    }
    return expanded(total.xreplace(squares))


def _is_zero(expr: sympy.Expr) -> bool:
    """Numbers only tell where a proof is worth the search."""
    if not vanishes(expr):
        return False
    proofs = (expanded, sympy.cancel, lambda e: sympy.cancel(e.rewrite(sympy.exp)), sympy.simplify)
    return any(proof(expr) == 0 for proof in proofs)


def _is_binomial(expr: sympy.Expr) -> bool:
    return bool(expr.is_Add) and len(expr.args) == 2


def _is_timely(factor: sympy.Expr) -> bool:
    return bool(factor.has(TIME))


def _is_function(factor: Any) -> bool:
    base, exponent = factor.as_base_exp()
    return not factor.is_number and bool(base.is_Function or not exponent.is_Integer)


def _terms_bound(expr: Any) -> int:
    """How many terms there would be, were it multiplied out with nothing to collect."""
    if expr.is_Add:
        return sum(map(_terms_bound, expr.args))
    if expr.is_Mul:
        return int(sympy.prod(map(_terms_bound, expr.args)))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return int(sympy.binomial(_terms_bound(expr.base) + expr.exp - 1, expr.exp))
    return 1


def _size(tree: Expr) -> float:
    """Roughly the ink that it takes."""
    size = 0.0
    for node in walk(tree):
        if isinstance(node, Number):
            digits = len(str(abs(node.value)))
            size += 0.3 if abs(node.value) == 1 else 0.5 + digits / 4
        elif isinstance(node, Sum):
            size += len(node.terms)
        elif isinstance(node, Symbol):
            size += 1
        elif not isinstance(node, Product) and hasattr(node, "name"):
            size += 2
    return size
