"""One panel of a Poincaré section, from the author's starts or from chosen ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._jobs import Context
from texham._numeric.curves.polylines import finite_runs, thinned, wrapped
from texham._numeric.jobs import DEFAULT_CROSSINGS, SectionJob
from texham._numeric.phase.axes import Axes, within
from texham._numeric.phase.health import energy_error, energy_remarks, fate_remarks
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.starts import complete_starts
from texham._numeric.phase.wording import counted
from texham._numeric.seeding.ground import find_ground
from texham._numeric.seeding.pieces import Piece
from texham._numeric.seeding.region import Region
from texham._numeric.seeding.shell import states_from_shell
from texham._numeric.seeding.sowing import Sower
from texham._numeric.system import Surface
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Extent, Floats, Orbits, Section

_CANDIDATES = 96**2
# Exploring an energy surface takes time as the square of this.
_MOST_FREEDOMS = 8


def compute_section(job: SectionJob, context: Context) -> Section:
    panel = _Panel(job, context)
    # The search for starts probes H far outside its domain, and deals with the NaN itself.
    with np.errstate(all="ignore"):
        return panel.from_given_starts() if job.starts else panel.from_chosen_starts()


class _Panel:
    def __init__(self, job: SectionJob, context: Context) -> None:
        self._job = job
        self._context = context
        self._space = PhaseSpace(job.system, job.angles)
        self._axes = Axes(self._space, job.axes, job.window)

    def from_given_starts(self) -> Section:
        job, axes = self._job, self._axes
        surface = job.cut if isinstance(job.cut, Surface) else None
        starts = complete_starts(self._space, job.starts, job.energy, surface, self._context)
        scales = variable_scales(self._space, starts.states)
        orbits = self._tracer(starts.states, scales).run(self._context)
        orbits = replace(orbits, numbers=starts.numbers)
        points = self._projected(orbits)

        edge = self._visited_edge(orbits)
        shown = np.concatenate([*edge, _representative(orbits, points)])
        if len(shown) == 0:
            shown = np.nan_to_num(axes.unwrapped(starts.states), posinf=0, neginf=0)
        extents = axes.extents(shown, starts.states, scales)
        return self._section(orbits, points, extents, edge, starts.remarks)

    def from_chosen_starts(self) -> Section:
        job, axes = self._job, self._axes
        candidates, edge, remarks = self._candidates()
        scales = variable_scales(self._space, candidates)
        shown = np.concatenate([*edge, axes.unwrapped(candidates)])
        extents = axes.extents(shown, candidates, scales)

        sower = Sower(self._tracer(candidates, scales), axes, extents, self._context)
        orbits = sower.sow(edge, job.orbits, job.crossings is None and job.time is None)
        points = self._projected(orbits)
        if not edge:
            shown = np.concatenate([shown, _representative(orbits, points)])
            extents = axes.extents(shown, candidates, scales)
        return self._section(orbits, points, extents, edge, remarks)

    def _candidates(self) -> tuple[Floats, list[Floats], list[Remark]]:
        """The states to choose starts from, the edge about them, and what to say of it."""
        job, space = self._job, self._space
        count = max(_CANDIDATES, 4 * (job.orbits or 0))
        try:
            ground = find_ground(space, job.cut, job.energy, self._axes)
            states = ground.spread(count)
        except JobError:
            if not isinstance(job.cut, Surface) or job.energy is None or not self._has_a_shell():
                raise
            found = states_from_shell(space, job.cut, job.energy, self._axes, count, self._context)
            if found is None:
                raise
            return found, [], []
        if not isinstance(ground, Region):
            return states, [], []
        return states, self._edge(ground, ground.pieces), ground.remarks + ground.folds(states)

    def _has_a_shell(self) -> bool:
        return (
            self._space.autonomous
            and 1 < self._space.freedoms <= _MOST_FREEDOMS
            and self._space.smooth
        )

    def _tracer(self, starts: Floats, scales: Floats) -> TraceJob:
        job = self._job
        crossings = (
            DEFAULT_CROSSINGS if job.crossings is None and job.time is None else job.crossings
        )
        tracer = self._space.tracer(job.cut, starts, scales, job.method)
        return replace(tracer, crossings=crossings, time=job.time, skip=job.skip)

    def _edge(self, region: Region, pieces: Sequence[Piece]) -> list[Floats]:
        """The boundary on the axes, with angles not yet wrapped."""
        if not region.faces_axes:
            return []
        curves = [self._axes.unwrapped(states) for each in pieces for states in region.edge(each)]
        return [run for curve in curves for run in finite_runs(curve)]

    def _visited_edge(self, orbits: Orbits) -> list[Floats]:
        """The edge of the pieces that given orbits visit."""
        job = self._job
        try:
            region = find_ground(self._space, job.cut, job.energy, self._axes)
        except JobError:
            # Given starts need no region; without one there is simply no boundary.
            return []
        if not isinstance(region, Region):
            return []
        u = orbits.states[:: len(orbits.t) // 10_000 + 1, region.chart.u]
        period = self._space.periods.get(self._space.names[region.chart.u], np.inf)
        visited = [
            piece
            for piece in region.pieces
            if len(u) == 0 or ((u - piece.u[0]) % period <= piece.u[1] - piece.u[0]).any()
        ]
        return self._edge(region, visited)

    def _projected(self, orbits: Orbits) -> Floats:
        points = self._axes.unwrapped(orbits.states, orbits.t)
        if not np.isfinite(points).all():
            message = "an axis has no real value at some points of the section"
            raise JobError(message, "plot a formula that is defined wherever the orbits go", "axes")
        return points

    def _section(
        self,
        orbits: Orbits,
        points: Floats,
        extents: tuple[Extent, ...],
        edge: list[Floats],
        remarks: Sequence[Remark],
    ) -> Section:
        points = self._axes.wrap(points, extents)
        parts = [part for curve in edge for part in wrapped(curve, self._axes.periods, extents)]
        boundary = tuple(thinned(part, extents, 2e-5) for part in parts)
        error = energy_error(self._space, orbits)
        remarks = (
            *remarks,
            *fate_remarks(orbits),
            *energy_remarks(error, self._job.method),
            *self._sight_remarks(orbits, points, extents),
        )
        return Section(orbits, points, extents, boundary, error, remarks)

    def _sight_remarks(
        self, orbits: Orbits, points: Floats, extents: Sequence[Extent]
    ) -> list[Remark]:
        """Say so if the picture is empty, or leaves out points that no window excludes."""
        if len(points) == 0 and "done" in orbits.fates:
            message = "no orbit has a point on the section by the end of `time`"
            return [Remark(message, "give a longer `time`, or check the plane", "time")]
        outside = len(points) - int(within(points, extents).sum())
        if not any(self._axes.window) and outside:
            message = f"the axes leave out {counted(outside, 'far point')} of {len(points):,}"
            return [Remark(message, "`window` sets the axes; `data` holds all", None, "note")]
        if len(points) and outside == len(points):
            return [Remark("no point lies in the window", "leave it out to see them", "window")]
        return []


def _representative(orbits: Orbits, points: Floats) -> Floats:
    """The points that the axes should hold: all but those far out on the way to an early end."""
    wild = np.isin(orbits.fates, ["escaped", "singular"])
    if not wild.any() or len(points) == 0:
        return points
    low, high = np.quantile(points, [0.1, 0.9], axis=0, method="nearest")
    near = ((points >= 2 * low - high) & (points <= 2 * high - low)).all(axis=1)
    return np.asarray(points[near | ~wild[orbits.orbit]])
