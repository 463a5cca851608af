"""The graph of a function: sampled where it bends, and cut where it jumps or is undefined."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from texham._numeric.curves.polylines import SMOOTH, essential, runs
from texham._numeric.lines import dips
from texham._results.pictures import Extent, Flags, Floats, Interval

Function = Callable[[Floats], Floats]

_FIRST_SAMPLES = 2048
# Every rough interval is halved so often. After that only the roughest are, down to rounding.
_FREE_HALVINGS, _HALVINGS, _ROUGHEST = 4, 38, 512
_SCOUTING = 0.02
_VISIBLE_JUMP = 2e-3
# Towards a pole the picture ends this many interquartile ranges beyond the quartile.
_FENCE = 2.5
_ROUNDING = 1e-12


class Graph:
    def __init__(self, function: Function, interval: Interval) -> None:
        self._function = function
        low, high = interval
        self._finest = max((high - low) * 2.0**-47, 4 * np.spacing(max(abs(low), abs(high))))
        # Uneven nodes fall in step with no period, and miss the 0/0 at round numbers.
        shares = np.linspace(0, 1, _FIRST_SAMPLES + 1)
        shares[1:-1] += np.sin(np.arange(1.0, _FIRST_SAMPLES) ** 2) / (4 * _FIRST_SAMPLES)
        self._x = low * (1 - shares) + high * shares
        self._y = function(self._x)
        self._mend_ends()
        self._even = self._y[np.isfinite(self._y)]
        self.defined = len(self._even) > 0

    def natural_range(self) -> Interval:
        """All the values, unless a pole makes them unbounded."""
        lower, middle, upper = np.quantile(self._even, [0.25, 0.5, 0.75])
        size = (upper - lower) or 1e-6 * np.abs(self._even).max() or 1.0
        size = max(size, _ROUNDING * abs(middle) / _SCOUTING)

        def compressed(y: Floats) -> Floats:
            with np.errstate(over="ignore"):
                return np.asarray(np.arcsinh((y - middle) / size))

        x, y = self._refined(compressed, _SCOUTING, steepest=0.2)
        with np.errstate(invalid="ignore"):
            steep = (np.abs(np.diff(compressed(y))) > _SCOUTING / 10) & (np.diff(x) <= self._finest)
        at_break = np.append(steep, False) | np.append(False, steep) | np.isinf(y)
        apart = np.isfinite(y) & (_distances(x, x[at_break]) > (x[-1] - x[0]) / 500)
        if upper == lower:
            at_break[:] = False
        low = -_top(-y, (-upper, -middle, -lower), at_break, apart)
        return low, _top(y, (lower, middle, upper), at_break, apart)

    def pieces(self, vertical: Interval) -> Iterator[Floats]:
        """The polylines that show in this range. Each runs a little beyond it."""
        low, high = vertical

        def shares(y: Floats) -> Floats:
            return np.clip((y - low) / (high - low), -1, 2)

        x, y = self._refined(shares, SMOOTH / 2)
        heights = shares(y)
        jumps = (np.diff(x) <= self._finest) & (np.abs(np.diff(heights)) > _VISIBLE_JUMP)
        across = (x - x[0]) / (x[-1] - x[0])
        for part in np.split(np.column_stack([x, y, across, heights]), np.flatnonzero(jumps) + 1):
            for run in runs(part, np.isfinite(part[:, 1]) & _in_sight(part[:, 3])):
                if run[-1, 2] - run[0, 2] > 1e-9:
                    yield run[essential(run[:, 2:]), :2]

    def _mend_ends(self) -> None:
        """A 0/0 at an end is either a pole, or a limit that is safest read from a little inside."""
        x, y = self._x, self._y
        for end, inner in ((0, 1), (-1, -2)):
            if np.isnan(y[end]) and np.isfinite(y[inner]):
                place = x[end] + (x[inner] - x[end]) / 64
                (value,) = self._function(np.array([place]))
                if abs(value) > 4 * abs(y[inner]):
                    y[end] = np.copysign(np.inf, value)
                elif np.isfinite(self._function(x[[end]] + (place - x[end]) * 1e-6)).all():
                    x[end], y[end] = place, value

    def _refined(
        self, shown: Function, tolerance: float, steepest: float = np.inf
    ) -> tuple[Floats, Floats]:
        """Halve intervals until the function, as `shown`, is straight on each and rises little."""
        xs, ys = [self._x], [self._y]
        x, y = (np.column_stack([each[:-1], each[1:]]) for each in (self._x, self._y))
        for halving in range(_HALVINGS + 1):
            middle = x.mean(axis=1)
            value = self._function(middle)
            xs.append(middle)
            ys.append(value)
            with np.errstate(all="ignore"):
                first, last = shown(y).T
                bends = np.abs(shown(value) - (first + last) / 2)
                bends = np.fmax(bends, np.abs(last - first) * tolerance / steepest)
            undefined = np.isnan(y).sum(axis=1) + np.isnan(value)
            bends[np.isnan(bends)] = 0
            bends[(undefined > 0) & (undefined < 3)] = np.inf
            rough = np.flatnonzero((bends > tolerance) & (x[:, 1] - x[:, 0] > 2 * self._finest))
            if halving >= _FREE_HALVINGS:
                rough = rough[np.argsort(-bends[rough], kind="stable")[:_ROUGHEST]]
            if len(rough) == 0:
                break
            x, y = _halves(x[rough], middle[rough]), _halves(y[rough], value[rough])
        places, order = np.unique(np.concatenate(xs), return_index=True)
        return places, np.concatenate(ys)[order]


def vertical_range(graphs: Sequence[Graph]) -> Extent:
    ranges = [graph.natural_range() for graph in graphs if graph.defined]
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    if high - low <= _ROUNDING * max(abs(low), abs(high)):
        room = abs(low) / 2 or 1.0
        low, high = low - room, high + room
    return Extent((low, high))


def _top(y: Floats, quartiles: Sequence[float], at_break: Flags, apart: Flags) -> float:
    """The highest value; below a pole, a height that shows the shape of the rest."""
    lower, middle, upper = quartiles
    fence = upper + _FENCE * (upper - lower)
    beside = y[apart].max(initial=-np.inf)
    if not (y[at_break] > max(fence, beside + (upper - lower) / 2)).any():
        return float(y[np.isfinite(y)].max())
    ends = y[[0, -1]][apart[[0, -1]]]
    features = [*y[apart & dips(-y)], *ends[ends < middle + 4 * (fence - middle)]]
    # A steep wall must not flatten the well beside it.
    if (bottom := y[apart & dips(y)].min(initial=np.inf)) < lower and bottom == np.nanmin(y):
        fence = min(fence, middle + 8 * (middle - bottom))
    return float(max([fence, *(height + (fence - middle) / 8 for height in features)]))


def _halves(ends: Floats, middles: Floats) -> Floats:
    return np.column_stack([ends[:, 0], middles, middles, ends[:, 1]]).reshape(-1, 2)


def _distances(x: Floats, marks: Floats) -> Floats:
    marks = np.concatenate([[-np.inf], marks, [np.inf]])
    after = np.searchsorted(marks, x)
    return np.asarray(np.minimum(marks[after] - x, x - marks[after - 1]))


def _in_sight(heights: Floats) -> Flags:
    """The ends of each segment that is not wholly above or wholly below the picture."""
    first, second = heights[:-1], heights[1:]
    seen = (np.minimum(first, second) < 1.25) & (np.maximum(first, second) > -0.25)
    return np.asarray(np.append(seen, False) | np.append(False, seen))
