"""Which series a step needs, and which products of series."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from texham._numeric.tape.calculus import slopes
from texham._numeric.tape.equations import Equations
from texham._numeric.tape.factoring import factored
from texham._numeric.tape.nodes import Call, Linear, Quotient, Raised, Times

ORDER = 20


class Series(NamedTuple):
    """The Taylor coefficients a_k of a node; or, if `weighted`, k a_k."""

    place: int
    weighted: bool = False


class Link(NamedTuple):
    """One term of the chain rule: `factor` times `slope` times the derivative of `argument`."""

    argument: int
    factor: float
    slope: int


Pair = tuple[Series, Series]


class Recurrences:
    def __init__(self, equations: Equations, field: list[int]) -> None:
        self.equations = equations
        self.field = field
        """The places of the equations' field, or of any other form of it."""
        self.links: dict[int, list[Link]] = {}
        """The chain rule for each elementary function."""
        watched = [*equations.state, *([] if equations.surface is None else [equations.surface])]
        needed = self._with_slopes([*watched, *field])
        tape = equations.tape
        self.moving = [place for place in needed if not tape.fixed[place]]
        self.pairs = list(dict.fromkeys(p for place in self.moving for p in self._pairs(place)))
        """The Cauchy products."""
        stored = [*map(Series, watched), *(series for pair in self.pairs for series in pair)]
        self.slots = {series: slot for slot, series in enumerate(dict.fromkeys(stored))}
        """The series that are kept. The state comes first, and then the surface function."""
        self.watched = len(set(watched))
        factors = (at for place in self.moving for at in self._factors(place))
        needed = [*watched, *field, *equations.surface_gradient, *factors]
        self.at_point = list(dict.fromkeys(needed))
        """The nodes whose values at the point of expansion are needed."""

    @classmethod
    def cheapest(cls, equations: Equations) -> Recurrences:
        """Factoring spoils some sharing of products, so it does not always pay."""
        fields = (equations.field, factored(equations.tape, equations.field))
        return min((cls(equations, field) for field in fields), key=lambda each: each.cost)

    @property
    def cost(self) -> int:
        """Multiplications and loads in one round of the inner loops."""
        loaded = {series for pair in self.pairs for series in pair}
        return sum(len(set(pair)) for pair in self.pairs) + 2 * len(loaded)

    def series(self, place: int, weighted: bool = False) -> Series:
        """Beyond order zero, a node that adds a constant to another has that one's series."""
        tape = self.equations.tape
        if isinstance(node := tape.nodes[place], Linear):
            moving = [term for term in node.terms if not tape.fixed[term[0]]]
            if len(moving) == 1 and moving[0][1] == 1:
                place = moving[0][0]
        return Series(place, weighted)

    def divisors(self, places: Iterable[int]) -> list[int]:
        """What the recurrences of these nodes divide by."""
        nodes = (self.equations.tape.nodes[place] for place in places)
        found = (node.operands[-1] for node in nodes if isinstance(node, Raised | Quotient))
        return list(dict.fromkeys(found))

    def _with_slopes(self, roots: list[int]) -> list[int]:
        """The series of a function needs that of its slope, which may hold further functions."""
        tape = self.equations.tape
        while True:
            needed = tape.needed_by(roots)
            calls = [at for at in needed if isinstance(tape.nodes[at], Call) and not tape.fixed[at]]
            if len(calls) == len(self.links):
                return needed
            for place in calls:
                if place not in self.links:
                    factored = [(at, *slope.factored()) for at, slope in slopes(tape, place)]
                    self.links[place] = [Link(at, float(c), slope) for at, c, slope in factored]
                    roots += [link.slope for link in self.links[place]]

    def _pairs(self, place: int) -> list[Pair]:
        tape, series = self.equations.tape, self.series
        match tape.nodes[place]:
            case Times(left, right) if not tape.fixed[left] and not tape.fixed[right]:
                return [(series(left), series(right))]
            case Raised(base, -1) | Quotient(_, base):
                return [(series(base), series(place))]
            case Raised(base, _):
                return [(series(base), series(place)), (series(base, True), series(place))]
            case Call():
                links = self.links[place]
                return [(series(link.argument, True), series(link.slope)) for link in links]
        return []

    def _factors(self, place: int) -> tuple[int, ...]:
        match self.equations.tape.nodes[place]:
            case Times(left, right):
                return (left, right)
            case Raised(base, _) | Quotient(_, base):
                return (base, place)
            case Call(_, arguments):
                return (*arguments, *(link.slope for link in self.links[place]))
        return ()
