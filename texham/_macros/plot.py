"""`\\hamplot`: graphs and level curves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from texham import _limits
from texham._diagnostics import JobError, Remark, error
from texham._formula.pairs import require_known
from texham._formula.tree import Expr, Operator, Symbol, symbols, walk
from texham._jobs import Context, Job
from texham._keys import mathematics, numbers
from texham._keys.key import Key, Kind, Value
from texham._keys.lists import is_enclosed
from texham._keys.mathematics import Range
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros.data import csv
from texham._macros.formula import BRACKET, calculation
from texham._macros.hamiltonian import SYSTEM_KEYS, H, with_hamiltonian, without_zero_terms
from texham._macros.labels import as_typed, axis_label
from texham._macros.macro import CSV_DATA, Macro, Others
from texham._macros.panels import Panel, by_panel, read_panels
from texham._macros.picture import PICTURE_KEYS, read_style, without_chaos
from texham._macros.plan import Plan, Results
from texham._macros.window import WINDOW, interval, window_ends
from texham._render.picture.figures import draw_plots
from texham._render.picture.style import Style, Tick
from texham._render.rendered import Rendered
from texham._results.pictures import Graphs, Interval, LevelCurves
from texham._symbolic.jobs import FormulaJob

_LONGEST_LABEL = 24


def _levels(value: Value) -> int | list[Typed]:
    """A bare whole number is a count; in braces it is a level."""
    if value.text.isdigit() and not is_enclosed(value.entry.typed or ()):
        return numbers.count(1, _limits.LEVELS).read(value)
    if len(levels := numbers.NUMBERS.read(value)) > _limits.LEVELS:
        raise value.expected(f"at most {_limits.LEVELS} levels", hint="that is texham's limit")
    return levels


F = Key(
    "f",
    mathematics.CALCULATIONS,
    "The function, or several; anything that `\\hamformula` evaluates. Default `H`.",
    r"{\sin x, \cos x}",
)
LEVELS = Key(
    "levels",
    Kind("list or count", _levels),
    "The values of the level curves, in braces; or, bare, about how many to draw.",
    "{1/12, 1/8, 1/6}",
)


@dataclass(frozen=True)
class PlotJob(Job[Graphs | LevelCurves]):
    engines = ("_numeric", "_symbolic", "_macros")
    cooperative = True

    functions: tuple[Expr | FormulaJob, ...]
    variables: tuple[str, ...]
    """One for graphs, two for level curves."""
    window: tuple[Interval, ...]
    """For graphs, a second range is the vertical one."""
    levels: int | tuple[float, ...] | None

    def needs(self) -> tuple[Job[Any], ...]:
        return tuple(f for f in self.functions if isinstance(f, FormulaJob))

    def run(self, context: Context) -> Graphs | LevelCurves:
        from texham._numeric.plots import level_curves, sample_graphs

        functions = [
            context.result(f).values[0] if isinstance(f, FormulaJob) else f for f in self.functions
        ]
        if unknown := [name for name in symbols(*functions) if name not in self.variables]:
            hint = "give it a value in `where`, or a range in `window`"
            raise JobError(f"the value of `f` depends on `{unknown[0]}`", hint, "f")
        x_range, y_range = self.window[0], self.window[-1]
        if len(self.variables) == 1:
            y_window = y_range if len(self.window) == 2 else None
            return sample_graphs(functions, self.variables[0], x_range, {}, y_window)
        x, y = self.variables
        return level_curves(functions[0], (x, y), (x_range, y_range), {}, self.levels)


@dataclass(frozen=True)
class PlotPlan(Plan):
    panels: tuple[PlotJob, ...]
    style: Style

    def jobs(self) -> tuple[Job[Any], ...]:
        return self.panels

    def render(self, results: Results, stem: str) -> Rendered:
        return draw_plots([results(job) for job in self.panels], self.style, stem)

    def data(self, results: Results) -> bytes:
        variables = self.panels[0].variables
        columns = ("level", "piece", *variables)
        if len(variables) == 1:
            columns = ("function", "piece", *variables, "value")
        rows = (
            (number, *row)
            for number, job in enumerate(self.panels, start=1)
            for row in _rows(results(job))
        )
        return csv(("panel", *columns), rows)

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        return by_panel([results(job).remarks for job in self.panels])


def _rows(plot: Graphs | LevelCurves) -> Iterator[tuple[float, ...]]:
    curves = (
        list(enumerate(plot.graphs, start=1))
        if isinstance(plot, Graphs)
        else [(float(level.value), level.curves) for level in plot.levels]
    )
    for which, pieces in curves:
        for number, piece in enumerate(pieces, start=1):
            yield from ((which, number, x, y) for x, y in piece.tolist())


def plan_plot(request: Request, others: Others) -> PlotPlan:
    functions = request[F] if F in request or H not in request else [Typed(Symbol("H"), "H")]
    formulas = [with_hamiltonian(f.expr, request[H]) if H in request else f.expr for f in functions]
    sides = request[WINDOW]
    variables = _variables(request, sides, formulas)
    levels = request.get(LEVELS) if len(variables) == 2 else None
    if len(variables) == 1:
        request.refuse(LEVELS, unless="a function of two variables, both in `window`")
    elif len(functions) > 1:
        hint = "draw each in a call of its own"
        raise error("level curves are drawn for one function", request.place(F), hint)

    listed = levels if isinstance(levels, list) else []
    acted_on = [*formulas, *window_ends(request), *(level.expr for level in listed)]
    acted_on += [request[H]] if H in request else []
    panels = read_panels(request, acted_on)
    jobs = tuple(
        PlotJob(
            tuple(_function(request, formula, variables, panel) for formula in formulas),
            variables,
            tuple(interval(side, panel) for side in sides),
            tuple(map(panel.number, levels)) if isinstance(levels, list) else levels,
        )
        for panel in panels
    )
    labels = [axis_label(side.axis) for side in sides]
    if len(labels) == 1:
        labels.append(_vertical_label(functions, sides[0]))
    style = without_chaos(request, read_style(request, labels, panels))
    legend = tuple(f"${as_typed(f)}$" for f in functions) if len(functions) > 1 else ()
    typed = (Tick(panel.number(level), as_typed(level)) for panel in panels for level in listed)
    return PlotPlan(jobs, replace(style, legend=legend, levels=tuple(dict.fromkeys(typed))))


def _variables(request: Request, sides: list[Range], formulas: list[Expr]) -> tuple[str, ...]:
    """A second range is a second variable if `f` depends on it, and else the vertical range."""
    names = tuple(side.axis.expr.name for side in sides if isinstance(side.axis.expr, Symbol))
    if len(names) != len(sides) or len(names) > 2:
        raise error(
            "`window` must give ranges for one or two variables, which `where` does not define",
            request.place(WINDOW),
            "as in `window={x=-5..5}` or `window={q=-3..3, p=-2..2}`",
        )
    is_plane = names[-1] in symbols(*formulas) or request.owns(LEVELS.name)
    return names if is_plane else names[:1]


def _function(
    request: Request, formula: Expr, variables: tuple[str, ...], panel: Panel
) -> Expr | FormulaJob:
    formula = without_zero_terms(panel.fixed(formula))
    if not any(isinstance(node, Operator) for node in walk(formula)):
        require_known(formula, variables)
        return formula
    job, _ = calculation(request, formula, "value")
    return replace(job, hamiltonian=job.hamiltonian and panel.fixed(job.hamiltonian))


def _vertical_label(functions: list[Typed], side: Range) -> str:
    if len(functions) > 1:
        return ""
    label = as_typed(functions[0])
    return f"${label}$" if len(label) <= _LONGEST_LABEL else f"$f({as_typed(side.axis)})$"


PLOT = Macro(
    "hamplot",
    "Graphs of functions of one variable; with two variables in `window`, level curves. For"
    " graphs, a second range in `window` is the vertical one.",
    {
        "System": (*SYSTEM_KEYS, CSV_DATA),
        "Plot": (F, WINDOW, LEVELS, BRACKET),
        "Picture": PICTURE_KEYS,
    },
    plan_plot,
)
