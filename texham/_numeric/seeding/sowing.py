"""From candidate starts to the orbits of a picture: which of them, how many, and for how long."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texham._jobs import Context
from texham._numeric.driver import joined
from texham._numeric.jobs import DEFAULT_CROSSINGS, DEFAULT_ORBITS
from texham._numeric.phase.axes import Axes, normalised
from texham._numeric.seeding.holes import BATCH, Holes, cells_visited, choose, evenly
from texham._numeric.tracing import TraceJob
from texham._results.pictures import Extent, Floats, Integers, Orbits

# Unless the author names a number, orbits are added while a hole of this radius remains.
_LARGEST_HOLE = 1 / 48
_MOST_ORBITS = 2000
_MOST_POINTS = 600_000
_LONGEST, _LONGEST_UNZOOMED = 12_000, 8000


class Sower:
    """The candidates are the starts of `tracer`, which stops orbits where the author says."""

    def __init__(
        self, tracer: TraceJob, axes: Axes, extents: Sequence[Extent], context: Context
    ) -> None:
        self._tracer = replace(tracer, share=0)
        self._axes = axes
        self._extents = extents
        self._context = context
        self._candidates = normalised(axes.points(tracer.starts, extents), extents)
        self._traced: dict[int, Orbits] = {}
        """By candidate, as far as the trial runs."""
        # Trials run a few at a time, so long orbits are left to the last run, which uses all cores.
        crossings = min(tracer.crossings or DEFAULT_CROSSINGS, DEFAULT_CROSSINGS)
        self._trial = replace(
            self._tracer, crossings=crossings, skip=min(tracer.skip, DEFAULT_CROSSINGS)
        )

    def sow(self, edge: Sequence[Floats], count: int | None, free_length: bool) -> Orbits:
        """`count` orbits, or as many as cover the picture. `edge` is its unwrapped boundary."""
        outline = self._axes.wrap(np.concatenate([np.empty((0, 2)), *edge]), self._extents)
        holes = Holes(self._candidates, normalised(outline, self._extents))
        # The largest holes of a window are its corners, which are not typical of it.
        zoomed = any(self._axes.window)
        scouts = evenly(len(self._candidates), BATCH) if zoomed else holes.largest(BATCH)
        longest = min(_LONGEST, max(DEFAULT_CROSSINGS, _MOST_POINTS // (count or DEFAULT_ORBITS)))
        if not free_length:
            longest = min(longest, self._tracer.crossings or DEFAULT_CROSSINGS)
        self._lengthen_trial(scouts, longest)
        tracer = replace(self._trial, skip=self._tracer.skip) if free_length else self._tracer
        most = count or self._affordable(scouts, tracer)
        # Escaping orbits leave few points each, so it takes more of them to show a structure.
        fleeting = (
            np.median(list(map(len, self._try(scouts)))) < DEFAULT_CROSSINGS / 5 and free_length
        )
        largest = _LARGEST_HOLE / 2 if fleeting else _LARGEST_HOLE
        rows = choose(holes, self._try, count or DEFAULT_ORBITS, most, largest)
        self._context.progress(0.5)
        if (tracer.crossings, tracer.skip) != (self._trial.crossings, self._trial.skip):
            return replace(tracer, starts=tracer.starts[rows], share=0.5).run(self._context)
        self._trace(rows)
        self._context.progress(0.5)
        return joined([self._traced[row] for row in rows.tolist()])

    def _lengthen_trial(self, scouts: Integers, longest: int) -> None:
        """Give more crossings to orbits that seldom come into the window, or that creep."""
        while (length := self._trial.crossings or 0) < longest:
            points = self._try(scouts)
            seen = sum(int(((each >= 0) & (each <= 1)).all(axis=1).sum()) for each in points)
            wanted = length
            if any(self._axes.window):
                wanted = DEFAULT_CROSSINGS * round(sum(map(len, points)) / max(seen, 1))
            if wanted <= 1.5 * length and np.mean([_creeps(each) for each in points]) > 0.3:
                wanted = min(4 * length, _LONGEST_UNZOOMED)
            if wanted <= 1.5 * length:
                return
            self._trial = replace(self._trial, crossings=min(wanted, longest))
            self._traced.clear()

    def _affordable(self, scouts: Integers, tracer: TraceJob) -> int:
        """It takes very many orbits to cover the picture if each closes, or soon escapes."""
        length = max(map(len, self._try(scouts)))
        if length == self._trial.crossings:
            length = tracer.crossings or _MOST_POINTS
        return int(np.clip(_MOST_POINTS // max(length, 1), DEFAULT_ORBITS, _MOST_ORBITS))

    def _try(self, rows: Integers) -> list[Floats]:
        """The points of these candidates' orbits, in the unit square."""
        self._trace(rows)
        orbits = (self._traced[row] for row in rows.tolist())
        points = (self._axes.points(each.states, self._extents, each.t) for each in orbits)
        return [normalised(each, self._extents) for each in points]

    def _trace(self, rows: Integers) -> None:
        if new := [row for row in rows.tolist() if row not in self._traced]:
            orbits = replace(self._trial, starts=self._trial.starts[new]).run(self._context)
            self._traced.update(zip(new, _separated(orbits), strict=True))


def _creeps(points: Floats) -> bool:
    """Whether an orbit has drawn only a short arc, and is still extending it."""
    visited = cells_visited(points)
    return 1.5 * cells_visited(points[: len(points) // 2]) < visited < len(points) / 3


def _separated(orbits: Orbits) -> list[Orbits]:
    ends = np.searchsorted(orbits.orbit, np.arange(len(orbits.starts) + 1))
    parts = []
    for row in range(len(orbits.starts)):
        own, one = slice(ends[row], ends[row + 1]), slice(row, row + 1)
        points = orbits.orbit[own] - row, orbits.t[own], orbits.direction[own], orbits.states[own]
        parts.append(Orbits(*points, orbits.starts[one], orbits.fates[one], orbits.end_times[one]))
    return parts
