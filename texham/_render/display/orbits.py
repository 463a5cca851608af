"""The table of periodic orbits that a normal form predicts."""

from __future__ import annotations

from dataclasses import replace

from texham._render.display.layouts import Layout, Table, words
from texham._render.display.style import DisplayStyle
from texham._render.display.writer import Writer
from texham._results.formulas import CriticalPoint, NormalForm

_APPROXIMATE_DIGITS = 6


def orbit_table(result: NormalForm, style: DisplayStyle) -> Layout:
    points = result.orbits
    writer = Writer.of((value for point in points for _, value in point.invariants), style)
    if not points:
        return words("no periodic orbits")
    names = [writer.symbol(name) for name, _ in points[0].invariants]
    energy = writer.symbol(result.definitions[-1][0])
    level = r"\text{Orbit at level }" if result.detuned else r"\text{Orbit at }H_0="
    heading = [level + energy, *names, r"\text{Stability}"]
    signs = {0: "", 1: rf"\ ({energy}>0)", -1: rf"\ ({energy}<0)"}
    rows = [
        [f"{number}{signs[point.energy_sign]}", *_cells(point, style)]
        for number, point in enumerate(points, start=1)
    ]
    return Table(f"{'c' * (len(names) + 1)}l", heading, rows)


def _cells(point: CriticalPoint, style: DisplayStyle) -> list[str]:
    if point.approximate and style.digits is None:
        style = replace(style, digits=_APPROXIMATE_DIGITS)
    values = [value for _, value in point.invariants]
    writer = Writer.of(values, style)
    stability = "stable" if point.stable else "unstable"
    if point.singular:
        stability += ", singular"
    if point.branching:
        stability += ", branching"
    cells = (writer.printer.slashed(writer.tidied(value)) for value in values)
    return [*cells, f"\\text{{{stability}}}"]
