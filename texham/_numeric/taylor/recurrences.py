"""Which series a step needs, and which products of series."""

from __future__ import annotations

from typing import NamedTuple

from texham._numeric.tape.calculus import slopes
from texham._numeric.tape.equations import Equations
from texham._numeric.tape.nodes import Call, Raised, Times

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
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.links: dict[int, list[Link]] = {}
        """The chain rule for each elementary function."""
        watched = [*equations.state, *([] if equations.surface is None else [equations.surface])]
        needed = self._with_slopes([*watched, *equations.field])
        tape = equations.tape
        self.moving = [place for place in needed if not tape.fixed[place]]
        self.pairs = list(dict.fromkeys(p for place in self.moving for p in self._pairs(place)))
        """The Cauchy products."""
        stored = [*map(Series, watched), *(series for pair in self.pairs for series in pair)]
        self.slots = {series: slot for slot, series in enumerate(dict.fromkeys(stored))}
        """The series that are kept. The state comes first, and then the surface function."""
        self.watched = len(set(watched))
        factors = (at for place in self.moving for at in self._factors(place))
        self.at_point = list(dict.fromkeys([*equations.state, *equations.outputs, *factors]))
        """The nodes whose values at the point of expansion are needed."""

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
        tape = self.equations.tape
        match tape.nodes[place]:
            case Times(left, right) if not tape.fixed[left] and not tape.fixed[right]:
                return [(Series(left), Series(right))]
            case Raised(base, -1):
                return [(Series(base), Series(place))]
            case Raised(base, _):
                return [(Series(base), Series(place)), (Series(base, True), Series(place))]
            case Call():
                links = self.links[place]
                return [(Series(link.argument, True), Series(link.slope)) for link in links]
        return []

    def _factors(self, place: int) -> tuple[int, ...]:
        match self.equations.tape.nodes[place]:
            case Times(left, right):
                return (left, right)
            case Raised(base, _):
                return (base, place)
            case Call(_, arguments):
                return (*arguments, *(link.slope for link in self.links[place]))
        return ()
