"""Where to look for the wells of H, given no hint of their place or size."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texham._formula.tree import Expr, Sum
from texham._numeric.arrays import children_first, evaluate
from texham._numeric.lines import both_ways, dips, extremum, ladder, roots, survey
from texham._numeric.phase.angles import constant_slope
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.chart import Chart
from texham._results.pictures import Floats, Integers

_MOST_CENTRES = 16
_MOST_GUESSES = 3
_NODES_PER_TURN = 720
_SWEEPS = 3


def search_nodes(chart: Chart, index: int, per_octave: float) -> Floats:
    """Values of a variable, dense near zero and near each place that the formulas single out."""
    if period := chart.space.repeats(chart.space.names[index]):
        return period * (np.arange(_NODES_PER_TURN + 1) / _NODES_PER_TURN - 0.5)
    offsets = ladder(per_octave)
    near = both_ways(offsets[(offsets > 1e-10) & (offsets < 1)])
    around = [centre * (1 + near) for centre in _centres(chart, index)]
    return np.unique(np.concatenate([both_ways(offsets), *around]))


def find_valleys(chart: Chart) -> Floats:
    """States from which to descend: one for each sheet of the surface and each valley of H."""
    guesses = np.zeros((1, len(chart.space.names))) if chart.flat else _sheets(chart)
    if chart.others:
        guesses = np.array([_settled(chart, guess) for guess in guesses]).reshape(guesses.shape)
    for index in (chart.w, chart.v):
        if len(guesses) and not chart.quadratic_in(index):
            guesses = np.concatenate(
                [_minima(chart, _probes(chart, guess), index) for guess in guesses]
            )
    return guesses


def _settled(chart: Chart, guess: Floats) -> Floats:
    """The guess, with the further degrees of freedom at the bottom of the nearest well."""
    guess = guess.copy()
    for index in (chart.u, *chart.others):
        guess[index] = min(_centres(chart, index), key=abs, default=0.0)
    for index in [*chart.others, chart.u] * _SWEEPS:
        guess = _minima(chart, guess[None], index)[0]
    return guess


def _centres(chart: Chart, index: int) -> list[float]:
    return centres(chart.space, [chart.space.system.hamiltonian, chart.surface.function], index)


def centres(space: PhaseSpace, formulas: Sequence[Expr], index: int) -> list[float]:
    """Each a of a term like `x - a`."""
    origin = space.values(np.zeros(len(space.names)))
    found: set[float] = set()
    for node in children_first(formulas):
        if isinstance(node, Sum) and len(found) < _MOST_CENTRES:
            slope = constant_slope(node, space.names[index], space.parameters)
            if slope and np.isfinite(value := float(evaluate(node, origin))) and value:
                found.add(-value / slope)
    return sorted(found)


def _probes(chart: Chart, guess: Floats) -> Floats:
    """Copies of a state with telling values of `u`, the plainest first."""
    powers = sorted(range(-30, 31, 3), key=abs)
    values = [0.0, *_centres(chart, chart.u), *(0.7 * 10.0**power for power in powers)]
    probes = np.tile(guess, (len(values), 1))
    probes[:, chart.u] = values
    return probes


def _sheets(chart: Chart) -> Floats:
    """A point on each of the sheets of a curved surface that lie nearest to the origin."""
    probes = _probes(chart, np.zeros(len(chart.space.names)))
    surface = chart.space.function(chart.surface.function)

    def line(rows: Integers, values: Floats) -> Floats:
        states = np.repeat(probes[rows, None], values.shape[1], axis=1)
        states[..., chart.s] = values
        return surface(states)

    nodes = np.tile(search_nodes(chart, chart.s, 2), (len(probes), 1))
    rows, places = roots(line, *survey(line, nodes))
    places = places[rows == rows[:1]]
    places = places[np.argsort(np.abs(places), kind="stable")[:_MOST_GUESSES]]
    sheets = np.repeat(probes[rows[:1]], len(places), axis=0)
    sheets[:, chart.s] = places
    return sheets


def _minima(chart: Chart, probes: Floats, index: int) -> Floats:
    """Copies of the first probe at the lowest minima along one variable that any probe shows."""
    nodes, guess = search_nodes(chart, index, 2), probes[0]
    for probe in probes[:_MOST_CENTRES]:

        def line(rows: Integers, values: Floats, probe: Floats = probe) -> Floats:
            return chart.excess(chart.states(probe, {index: values}))

        values = line(np.zeros(1, int), nodes)
        # About zero the nodes are so dense that a minimum there is a plateau.
        changing = np.flatnonzero(np.abs(np.diff(values)) > 1e-9 * np.abs(values[1:]))
        kept = np.union1d(changing, changing[-1:] + 1)
        columns = np.flatnonzero(dips(values[kept]))
        columns = columns[np.argsort(values[kept][columns], kind="stable")[:_MOST_GUESSES]]
        if len(columns):
            around = nodes[kept][columns[:, None] + np.arange(-1, 2)]
            minima = np.tile(guess, (len(columns), 1))
            minima[:, index] = extremum(line, columns, around, 1)[0]
            return minima
    return np.array([guess])
