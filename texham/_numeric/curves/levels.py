"""Which level curves to draw, when the author names none."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from texham._numeric.curves.contours import Field
from texham._results.pictures import Floats

_MOST_CANDIDATES = 4096
_NEWTON_STEPS = 12
# Equal steps will do unless one band between levels has this many times its share of the area.
_WIDEST_BAND = 2


def choose_levels(values: Floats, count: int, saddles: Floats, extrema: Floats) -> list[float]:
    """Round values that spread over the picture, and the separatrices if there are few."""
    values = np.sort(values)
    levels = _equal_steps(values[0], values[-1], count)
    bands = np.diff(np.searchsorted(values, [-np.inf, *levels, np.inf])) / len(values)
    if len(levels) == 0 or bands.max() > _WIDEST_BAND / (count + 1):
        levels = _equal_areas(values, count)
    if len(saddles) > max(1, count // 3):
        return sorted(levels.tolist())
    for saddle in saddles:
        if len(levels) > 1:
            nearest = np.abs(levels - saddle).argmin()
            if abs(levels[nearest] - saddle) < 0.4 * abs(np.gradient(levels)[nearest]):
                levels = np.delete(levels, nearest)
    # Every well and every hill that a separatrix encloses shows at least one curve.
    for extremum in extrema[: count // 3] if len(saddles) else ():
        saddle = saddles[np.abs(saddles - extremum).argmin()]
        shares = (levels - extremum) / ((saddle - extremum) or 1)
        if not ((shares > 0.05) & (shares < 1)).any():
            ends = sorted(extremum + share * (saddle - extremum) for share in (0.35, 0.6))
            levels = np.append(levels, _roundest(*ends))
    return sorted({*levels.tolist(), *saddles.tolist()})


def critical_values(
    height: Field, slopes: Sequence[Field], bends: Sequence[Field], x: Floats, y: Floats
) -> tuple[Floats, Floats]:
    """The distinct values at saddles and at extrema, by Newton's method from cells of the grid."""
    x, y = x[::2], y[::2]
    level = np.ones((len(x) - 1, len(y) - 1), bool)
    for slope in slopes:
        signs = slope(x[:, None], y[None, :]) > 0
        rising = sum(signs[i:, j:][: len(x) - 1, : len(y) - 1] * 1 for i in (0, 1) for j in (0, 1))
        level &= (rising > 0) & (rising < 4)
    rows, columns = np.nonzero(level)
    if len(rows) > _MOST_CANDIDATES:
        return np.empty(0), np.empty(0)
    u, v = (x[rows] + x[rows + 1]) / 2, (y[columns] + y[columns + 1]) / 2
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            (f, g), (a, b, c, d) = ([each(u, v) for each in row] for row in (slopes, bends))
            determinant = a * d - b * c
            du, dv = (d * f - b * g) / determinant, (a * g - c * f) / determinant
            u, v = u - du, v - dv
        settled = np.hypot(du / (x[-1] - x[0]), dv / (y[-1] - y[0])) < 1e-9
        inside = (u > x[0]) & (u < x[-1]) & (v > y[0]) & (v < y[-1])
        values, determinant = height(u, v)[settled & inside], determinant[settled & inside]
    size = np.nanmedian(np.abs(height(x[::8, None], y[None, ::8]))) if len(values) else 0
    values = np.where(np.abs(values) < 1e-12 * size, 0.0, values)
    return _distinct(values[determinant < 0], size), _distinct(values[determinant > 0], size)


def _distinct(values: Floats, size: float) -> Floats:
    values = np.sort(values)
    return values[np.diff(values, prepend=-np.inf) > 1e-9 * size]


def _equal_steps(low: float, high: float, count: int) -> Floats:
    wanted = (high - low) / (count + 1)
    exponent = math.floor(math.log10(wanted))
    digits = min(
        (10, 20, 25, 50, 100), key=lambda d: abs(math.log(d * 10.0**exponent / wanted / 10))
    )
    step = digits * 10.0 ** (exponent - 1)
    # A level that only grazes the lowest or highest value would be a speck.
    multiples = range(math.ceil(low / step + 0.1), math.floor(high / step - 0.1) + 1)
    return np.array([float(f"{multiple * digits}e{exponent - 1}") for multiple in multiples])


def _equal_areas(values: Floats, count: int) -> Floats:
    """For each equal share of the sorted values, the roundest number near its middle."""
    middles = (np.arange(count) + 0.5) / count
    lows, highs = (np.quantile(values, middles + side / count) for side in (-0.2, 0.2))
    return np.unique([_roundest(*pair) for pair in zip(lows.tolist(), highs.tolist(), strict=True)])


def _roundest(low: float, high: float) -> float:
    if low <= 0 <= high:
        return 0.0
    middle = (low + high) / 2
    rounded = (float(f"{middle:.{digits}e}") for digits in range(17))
    return next(value for value in rounded if low <= value <= high)
