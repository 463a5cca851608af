"""Moser's theorem: each non-degenerate critical point on the reduced space is a periodic orbit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from flint import arb, ctx

from texham._diagnostics import JobError, Remark
from texham._formula.tree import Expr, Symbol, negative, number, symbols
from texham._results.formulas import CriticalPoint, NormalForm
from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.algebra.printing import powers, term_tree
from texham._symbolic.jobs import NormalFormJob
from texham._symbolic.orbits.critical import Point
from texham._symbolic.orbits.deciding import BITS, Verdict, decide
from texham._symbolic.orbits.recognition import as_decimal, recognised
from texham._symbolic.orbits.surface import Surface, value_at
from texham._symbolic.resonance import Resonance
from texham._symbolic.space import listed
from texham._symbolic.variables.family import Family
from texham._symbolic.variables.hopf import Hopf
from texham._symbolic.variables.invariants import Invariants

Terms = Sequence[Polynomial]

_LOOKAHEAD = 4
"""So many further orders are tried, to name the one that resolves a degeneracy."""
_LAST_LOOKAHEAD = 12


def periodic_orbits(
    job: NormalFormJob,
    resonance: Resonance,
    family: Family,
    terms: Terms,
    further: Callable[[int], Terms],
) -> NormalForm:
    """`terms` is the normal form, and `further(n)` the same with n more orders."""
    _require_reduction(resonance, terms)
    space = resonance.modes.space
    invariants = family if isinstance(family, Invariants) else Hopf(resonance)
    (energy,) = space.new_names(("h", "E", "eta"), 1)
    levels = _Levels(resonance)
    verdicts, _ = levels.examine(terms)
    orbits: list[CriticalPoint] = []
    for (sign, surface), verdict in zip(levels.surfaces.items(), verdicts, strict=True):
        table = _Table(surface, sign, invariants, Symbol(energy))
        orbits += table.rows(verdict.points)
    remarks = list(_scope(resonance, terms, energy))
    if not all(verdict.is_complete for verdict in verdicts):
        remarks.append(_degenerate(job, levels, terms, further, len(orbits)))
    level = space.tree(resonance.modes.real(resonance.periodic_part()))
    definitions = (*invariants.definitions(), (energy, level))
    return NormalForm((), definitions, orbits=tuple(orbits), remarks=tuple(remarks))


def _require_reduction(resonance: Resonance, terms: Terms) -> None:
    modes = resonance.modes
    if modes.freedom != 2:
        message = f"`show=orbits` needs two degrees of freedom, and H has {modes.freedom}"
        raise JobError(message, "show the normal form in `variables=hopf` instead", "show")
    held = {k for term in (*terms, *modes.scales) for k in term.generators()}
    generators = (modes.field.generators[k] for k in sorted(held))
    if parameters := symbols(*(each.tree for each in generators if each.symbolic)):
        raise JobError(
            f"the periodic orbits may depend on {', '.join(f'`{name}`' for name in parameters)}",
            "give each a value in `where`",
            "show",
        )
    if resonance.ratio is None:
        raise JobError(
            f"the frequencies {listed(modes.frequencies)} are not in resonance, so the only"
            " short periodic orbits are the two normal modes",
            "to study a nearby resonance, name it, as in `resonance=1:2`",
            "show",
        )


class _Levels:
    """The reduced spaces: one if H₀ is definite, and otherwise one for each sign of it."""

    def __init__(self, resonance: Resonance) -> None:
        self._level = resonance.periodic_part()
        signs = sorted({mode.sign for mode in resonance.modes.each}, reverse=True)
        self.surfaces = {sign: Surface(resonance, sign) for sign in signs}

    def examine(self, terms: Terms, known: int = 0) -> tuple[list[Verdict], int]:
        """The verdicts of as few terms as settle them, and the last of those.

        The first `known` terms are known not to suffice.
        """
        series = [
            (order, part * int(self._varies(part)))
            for order, term in enumerate(terms)
            for _, part in sorted(term.split(sum).items()) or [(0, term)]
        ]
        varying = [place for place, (_, part) in enumerate(series) if part]
        verdicts = [Verdict([], is_complete=False) for _ in self.surfaces]
        for last, end in zip(varying, [*varying[1:], len(series)], strict=False):
            if series[end - 1][0] < known:
                continue
            used = [part for _, part in series[varying[0] : end]]
            verdicts = [
                verdict if verdict.is_complete else decide(surface, used)
                for verdict, surface in zip(verdicts, self.surfaces.values(), strict=True)
            ]
            if all(verdict.is_complete for verdict in verdicts):
                return verdicts, max(known, series[last][0])
        return verdicts, len(terms) - 1

    def _varies(self, part: Polynomial) -> bool:
        """Whether a homogeneous invariant is other than a multiple of a power of H₀."""
        if part.is_scalar():
            return False
        exponents, lead = part.leading()
        power = self._level ** (sum(exponents) // 2)
        return bool(part * power.leading()[1] - power * lead)


class _Table:
    def __init__(self, surface: Surface, sign: int, invariants: Invariants, energy: Symbol) -> None:
        self._functions = [surface.function(value, 2 * BITS) for value in invariants.values]
        self._invariants = invariants
        self._sign = sign
        self._energy = energy
        self._shown_sign = 0 if surface.is_compact else sign

    def rows(self, points: Sequence[Point]) -> Iterator[CriticalPoint]:
        """The stable orbits first, each kind by falling invariants."""
        with ctx.workprec(2 * BITS):
            rows = [(point, self._values(point)) for point in points]
            rows.sort(key=lambda row: (row[0].curvature < 0, [-float(v) for v in row[1]]))
            return iter([self._row(point, values) for point, values in rows])

    def _values(self, point: Point) -> list[arb]:
        """What is far below an invariant's size comes from the amplitude, and tends to 0."""
        values = []
        for function in self._functions:
            value, size = value_at(function, point.place), max(map(abs, function.coeffs()))
            values.append(value if abs(value) > arb(size) / 2 ** (BITS // 3) else arb(0))
        return values

    def _row(self, point: Point, values: Sequence[arb]) -> CriticalPoint:
        cells, approximate = [], False
        for value, degree in zip(values, self._invariants.algebra.degrees, strict=True):
            if value == 0:
                cells.append(number(0))
                continue
            exact = recognised(value)
            approximate |= exact is None
            cells.append(self._cell(exact or as_decimal(value), degree))
        invariants = tuple(zip(self._invariants.names, cells, strict=True))
        stable = bool(point.curvature > 0)
        return CriticalPoint(invariants, stable, point.is_corner, approximate, self._shown_sign)

    def _cell(self, value: Polynomial, degree: int) -> Expr:
        """`value` times |h|^(degree/2)."""
        if degree % 2 and self._sign < 0:
            return term_tree(value, powers([negative(self._energy)], [Fraction(degree, 2)]))
        factors = powers([self._energy], [Fraction(degree, 2)])
        return term_tree(value * self._sign ** (degree // 2), factors)


def _scope(resonance: Resonance, terms: Terms, energy: str) -> Iterator[Remark]:
    is_detuned = not (terms[0] - resonance.periodic_part()).is_scalar()
    is_mixed = any(len(term.split(sum).keys() - {0}) > 1 for term in terms)
    if is_detuned or is_mixed:
        yield Remark(
            f"these are the orbits as {energy} tends to 0, where the terms of lowest degree rule;"
            " others may branch off at a larger amplitude",
            r"`\hamsection` with `mark=periodic` finds the orbits at a given energy",
            "show",
            "note",
        )


def _degenerate(
    job: NormalFormJob, levels: _Levels, terms: Terms, further: Callable[[int], Terms], found: int
) -> Remark:
    key = "order" if job.small else "degree"
    message = (
        f"through {key} {job.order} the normal form has degenerate critical points, about which"
        f" Moser's theorem says nothing; the table has only the {found} that are not"
    )
    more = max(0, min(_LOOKAHEAD, _LAST_LOOKAHEAD - job.order))
    if more:
        verdicts, last = levels.examine(further(more), len(terms))
        if all(verdict.is_complete for verdict in verdicts):
            hint = f"ask for `{key}={job.order + last + 1 - len(terms)}`, which resolves them"
            return Remark(message, hint, key)
    hint = (
        f"they stay degenerate through {key} {job.order + more}: try `{key}={job.order + more + 2}`,"
        " unless H has a symmetry or a second integral, which makes whole families periodic"
    )
    return Remark(message, hint, key)
