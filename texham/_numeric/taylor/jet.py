"""The Taylor coefficients of an orbit at its present point.

The loop over orders is not unrolled, which keeps compiling to a few hundredths of a second.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from texham._numeric.codegen.builder import Function, Module, Variable
from texham._numeric.codegen.evaluation import Evaluation, combination
from texham._numeric.codegen.values import Index, Real, where
from texham._numeric.tape.nodes import Call, Linear, Quotient, Raised, Times
from texham._numeric.taylor.grouping import grouped
from texham._numeric.taylor.layout import Lane, Layout
from texham._numeric.taylor.polynomials import Polynomials
from texham._numeric.taylor.recurrences import ORDER, Pair, Recurrences


def write_evaluate(module: Module, recurrences: Recurrences, layout: Layout) -> Function:
    """Order zero: from the state and the time, every other value at the point."""
    code = module.function("evaluate", pointers=1)
    (memory,) = code.arguments
    equations = recurrences.equations

    def load(places: Sequence[int], rows: Sequence[int]) -> dict[int, Real]:
        return {place: memory[row] for place, row in zip(places, rows, strict=True)}

    inputs = load(
        [*equations.state, *equations.parameters, equations.time],
        [*layout.state, *layout.parameters, Lane.TIME],
    )
    remainders = load(
        [*equations.state[: layout.dimension], equations.time],
        [*layout.remainders, Lane.TIME_REMAINDER],
    )
    evaluation = Evaluation(code, equations.tape, inputs, remainders)
    for place in sorted(recurrences.at_point[layout.size :]):
        memory[layout.value[place]] = evaluation.of(place)
    return code


def write_expand(
    module: Module, recurrences: Recurrences, layout: Layout, registers: int
) -> Function:
    """The higher orders. The processor has `registers` for whole rows."""
    code = module.function("expand", pointers=1)
    _Expansion(code, recurrences, layout, registers).write()
    return code


class _Expansion:
    def __init__(
        self, code: Function, recurrences: Recurrences, layout: Layout, registers: int
    ) -> None:
        self.code = code
        self.recurrences = recurrences
        self.equations = recurrences.equations
        self.layout = layout
        self.registers = registers
        (self.memory,) = code.arguments
        self.series = Polynomials(self.memory.from_row(layout.series), layout.slots)
        divisors = recurrences.divisors(recurrences.moving)
        self.reciprocal = {at: 1 / self.at_point(at) for at in divisors}

    def at_point(self, place: int) -> Real:
        return self.memory[self.layout.value[place]]

    def write(self) -> None:
        equations, slots = self.equations, self.recurrences.slots
        unit = self.memory[Lane.UNIT]
        for series, slot in list(slots.items())[: self.recurrences.watched]:
            self.series.rows[slot] = self.at_point(series.place)
        state = [Variable(unit * self.at_point(rate)) for rate in self.recurrences.field]

        with self.code.count(1, ORDER - 1) as order:
            inner = self.inner_sums(order)
            k, row = order.real(), self.series.order(order)
            known = {place: x.value for place, x in zip(equations.state, state, strict=True)}
            known[equations.time] = where(k.equals(1), unit, 0)
            per_k = 1 / k
            for place in self.recurrences.moving:
                if place not in known:
                    known[place] = self.coefficient(place, per_k, known, inner).rounded()
            for (place, weighted), slot in slots.items():
                if place in known:
                    row[slot] = k * known[place] if weighted else known[place]
            integration = unit * (1 / (k + 1))
            for x, rate in zip(state, self.recurrences.field, strict=True):
                x.value = integration * known.get(rate, 0)

        for slot, x in enumerate(state):
            self.series.order(ORDER)[slot] = x.value

    def coefficient(
        self, u: int, per_k: Real, now: dict[int, Real], inner: dict[Pair, Real]
    ) -> Real:
        """The k-th coefficient of node `u`, from the k-th coefficients `now` of its operands."""
        start, series = self.at_point, self.recurrences.series
        match self.equations.tape.nodes[u]:
            case Linear(terms, _):
                return combination(self.code, [(float(c), now[a]) for a, c in terms if a in now])
            case Times(a, b) if a not in now or b not in now:
                return now[a] * start(b) if a in now else start(a) * now[b]
            case Times(a, b) if series(a) == series(b):
                mean = start(a) if a == b else (0.5 * (start(a) + start(b))).rounded()
                return 2 * (inner[series(a), series(a)] + mean * now[a])
            case Times(a, b):
                return inner[series(a), series(b)] + now[a] * start(b) + start(a) * now[b]
            case Quotient(a, b):  # From b u = a.
                known = inner[series(b), series(u)] + start(u) * now[b]
                return (now.get(a, 0) - known) * self.reciprocal[b]
            case Raised(a, exponent):  # From a u' = e u a'.
                e = float(exponent)
                earlier = -inner[series(a), series(u)]
                if e != -1:
                    earlier += (e + 1) * per_k * inner[series(a, True), series(u)]
                return (earlier + e * start(u) * now[a]) * self.reciprocal[a]
            case Call():  # From u' = w a', summed over the arguments.
                terms_of_chain = [
                    (c, per_k * inner[series(a, True), series(w)] + start(w) * now[a])
                    for a, c, w in self.recurrences.links[u]
                ]
                return combination(self.code, terms_of_chain)
        raise AssertionError("the coefficients of inputs are known")

    def inner_sums(self, k: Index) -> dict[Pair, Real]:
        """The sum of a_j b_(k-j) over 0 < j < k for each pair; for a square, half of it."""
        sums: dict[Pair, Real] = {}
        for group in grouped(self.recurrences.pairs, self.registers):
            sums.update(zip(group, self.sum_together(group, k), strict=True))
        return sums

    def sum_together(self, pairs: Sequence[Pair], k: Index) -> list[Real]:
        """From the middle outwards: the newest coefficients, still on their way, come last."""
        code, slots = self.code, self.recurrences.slots
        indices = [(slots[a], slots[b]) for a, b in pairs]
        sums = [Variable(code.real(0)) for _ in pairs]
        with code.when((k & 1).equals(0)):
            middle = cache(self.series.order(k.halved()).__getitem__)
            for total, (a, b) in zip(sums, indices, strict=True):
                total.value = middle(a) * (0.5 if a == b else 1) * middle(b)
        with code.when(k > 2), code.count((k - 1).halved(), 1, step=-1) as j:
            low = cache(self.series.order(j).__getitem__)
            high = cache(self.series.order(k - j).__getitem__)
            for total, (a, b) in zip(sums, indices, strict=True):
                partial = total.value + low(a) * high(b)
                total.value = partial if a == b else partial + high(a) * low(b)
        return [total.value for total in sums]
