"""Coordinates on a section.

The variables `u` and `v` are free. The surface gives `s`, and the energy gives `w`. With more than
two degrees of freedom there are `others`, which stay as a guess has them.
A point (u, v) is allowed if H, at its lowest over `w`, is below the energy.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texham._formula.tree import Expr
from texham._numeric.derivatives import ZERO, derivative, minus, plus, power, times
from texham._numeric.lines import both_ways, ladder, roots, survey
from texham._numeric.phase.angles import names_in, scattered
from texham._numeric.phase.space import PhaseSpace, StateFunction
from texham._numeric.system import Surface
from texham._results.pictures import Flags, Floats, Integers

_NEWTON_STEPS = 40
_ROUNDING = 4 * np.finfo(float).eps
_PROBES = 24


class Chart:
    def __init__(
        self, space: PhaseSpace, surface: Surface, energy: float, plotted: Sequence[str | None]
    ) -> None:
        self.space = space
        self.surface = surface
        self.energy = energy
        roles = map(space.names.index, _roles(space, surface, plotted))
        self.u, self.v, *self.others, self.s, self.w = roles
        self._slope = derivative(surface.function, space.names[self.s])
        self._surface = space.functions([surface.function, self._slope])
        self.orientation = self._find_orientation()
        """-1 if the kinetic energy is negative, so that wells are hills."""
        self._over_w = self._expansion([self.w])
        self._over_v_and_w = self._expansion([self.v, self.w])
        self._conditions = space.functions(space.conditions(surface))

    @property
    def flat(self) -> bool:
        """Whether the surface is linear in `s`, and so has one sheet."""
        return self.space.names[self.s] not in names_in(self._slope)

    @property
    def is_sound(self) -> bool:
        """Not if solving for `s` divides by a variable, or `w` is a radius that may fall to 0."""
        divides = self.flat and not names_in(self._slope).isdisjoint(self.space.names)
        return not divides and self.space.names[self.w] not in self.space.radii

    def free_of_w(self, expr: Expr) -> bool:
        """Whether a formula is a function of (u, v) alone on the surface."""
        w, s = self.space.names[self.w], self.space.names[self.s]
        hidden = {w, s} if w in names_in(self.surface.function) else {w}
        return not (names_in(expr) & hidden or self.space.holds_time(expr))

    def quadratic_in(self, index: int) -> bool:
        second = self._along(self._along(self.space.system.hamiltonian, index), index)
        return self._along(second, index) == ZERO

    def states(self, guess: Floats, moved: dict[int, Floats]) -> Floats:
        """Points of the surface: `guess`, with these variables replaced."""
        shape = np.broadcast_shapes(guess.shape[:-1], *(each.shape for each in moved.values()))
        states = np.array(np.broadcast_to(guess, (*shape, guess.shape[-1])))
        for index, values in moved.items():
            states[..., index] = values
        return self._onto_surface(states)

    def excess(self, states: Floats) -> Floats:
        """How far H lies above the energy."""
        return np.asarray(self.orientation * (self.space.energy(states) - self.energy))

    def kept(self, states: Floats) -> Flags:
        """Whether a crossing here has the chosen direction and meets the side conditions."""
        return np.asarray((self._conditions(states) > 0).all(axis=0))

    def lowest(self, states: Floats, also_v: bool = False) -> tuple[Floats, Floats]:
        """Descend over `w` to the nearest minimum of H: the states, and their excess.

        Where there is no minimum the state stays as it is, and the excess is minus infinity.
        """
        free = [self.v, self.w] if also_v else [self.w]
        expansion = self._over_v_and_w if also_v else self._over_w
        initial = states.reshape(-1, states.shape[-1])
        found, terms = initial.copy(), expansion(initial)
        damping = np.ones(len(found))
        rows = np.arange(len(found))
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                steps = _downhill(terms[1:, rows]) * damping[rows]
                gain = -(steps * terms[1 : len(free) + 1, rows]).sum(axis=0)
                moving = gain > _ROUNDING * (np.abs(terms[0, rows]) + abs(self.energy))
                rows, steps = rows[moving], steps[:, moving]
                if len(rows) == 0:
                    break
                trial = found[rows]
                trial[:, free] += steps.T
                trial_terms = expansion(self._onto_surface(trial))
                better = trial_terms[0] < terms[0, rows]
                found[rows[better]], terms[:, rows[better]] = trial[better], trial_terms[:, better]
                damping[rows] = np.where(
                    better, np.minimum(1, 2 * damping[rows]), damping[rows] / 4
                )
        excess = terms[0] - self.orientation * self.energy
        bottomless = rows[terms[-1, rows] <= 0]
        found[bottomless], excess[bottomless] = initial[bottomless], -np.inf
        if also_v:
            # A descent that has not ended shows no wall, however high it still is.
            excess[rows] = -np.inf
        return found.reshape(states.shape), excess.reshape(states.shape[:-1])

    def lift(self, lowest: Floats) -> tuple[Floats, Floats]:
        """The states of the given energy next below and next above these in `w`, or NaN."""
        probes = lowest[:: max(1, len(lowest) // _PROBES)]
        offsets = self._offsets_to_roots(probes, ladder(), bits=4)
        if not np.isfinite(offsets).any():
            offsets = self._offsets_to_roots(lowest, ladder(0.5))
        else:
            unit = np.nanmedian(np.abs(offsets))
            offsets = self._offsets_to_roots(lowest, unit * np.exp2(np.arange(-5.0, 7.0)))
        below, above = (self.states(lowest, {self.w: lowest[:, self.w] + each}) for each in offsets)
        return self._polished(below), self._polished(above)

    def _offsets_to_roots(self, centres: Floats, offsets: Floats, bits: int = 20) -> Floats:
        def line(rows: Integers, shifts: Floats) -> Floats:
            guess = centres[rows, None]
            return self.excess(self.states(guess, {self.w: guess[..., self.w] + shifts}))

        nodes, values = survey(line, np.tile(both_ways(offsets), (len(centres), 1)))
        rows, shifts = roots(line, nodes, values, bits)
        nearest = np.full((2, len(centres)), np.nan)
        np.fmax.at(nearest[0], rows[shifts < 0], shifts[shifts < 0])
        np.fmin.at(nearest[1], rows[shifts >= 0], shifts[shifts >= 0])
        return nearest

    def _polished(self, states: Floats) -> Floats:
        """Newton's method, from roots that are already good to a few digits."""
        with np.errstate(all="ignore"):
            for _ in range(3):
                height, slope, _ = self._over_w(states)
                step = (height - self.orientation * self.energy) / slope
                states[:, self.w] -= np.where(np.isfinite(step), step, 0)
                self._onto_surface(states)
        return states

    def _onto_surface(self, states: Floats) -> Floats:
        """Solve for `s` in place, by Newton's method; NaN where that fails."""
        s = states[..., self.s]
        with np.errstate(all="ignore"):
            if self.flat:
                s[...] = 0
                value, slope = self._surface(states)
                s -= value / slope
                return states
            for _ in range(_NEWTON_STEPS // 2):
                value, slope = self._surface(states)
                step = value / slope
                s -= step
                unsettled = np.abs(step) > 1e-12 * np.abs(s)
                if not unsettled.any():
                    break
        s[unsettled] = np.nan
        return states

    def _along(self, expr: Expr, index: int) -> Expr:
        """The derivative by one variable, while `s` follows the surface."""
        name, s = self.space.names[index], self.space.names[self.s]
        drift = times(derivative(self.surface.function, name), power(self._slope, -1))
        return plus([derivative(expr, name), minus(times(drift, derivative(expr, s)))])

    def _expansion(self, free: Sequence[int]) -> StateFunction:
        """The oriented H, its gradient, and the upper triangle of its Hessian."""
        height = self.space.system.hamiltonian
        height = height if self.orientation > 0 else minus(height)
        slopes = [self._along(height, index) for index in free]
        bends = [
            self._along(slope, each) for row, slope in enumerate(slopes) for each in free[row:]
        ]
        return self.space.functions([height, *slopes, *bends])

    def _find_orientation(self) -> int:
        name = self.space.names[self.w]
        momentum = name if name in self.space.system.momenta else self.space.partner(name)
        inverse_mass = derivative(derivative(self.space.system.hamiltonian, momentum), momentum)
        samples = self.space.function(inverse_mass)(scattered(16, len(self.space.names)))
        return -1 if (samples < 0).any() and not (samples > 0).any() else 1


def _roles(space: PhaseSpace, surface: Surface, plotted: Sequence[str | None]) -> list[str]:
    """The names of u, v, the others, s and w. Plotted variables stay free if they can."""
    held = [name for name in space.names if name in names_in(surface.function)]

    def awkwardness(name: str) -> tuple[bool, bool, bool]:
        slope = names_in(derivative(surface.function, name)) & set(space.names)
        return name in plotted, name in slope, bool(slope)

    s = min(held, key=awkwardness)
    others = [name for name in space.names if name != s]
    hidden = [name for name in others if name not in plotted]
    w = hidden[0] if len(hidden) == 1 else space.partner(s)
    if w not in names_in(space.system.hamiltonian, surface.function):
        w = space.partner(s)
    free = [name for name in others if name != w]
    pair = sorted(free, key=lambda name: name not in plotted)[:2]
    return [*sorted(free, key=lambda name: name not in pair), s, w]


def _downhill(terms: Floats) -> Floats:
    """Newton's step from a gradient and a Hessian, turned downhill where H is not convex."""
    if len(terms) == 2:
        return np.asarray(-terms[:1] / np.abs(terms[1:]))
    slopes, (first, mixed, second) = terms[:2], terms[2:]
    determinant = first * second - mixed**2
    newton = (mixed * slopes[::-1] - np.array([second, first]) * slopes) / determinant
    separate = np.where(slopes == 0, 0, -slopes / np.abs([first, second]))
    return np.where((first > 0) & (determinant > 0), newton, separate)
