"""The same values with fewer products, which are what a Taylor step spends its time on.

Differentiation leaves sums of products with common factors. Here each sum is rebuilt by
Horner's rule in several variables, and reciprocals become quotients. Nothing is multiplied
out, so no cancellation arises that the author's formula did not have.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from texham._numeric.tape.forms import Form, Tape
from texham._numeric.tape.nodes import Linear, Quotient, Raised, Times

Term = tuple[Fraction, Counter[int]]
"""A coefficient, and the exponent of each factor by its place."""


def factored(tape: Tape, places: Sequence[int]) -> list[int]:
    """Other places, with the same values. The arguments of functions are left as they are."""
    factors: dict[int, Counter[int]] = {}
    rebuilt: dict[int, Form] = {}
    horner = _Horner(tape, rebuilt)
    for place in tape.needed_by(places):
        match tape.nodes[place]:
            case Times(left, right) if not tape.fixed[place]:
                factors[place] = factors[left] + factors[right]
                continue
            case Linear(terms, constant) if not tape.fixed[place]:
                total = horner.sum([(coefficient, factors[at]) for at, coefficient in terms])
                rebuilt[place] = total + tape.number(constant)
            case _:
                rebuilt[place] = tape.form(place)
        factors[place] = Counter([place])
    return [horner.sum([(Fraction(1), factors[place])]).place() for place in places]


class _Horner:
    def __init__(self, tape: Tape, rebuilt: dict[int, Form]) -> None:
        self._tape = tape
        self._rebuilt = rebuilt

    def sum(self, terms: list[Term]) -> Form:
        parts = []
        while (factor := self._commonest(terms)) is not None:
            sharing = [term for term in terms if factor in term[1]]
            terms = [term for term in terms if factor not in term[1]]
            common = Counter({factor: min(factors[factor] for _, factors in sharing)})
            rest = self.sum([(c, factors - common) for c, factors in sharing])
            parts.append(self._times(rest, common))
        parts += [self._times(self._tape.number(c), factors) for c, factors in terms]
        return self._tape.sum(parts)

    def _commonest(self, terms: list[Term]) -> int | None:
        """Among equals the latest, so that a division comes last."""
        counts = Counter(at for _, factors in terms for at in factors if not self._tape.fixed[at])
        count, factor = max(((count, at) for at, count in counts.items()), default=(0, 0))
        return factor if count > 1 else None

    def _times(self, form: Form, factors: Counter[int]) -> Form:
        tape = self._tape
        # Parameters last: a product with one costs nothing, but would hide a shared product.
        for place in sorted(factors, key=lambda at: (tape.fixed[at], at)):
            node, exponent = tape.nodes[place], factors[place]
            if isinstance(node, Raised) and node.exponent == -1 and not tape.fixed[place]:
                for _ in range(exponent):
                    form = self._over(form, node.base, place)
            else:
                form *= self._rebuilt[place] ** exponent
        return form

    def _over(self, form: Form, denominator: int, reciprocal: int) -> Form:
        tape = self._tape
        if not form.terms:
            return tape.form(reciprocal) * form
        coefficient, numerator = form.factored()
        return tape.form(tape.record(Quotient(numerator, denominator))) * coefficient
