"""What `\\hamplot` computes: graphs of functions, and level curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._formula.tree import Expr
from texham._numeric.arrays import Formulas
from texham._numeric.curves.contours import Field, level_lines
from texham._numeric.curves.graphs import Function, Graph, vertical_range
from texham._numeric.curves.levels import choose_levels, critical_values
from texham._numeric.curves.polylines import thinned
from texham._numeric.derivatives import derivative
from texham._numeric.phase.wording import figure
from texham._results.pictures import Extent, Floats, Graphs, Interval, Level, LevelCurves

_LEVELS = 12
_CELLS = 400


def sample_graphs(
    functions: Sequence[Expr],
    variable: str,
    interval: Interval,
    parameters: Mapping[str, float],
    y_window: Interval | None,
) -> Graphs:
    def function(expr: Expr) -> Function:
        formulas = Formulas([expr])
        return lambda x: formulas({**parameters, variable: x})[0]

    graphs = [Graph(function(expr), interval) for expr in functions]
    if not any(graph.defined for graph in graphs):
        raise _nowhere_real()
    vertical = Extent(y_window, exact=True) if y_window else vertical_range(graphs)
    pieces = tuple(tuple(graph.pieces(vertical.interval)) for graph in graphs)
    remarks = []
    for number, (graph, drawn) in enumerate(zip(graphs, pieces, strict=True), start=1):
        name = "`f`" if len(graphs) == 1 else f"function {number} of `f`"
        if not graph.defined:
            remarks.append(Remark(f"{name} has no real value in the window", "move it", "window"))
        elif not drawn:
            hint = "change the vertical range, or leave it out"
            remarks.append(Remark(f"the graph of {name} lies outside the window", hint, "window"))
    return Graphs(pieces, (Extent(interval, exact=True), vertical), tuple(remarks))


def level_curves(
    function: Expr,
    variables: tuple[str, str],
    window: tuple[Interval, Interval],
    parameters: Mapping[str, float],
    levels: int | Sequence[float] | None,
) -> LevelCurves:
    """`levels` is the values, or about how many to choose."""

    def field(expr: Expr) -> Field:
        formulas = Formulas([expr])
        return lambda x, y: formulas({**parameters, variables[0]: x, variables[1]: y})[0]

    x, y = (_nodes(side) for side in window)
    height = field(function)
    values = height(x[:, None], y[None, :])
    finite = values[np.isfinite(values)]
    if len(finite) == 0:
        raise _nowhere_real()
    if levels is None or isinstance(levels, int):
        if np.ptp(finite) <= 1e-12 * np.abs(finite).max():
            message = f"`f` is {figure(finite[0])} all over the window, so it has no level curves"
            raise JobError(message, "check `f` and `where`", "f")
        slopes = [derivative(function, name) for name in variables]
        bends = [derivative(slope, name) for slope in slopes for name in variables]
        critical = critical_values(height, list(map(field, slopes)), list(map(field, bends)), x, y)
        levels = choose_levels(finite, levels or _LEVELS, *critical)

    extents = tuple(Extent(side, exact=True) for side in window)
    found = tuple(
        Level(level, tuple(thinned(c, extents) for c in level_lines(height, x, y, values, level)))
        for level in dict.fromkeys(levels)
    )
    return LevelCurves(found, extents, _missing_levels(found, finite))


def _nodes(side: Interval) -> Floats:
    """Unevenly spaced, so that none falls on a round number, where poles and saddles lie."""
    shares = np.linspace(0, 1, _CELLS + 1)
    shares[1:-1] += (np.sqrt(2) - 1.2) / _CELLS
    return side[0] * (1 - shares) + side[1] * shares


def _missing_levels(levels: Sequence[Level], values: Floats) -> tuple[Remark, ...]:
    missing = ", ".join(figure(level.value) for level in levels if not level.curves)
    if not missing:
        return ()
    hint = f"there `f` runs from about {figure(values.min(), 3)} to {figure(values.max(), 3)}"
    return (Remark(f"the window holds no curve of level {missing}", hint, "levels"),)


def _nowhere_real() -> JobError:
    hint = "move the window to where `f` is defined"
    return JobError("`f` has no real value in the window", hint, "window")
