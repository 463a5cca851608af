"""Level curves of a formal integral on a section, at the values that its orbits have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._formula.tree import Expr
from texham._numeric.curves.contours import grid_contours
from texham._numeric.curves.polylines import finite_runs, runs, thinned, wrapped
from texham._numeric.jobs import SectionJob
from texham._numeric.phase.axes import Axes, normalised
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.ground import ground_under
from texham._numeric.seeding.holes import evenly
from texham._numeric.seeding.pieces import Piece
from texham._numeric.seeding.region import Region
from texham._results.pictures import Extent, Floats, Level, LevelCurves, Section

_CELLS = 300
_POINTS_COMPARED = 200


@dataclass(frozen=True, eq=False)
class _Sheet:
    """One root of the energy equation, over a grid of the chart."""

    states: Floats
    """Beyond the edge of the allowed region they go on continuously, at a higher energy."""
    excess: Floats
    values: Floats


def integral_curves(job: SectionJob, section: Section, integral: Expr) -> LevelCurves:
    space = PhaseSpace(job.system, job.angles)
    axes, orbits = Axes(space, job.axes, job.window), section.orbits
    region = ground_under(job, space, axes, orbits.starts)
    if not isinstance(region, Region) or space.freedoms != 2:
        raise JobError(
            "the curves of a formal integral need a bounded section of one energy, "
            "in two degrees of freedom",
            "give `plane` and `energy`, and a `window` if the allowed region is unbounded",
            "integral",
        )
    function = space.function(integral)
    sheets = [
        _Sheet(states, excess, function(states))
        for piece in region.pieces
        for states, excess in _grids(region, piece)
    ]
    values = function(orbits.states)
    levels = []
    for orbit in np.unique(orbits.orbit).tolist():
        own = slice(*np.searchsorted(orbits.orbit, [orbit, orbit + 1]))
        level = float(np.median(values[own]))
        curves = [
            axes.unwrapped(states) for sheet in sheets for states in _curves(region, sheet, level)
        ]
        curves = [run for curve in curves for run in finite_runs(curve)]
        parts = (
            thinned(part, section.extents)
            for curve in _visited(curves, section.points[own], axes, section.extents)
            for part in wrapped(curve, axes.periods, section.extents)
        )
        levels.append(Level(level, tuple(parts), orbit))
    return LevelCurves(tuple(levels), section.extents, _remarks(sheets))


def _grids(region: Region, piece: Piece) -> Iterator[tuple[Floats, Floats]]:
    """For each root that has kept crossings: its states, and the excess of the energy."""
    margin = (piece.u[1] - piece.u[0]) / _CELLS
    u = np.linspace(piece.u[0] - margin, piece.u[1] + margin, _CELLS + 1)
    lowest, excess = region.lowest(u[:, None], np.linspace(*piece.v, _CELLS + 1)[None, :])
    allowed = excess < 0
    if not allowed.any():
        return
    for root in region.chart.lift(lowest[allowed]):
        if region.chart.kept(root).any():
            states = lowest.copy()
            states[allowed] = root
            yield states, excess


def _curves(region: Region, sheet: _Sheet, level: float) -> Iterator[Floats]:
    """Polylines of states, as far as they are allowed and kept."""
    for indices in grid_contours(sheet.values, level):
        states = _interpolated(sheet.states, indices)
        excess = _interpolated(np.clip(sheet.excess, -1e300, 1e300)[..., None], indices)[:, 0]
        yield from runs(states, (excess < 0) & region.chart.kept(states))


def _interpolated(grid: Floats, indices: Floats) -> Floats:
    """At fractional indices, of which one in each row is whole."""
    whole = np.round(indices)
    indices = np.where(np.abs(indices - whole) < 1e-9, whole, indices)
    before, after = np.floor(indices).astype(int), np.ceil(indices).astype(int)
    share = (indices - before).max(axis=1, keepdims=True)
    return np.asarray((1 - share) * grid[tuple(before.T)] + share * grid[tuple(after.T)])


def _visited(
    curves: Sequence[Floats], points: Floats, axes: Axes, extents: Sequence[Extent]
) -> list[Floats]:
    """The curves that are nearest to some point of the orbit. The others belong to other tori."""
    if len(curves) < 2:
        return list(curves)
    points = normalised(points[evenly(len(points), _POINTS_COMPARED)], extents)
    distances = []
    for curve in curves:
        vertices = curve[evenly(len(curve), _POINTS_COMPARED)]
        x, y = (normalised(axes.wrap(vertices, extents), extents)[:, None] - points).T
        distances.append(np.hypot(x, y).min(axis=1))
    return [curves[index] for index in np.unique(np.argmin(distances, axis=0))]


def _remarks(sheets: Sequence[_Sheet]) -> tuple[Remark, ...]:
    values = np.concatenate([np.empty(0), *(sheet.values[sheet.excess < 0] for sheet in sheets)])
    values = values[np.isfinite(values)]
    if len(values) and np.ptp(values) > 1e-12 * np.abs(values).max():
        return ()
    message = "the formal integral is constant on this section, so it has no level curves"
    return (Remark(message, "take the normal form to a higher degree", "integral"),)
