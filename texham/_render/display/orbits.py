"""The table of periodic orbits that a normal form predicts."""

from __future__ import annotations

from dataclasses import replace

from texham._render.display import commands
from texham._render.display.pieces import atom
from texham._render.display.style import DisplayStyle
from texham._render.display.writer import Writer
from texham._render.rendered import Rendered
from texham._results.formulas import CriticalPoint, NormalForm


_APPROXIMATE_DIGITS = 6


def orbit_table(result: NormalForm, style: DisplayStyle) -> Rendered:
    points = result.orbits
    writer = Writer.of((value for point in points for _, value in point.invariants), style)
    if not points:
        return writer.words("no periodic orbits")
    names = [writer.symbol(name) for name, _ in points[0].invariants]
    energy = writer.symbol(result.definitions[-1][0])
    head = "&".join([rf"\text{{Orbit at }}H_0={energy}", *names, r"\text{Stability}"])
    body = "".join(
        f"{'&'.join([str(number), *_cells(point, style)])}\\\\%\n"
        for number, point in enumerate(points, start=1)
    )
    table = f"\\texham@table{{{'c' * (len(names) + 1)}l}}{{{head}}}{{%\n{body}}}"
    return writer.unnamed(commands.formula("", atom(table), style.label))


def _cells(point: CriticalPoint, style: DisplayStyle) -> list[str]:
    if point.approximate and style.digits is None:
        style = replace(style, digits=_APPROXIMATE_DIGITS)
    values = [value for _, value in point.invariants]
    writer = Writer.of(values, style)
    stability = "stable" if point.stable else "unstable"
    if point.singular:
        stability += ", singular"
    cells = (writer.printer.slashed(writer.tidied(value)) for value in values)
    return [*cells, f"\\text{{{stability}}}"]
