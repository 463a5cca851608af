"""Choosing starts: each one goes into the largest hole that the orbits before it have left."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from texham._results.pictures import Floats, Integers

_RASTER = 192
BATCH = 16
# A traced orbit is taken while its start lies in a hole this large, relative to the largest.
_GOOD_ENOUGH = 0.8
# An author who asks for more orbits than this gets the rest spread evenly.
_MOST_BY_HOLES = 256

Trial = Callable[[Integers], "list[Floats]"]
"""Traces these candidates, and gives the points of each in the unit square."""


class Holes:
    """How far each candidate start lies from the nearest point so far, in the unit square."""

    def __init__(self, candidates: Floats, edge: Floats) -> None:
        self.candidates = candidates
        self._cells = _cells(candidates)
        # Orbits that hug the edge add nothing to its outline, so it counts as half an orbit.
        self.sizes = 2 * self._distances(edge, 0.5) + 1 / _RASTER

    def fill(self, points: Floats) -> None:
        self.sizes = np.minimum(self.sizes, self._distances(points, self.sizes.max()))

    def largest(self, count: int) -> Integers:
        """Candidates in separate holes, the largest first."""
        sizes = self.sizes.copy()
        chosen: list[int] = []
        while len(chosen) < count and sizes.max() > 0:
            chosen.append(int(sizes.argmax()))
            apart = np.hypot(*(self.candidates - self.candidates[chosen[-1]]).T)
            sizes = np.minimum(sizes, apart / 2)
        return np.array(chosen, int)

    def _distances(self, points: Floats, limit: float) -> Floats:
        """From each candidate to these points, up to a limit: a separable distance transform."""
        reach = min(_RASTER, int(limit * _RASTER) + 2)
        taken = np.zeros((_RASTER, _RASTER), bool)
        taken[_cells(points[((points >= 0) & (points <= 1)).all(axis=1)])] = True
        columns = np.arange(_RASTER, dtype=np.int32)
        left = columns - np.maximum.accumulate(np.where(taken, columns, -reach), axis=1)
        mirrored = np.where(taken[:, ::-1], columns, -reach)
        right = (columns - np.maximum.accumulate(mirrored, axis=1))[:, ::-1]
        along = np.minimum(np.minimum(left, right), reach) ** 2
        squares = along.copy()
        for shift in range(1, reach):
            np.minimum(squares[shift:], along[:-shift] + shift**2, out=squares[shift:])
            np.minimum(squares[:-shift], along[shift:] + shift**2, out=squares[:-shift])
        return np.asarray(np.sqrt(squares[self._cells]) / _RASTER)


def choose(holes: Holes, trial: Trial, least: int, most: int, largest_hole: float) -> Integers:
    """At least `least` candidates, and up to `most` while some hole exceeds `largest_hole`.

    Two starts of one batch may lie on one curve, so traced orbits wait in a pool and are taken
    one by one, each only if its hole is still there.
    """
    chosen: list[int] = []
    pool: dict[int, Floats] = {}
    while len(chosen) < (most if most > least else min(most, _MOST_BY_HOLES)):
        largest = holes.sizes.max()
        if largest == 0 or (len(chosen) >= least and largest <= largest_hole):
            break
        waiting = list(pool)
        best = waiting[holes.sizes[waiting].argmax()] if waiting else None
        if best is None or holes.sizes[best] < _GOOD_ENOUGH * largest:
            batch = np.setdiff1d(
                holes.largest(max(BATCH, len(chosen) // 4)), waiting, assume_unique=True
            )
            pool.update(zip(batch.tolist(), trial(batch), strict=True))
            continue
        chosen.append(best)
        holes.fill(np.vstack([holes.candidates[best], pool.pop(best)]))
    rest = np.setdiff1d(np.arange(len(holes.candidates)), chosen)
    return np.concatenate([np.array(chosen, int), rest[evenly(len(rest), least - len(chosen))]])


def evenly(total: int, count: int) -> Integers:
    """Up to `count` of `total` rows of a lattice: one from each stretch, and not in stripes."""
    count = max(0, min(count, total))
    bounds = np.arange(count + 1) * total // max(count, 1)
    offsets = np.arange(count) ** 2 * (np.sqrt(5) - 1) / 2 % 1
    return np.asarray(bounds[:-1] + (offsets * np.diff(bounds)).astype(int))


def cells_visited(points: Floats) -> int:
    """How many cells of the raster these points of the unit square mark."""
    rows, columns = _cells(points[((points >= 0) & (points <= 1)).all(axis=1)])
    return len(np.unique(rows * _RASTER + columns))


def _cells(points: Floats) -> tuple[Integers, Integers]:
    rows, columns = np.clip(points * _RASTER, 0, _RASTER - 1).astype(np.int64).T
    return rows, columns
