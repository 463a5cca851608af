"""Results as Jupyter shows them: LaTeX that MathJax and KaTeX both know."""

from __future__ import annotations

from collections.abc import Sequence

from texham._diagnostics import JobError
from texham._render.display.formulas import normal_form_layout, values_layout
from texham._render.display.layouts import Formula, Layout, System, Table
from texham._render.display.pieces import GAP
from texham._render.display.style import DisplayStyle
from texham._results.formulas import NormalForm, Values


def normal_form_latex(
    result: NormalForm, show: str, small: str | None, term: int | None, style: DisplayStyle
) -> str:
    try:
        return _math(normal_form_layout(result, show, small, term, style))
    except JobError as refusal:
        return _instead(refusal)


def values_latex(result: Values, show: str, names: Sequence[str], style: DisplayStyle) -> str:
    try:
        return _math(values_layout(result, show, names, style))
    except JobError as refusal:
        return _instead(refusal)


def _instead(refusal: JobError) -> str:
    """A result that is too long to show is still good to compute with."""
    return f"$\\text{{Not shown: {refusal}.}}$"


def _math(layout: Layout) -> str:
    return f"$\\displaystyle {_body(layout)}$".replace(GAP, r"\quad ")


def _body(layout: Layout) -> str:
    match layout:
        case Formula(left, right):
            return f"{left}={right.tex}" if left else right.tex
        case System(rows):
            lines = (f"{left}&{'=' if left else ''}{right.tex}" for left, right in rows)
            return r"\begin{aligned}" + r",\\ ".join(lines) + r"\end{aligned}"
    assert isinstance(layout, Table)
    heading, cells = "&".join(layout.heading), r"\\ ".join(map("&".join, layout.rows))
    return rf"\begin{{array}}{{{layout.columns}}}{heading}\\ \hline {cells}\end{{array}}"
