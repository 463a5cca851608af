"""Moser's theorem: each non-degenerate critical point on the reduced space is a periodic orbit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from texham._diagnostics import JobError, Remark
from texham._formula.tree import Symbol, symbols
from texham._results.formulas import CriticalPoint, NormalForm
from texham._symbolic.algebra.polynomial import Polynomial
from texham._symbolic.jobs import NormalFormJob
from texham._symbolic.orbits.deciding import Verdict, decide
from texham._symbolic.orbits.surface import Surface
from texham._symbolic.orbits.table import Table
from texham._symbolic.resonance import Resonance
from texham._symbolic.space import listed
from texham._symbolic.variables.family import Family
from texham._symbolic.variables.hopf import Hopf
from texham._symbolic.variables.invariants import Invariants

Terms = Sequence[Polynomial]

# Further orders are tried, to name the one that resolves a degeneracy.
_LEAST_ORDERS = 4
_MORE_ORDERS = 2
_MOST_ORDERS = 10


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
    (energy,) = space.new_names(("h", "E", "eta"), 1, invariants.names)
    levels = _Levels(resonance)
    verdicts, _ = levels.examine(terms)
    is_detuned = not (terms[0] - resonance.periodic_part()).is_scalar()
    orbits: list[CriticalPoint] = []
    for (sign, surface), verdict in zip(levels.surfaces.items(), verdicts, strict=True):
        table = Table(surface, sign, invariants, Symbol(energy))
        orbits += table.rows(verdict.points)
    remarks = list(_scope(is_detuned, terms, job.small, energy))
    if not all(verdict.is_complete for verdict in verdicts):
        remarks.append(_degenerate(job, levels, terms, further, len(orbits)))
    level = space.tree(resonance.modes.real(resonance.periodic_part()))
    definitions = (*invariants.definitions(), (energy, level))
    return NormalForm(
        (), definitions, orbits=tuple(orbits), detuned=is_detuned, remarks=tuple(remarks)
    )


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
            "give each a value in `where`; one that only sets the scale may be `small`, or 1",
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
        self.resonance = resonance
        self._level = resonance.periodic_part()
        signs = sorted({mode.sign for mode in resonance.modes.each}, reverse=True)
        self.surfaces = {sign: Surface(resonance, sign) for sign in signs}

    def examine(self, terms: Terms, known: int = 0) -> tuple[list[Verdict], int]:
        """The verdicts of as few orders as settle them, and the last of those.

        The first `known` orders are known not to suffice.
        """
        verdicts = [Verdict([], is_complete=False) for _ in self.surfaces]
        for first, last, series in self._truncations(terms):
            if last < known:
                continue
            verdicts = [
                verdict if verdict.is_complete else decide(surface, series)
                for verdict, surface in zip(verdicts, self.surfaces.values(), strict=True)
            ]
            if all(verdict.is_complete for verdict in verdicts):
                return verdicts, max(known, first)
        return verdicts, len(terms) - 1

    def _truncations(self, terms: Terms) -> Iterator[tuple[int, int, Terms]]:
        """Ever longer series of homogeneous parts, each with the orders at which it is whole."""
        rows = [
            (order, part * int(self._varies(part)))
            for order, term in enumerate(terms)
            for _, part in sorted(term.split(sum).items()) or [(0, term)]
        ]
        parts = [part for _, part in rows]
        varying = [place for place, part in enumerate(parts) if part]
        is_symmetric = True
        for last, end in pairwise([*varying, len(rows)]):
            # Terms that commute leave a circle of critical points whole. With angles in them,
            # it would take long to find that out.
            is_symmetric = is_symmetric and self._commute(parts[varying[0]], parts[last])
            has_angles = len(parts[last].split(self.resonance.harmonic)) > 1
            if last == varying[0] or not (is_symmetric and has_angles):
                yield rows[last][0], rows[end - 1][0], parts[varying[0] : end]

    def _varies(self, part: Polynomial) -> bool:
        """Whether a homogeneous invariant is other than a multiple of a power of H₀."""
        if part.is_scalar():
            return False
        exponents, lead = part.leading()
        power = self._level ** (sum(exponents) // 2)
        return bool(part * power.leading()[1] - power * lead)

    def _commute(self, f: Polynomial, g: Polynomial) -> bool:
        first, second = (
            (f.derivative(j) * g.derivative(j + 2) - f.derivative(j + 2) * g.derivative(j)) * scale
            for j, scale in enumerate(self.resonance.modes.scales)
        )
        return not first + second


def _scope(is_detuned: bool, terms: Terms, small: str | None, energy: str) -> Iterator[Remark]:
    degrees = [degree for term in terms[1:] for degree in sorted(term.split(sum).keys() - {0})]
    is_mixed = any(len(term.split(sum).keys() - {0}) > 1 for term in terms)
    if is_detuned or is_mixed or degrees != sorted(degrees):
        limit = f"as `{small}` tends to 0, and then" if small else "as"
        level = ", which is H₀ without its detuning," if is_detuned else ""
        yield Remark(
            f"these are the orbits {limit} {energy}{level} tends to 0;"
            " others may exist at other amplitudes",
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
        " Moser's theorem says nothing"
    )
    if found:
        message += f"; the table has only the {found} non-degenerate one{'s' * (found > 1)}"
    # No term depends on the angle before the degree of the resonance.
    missing = 0 if job.small else sum(map(abs, levels.resonance.weights[0])) - job.order
    orders = len(terms) - 1
    wanted = max(_LEAST_ORDERS, orders + _MORE_ORDERS, orders + missing)
    more = max(0, min(wanted, _MOST_ORDERS) - orders)
    if more:
        verdicts, last = levels.examine(further(more), len(terms))
        if all(verdict.is_complete for verdict in verdicts):
            hint = f"ask for `{key}={job.order + last + 1 - len(terms)}`, which resolves them"
            return Remark(message, hint, key)
    hint = (
        f"they stay degenerate through {key} {job.order + more}:"
        f" try `{key}={job.order + max(more + 2, missing)}`,"
        " unless H has a symmetry or a second integral, which makes whole families periodic"
    )
    return Remark(message, hint, key)
