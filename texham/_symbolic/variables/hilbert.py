"""The monomials that a torus leaves invariant: their Hilbert basis and its minimal relations.

A monomial is the exponent vector of z₁..z_n, z̄₁..z̄_n.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from operator import add, le, mul, sub

from texham import _limits
from texham._diagnostics import JobError
from texham._symbolic.algebra.polynomial import Exponents

Weight = tuple[int, ...]

_LONGEST_SEARCH = 20_000


class HilbertBasis:
    """`monomials` has the actions, then each other monomial followed by its conjugate."""

    def __init__(self, weights: Sequence[Weight]) -> None:
        self._freedom = freedom = len(weights[0])
        columns = list(zip(*weights, strict=True))
        self._weights = columns + [tuple(-entry for entry in column) for column in columns]
        self._units = [_unit(j, 2 * freedom) for j in range(2 * freedom)]
        self.monomials = [_unit(j, freedom) * 2 for j in range(freedom)]
        resonant = self._complete(dict(zip(self._units, self._weights, strict=True)))
        if freedom + len(resonant) > _limits.HOPF_INVARIANTS:
            raise _too_many()
        for each in sorted(resonant, key=lambda each: (sum(each), [-n for n in each])):
            if each > self.conjugate(each):
                self.monomials += [each, self.conjugate(each)]

    def conjugate(self, monomial: Exponents) -> Exponents:
        return monomial[self._freedom :] + monomial[: self._freedom]

    def _complete(self, frontier: dict[Exponents, Weight]) -> list[Exponents]:
        """The least multiples of these monomials that make up for the weight given with each.

        Contejean and Devie's completion: only a factor that points back towards zero is tried.
        Multiples of an invariant are passed over.
        """
        found: list[Exponents] = []
        visited = 0
        while frontier:
            found += [monomial for monomial, weight in frontier.items() if not any(weight)]
            longer = {
                tuple(map(add, monomial, unit)): tuple(map(add, weight, step))
                for monomial, weight in frontier.items()
                for unit, step in zip(self._units, self._weights, strict=True)
                if sum(map(mul, weight, step)) < 0
            }
            known = self.monomials + found
            frontier = {
                monomial: weight
                for monomial, weight in longer.items()
                if not any(_divides(other, monomial) for other in known)
            }
            visited += len(frontier)
            if visited > _LONGEST_SEARCH or any(sum(each) > _limits.ORDER for each in frontier):
                raise _too_many()
        return found

    def ambiguous(self) -> Iterator[tuple[Exponents, list[tuple[Exponents, bool]]]]:
        """The monomials with factorisations that no relation of lower degree connects.

        Each comes with one factorisation per class, as exponents of `monomials`, and with whether
        that class holds its conjugate. Of two conjugate monomials or classes, only one is given.
        """
        for product in sorted(self._candidates(), key=lambda each: (sum(each), [-n for n in each])):
            if len(classes := self._classes(product)) < 2:
                continue
            chosen: dict[int, bool] = {}
            for members in classes:
                mirrored = self.monomials.index(self.conjugate(self.monomials[min(members)]))
                if product != self.conjugate(product):
                    chosen[min(members)] = False
                elif not any(mirrored in other and min(other) in chosen for other in classes):
                    chosen[min(members)] = mirrored in members
            yield product, [(self._factorised(product, j), own) for j, own in chosen.items()]

    def _candidates(self) -> set[Exponents]:
        """Two divisors in different classes overlap, and leave a rest with no invariant factor."""

        @cache
        def rests(weight: Weight) -> list[Exponents]:
            return self._complete({(0,) * len(self._units): weight})

        found = set()
        for first, second in combinations(self.monomials, 2):
            if any(map(min, first, second)):
                union = tuple(map(max, first, second))
                rows = zip(*self._weights, strict=True)
                for rest in rests(tuple(sum(map(mul, row, union)) for row in rows)):
                    product = tuple(map(add, union, rest))
                    found.add(max(product, self.conjugate(product)))
        return found

    def _classes(self, product: Exponents) -> list[set[int]]:
        """Its divisors, two being in one class if they occur in one factorisation."""
        pending = {j for j, each in enumerate(self.monomials) if _divides(each, product)}
        classes = []
        while pending:
            members = [min(pending)]
            pending.remove(members[0])
            for j in members:
                rest = tuple(map(sub, product, self.monomials[j]))
                partners = [k for k in pending if _divides(self.monomials[k], rest)]
                pending.difference_update(partners)
                members += partners
            classes.append(set(members))
        return classes

    def _factorised(self, product: Exponents, first: int) -> Exponents:
        """An invariant monomial as exponents of `monomials`, with as much as possible of one."""
        counts = [0] * len(self.monomials)
        for j in (first, *range(len(counts))):
            factor = self.monomials[j]
            if count := min(n // own for n, own in zip(product, factor, strict=True) if own):
                product = tuple(n - count * own for n, own in zip(product, factor, strict=True))
                counts[j] += count
        return tuple(counts)


def _unit(place: int, size: int) -> Exponents:
    return tuple(int(j == place) for j in range(size))


def _divides(divisor: Exponents, monomial: Exponents) -> bool:
    return all(map(le, divisor, monomial))


def _too_many() -> JobError:
    return JobError(
        f"this resonance has more than {_limits.HOPF_INVARIANTS} Hopf invariants,"
        f" or one of degree above {_limits.ORDER}",
        "use `variables=actions`, or name a resonance of low order in `resonance`",
        "variables",
    )
