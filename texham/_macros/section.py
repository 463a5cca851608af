"""`\\hamsection`: Poincaré sections and stroboscopic maps."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from texham import _limits
from texham._diagnostics import Remark, error
from texham._formula.tree import Symbol, symbols
from texham._jobs import Job
from texham._keys import numbers, words
from texham._keys.key import Key
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros import dynamics
from texham._macros.data import orbit_summary, orbit_table, table_csv
from texham._macros.dynamics import AXES, PERIOD, PLANE, TIME, Dynamics
from texham._macros.hamiltonian import SYSTEM_KEYS
from texham._macros.integral import INTEGRAL, IntegralCurvesJob, integral_job
from texham._macros.labels import axis_label
from texham._macros.macro import CSV_DATA, Macro, Others
from texham._macros.oblique import momentum_along
from texham._macros.panels import ENERGY, Panel, by_panel
from texham._macros.picture import PICTURE_KEYS, read_style
from texham._macros.plan import Plan, Results
from texham._macros.starts import START
from texham._macros.window import WINDOW, read_window
from texham._numeric.jobs import (
    DEFAULT_CROSSINGS,
    DEFAULT_ORBITS,
    ChaosJob,
    PeriodicJob,
    SectionJob,
)
from texham._numeric.system import Strobe
from texham._render.picture.figures import SectionPanel, draw_sections
from texham._render.picture.style import Style
from texham._render.rendered import Rendered

if TYPE_CHECKING:
    from texham._macros.data import Table

ORBITS = Key(
    "orbits",
    numbers.count(1, _limits.ORBITS),
    f"How many starts texham chooses. By default {DEFAULT_ORBITS}, or more if holes remain.",
    "80",
)
CROSSINGS = Key(
    "crossings",
    numbers.count(1, _limits.POINTS),
    f"Stop each orbit after so many kept crossings. By default {DEFAULT_CROSSINGS}, or more if"
    " chosen orbits need them; `time` alone sets no cap.",
    "2000",
)
SKIP = Key("skip", numbers.count(0, _limits.POINTS), "Drop each orbit's first crossings.", "100")
MARK: Key[Literal["periodic", "none"]] = Key(
    "mark",
    words.choice("periodic", "none"),
    "Find the periodic orbits, and mark stable and unstable ones apart.",
    "periodic",
)
RETURNS = Key(
    "returns",
    numbers.count(1, _limits.RETURNS),
    "The longest period sought, in returns to the section. Default 1.",
    "5",
)
BOUNDARY = Key("boundary", words.FLAG, "Draw the edge of the allowed region (default).")
LAYOUT: Key[Literal["beside", "overlay"]] = Key(
    "layout",
    words.choice("beside", "overlay"),
    "Where the curves of `integral` go. Default `beside`.",
    "overlay",
)


@dataclass(frozen=True)
class PanelJobs:
    """A section, and what is asked for on top of it."""

    section: SectionJob
    chaos: ChaosJob | None
    periodic: PeriodicJob | None
    integral: IntegralCurvesJob | None

    @property
    def all(self) -> tuple[Job[Any], ...]:
        return tuple(job for job in (self.section, self.chaos, self.periodic, self.integral) if job)

    def gather(self, results: Results) -> SectionPanel:
        return SectionPanel(
            results(self.section),
            results(self.chaos) if self.chaos else None,
            results(self.periodic) if self.periodic else None,
            results(self.integral) if self.integral else None,
        )

    def summary(self, results: Results) -> dict[str, Any]:
        section = results(self.section)
        summary = orbit_summary(section.orbits, section.energy_error)
        if self.chaos:
            summary["chaotic_fraction"] = results(self.chaos).fraction
            summary["chaotic_uncertainty"] = results(self.chaos).uncertainty
        if self.periodic:
            variables = self.section.system.variables
            summary["periodic"] = [
                {
                    "state": dict(zip(variables, orbit.state.tolist(), strict=True)),
                    "period": float(orbit.period),
                    "returns": int(orbit.returns),
                    "trace": float(orbit.trace),
                    "stable": bool(orbit.stable),
                }
                for orbit in results(self.periodic).orbits
            ]
        return summary


@dataclass(frozen=True)
class SectionPlan(Plan):
    panels: tuple[PanelJobs, ...]
    style: Style

    def jobs(self) -> tuple[Job[Any], ...]:
        return tuple(job for panel in self.panels for job in panel.all)

    def render(self, results: Results, stem: str) -> Rendered:
        return draw_sections([panel.gather(results) for panel in self.panels], self.style, stem)

    def table(self, results: Results) -> Table:
        orbits = [results(panel.section).orbits for panel in self.panels]
        return orbit_table(orbits, self.panels[0].section.system.variables)

    def data(self, results: Results) -> bytes:
        return table_csv(self.table(results))

    def summary(self, results: Results) -> dict[str, Any]:
        return {"panels": [panel.summary(results) for panel in self.panels]}

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        return by_panel([[r for job in p.all for r in results(job).remarks] for p in self.panels])


def plan_section(request: Request, others: Others) -> SectionPlan:
    system = Dynamics(request)
    if PLANE not in request and PERIOD not in request:
        raise request.missing("`plane` or `period`", "add one, as in `plane={x=0}`")
    if PLANE in request and START not in request and ENERGY not in request:
        raise request.missing("`energy` or `start`", "add one, as in `energy=1/8`")
    axes = _axes(request, system)
    sections = [_section(request, system, axes, panel) for panel in system.panels]
    _require_few_points(request, sections)

    style = replace(
        read_style(request, [axis_label(axis) for axis in axes], system.panels),
        boundary=request.value_or(BOUNDARY, True),
        layout=request.get(LAYOUT) or "beside",
    )
    marked = request.get(MARK) == "periodic"
    if not marked:
        request.refuse(RETURNS, unless="`mark=periodic`")
    if INTEGRAL not in request:
        request.refuse(LAYOUT, unless="`integral`")
    panels = tuple(
        PanelJobs(
            section,
            ChaosJob(section) if style.color == "chaos" else None,
            PeriodicJob(section, request.value_or(RETURNS, 1)) if marked else None,
            integral_job(request, others, section, panel) if INTEGRAL in request else None,
        )
        for section, panel in zip(sections, system.panels, strict=True)
    )
    return SectionPlan(panels, style)


def _section(request: Request, system: Dynamics, axes: list[Typed], panel: Panel) -> SectionJob:
    return SectionJob(
        system.system(panel),
        system.surface(panel) if PLANE in request else Strobe(system.positive(PERIOD, panel)),
        tuple(system.formula(axis.expr, panel) for axis in axes),
        energy=system.energy(panel),
        starts=system.starts(panel),
        orbits=request.get(ORBITS),
        crossings=request.get(CROSSINGS),
        time=system.positive(TIME, panel) if TIME in request else None,
        skip=request.value_or(SKIP, 0),
        window=read_window(request, axes, panel),
        angles=system.angles(),
        method=system.method(panel),
    )


def _axes(request: Request, system: Dynamics) -> list[Typed]:
    if AXES in request:
        if len(axes := request[AXES]) != 2:
            message = f"a section has two axes, found {len(axes)}"
            raise error(message, request.place(AXES), f"as in `{AXES.usage}`")
        return axes
    in_plane = list(symbols(request[PLANE].function)) if PLANE in request else []

    def involvement(pair: tuple[Symbol, Symbol]) -> tuple[bool, bool]:
        """A tilted plane leaves no pair free; then spare the one that it names first."""
        names = {symbol.name for symbol in pair}
        return not names.isdisjoint(in_plane), not names.isdisjoint(in_plane[:1])

    coordinate, momentum = min(system.space.pairs, key=involvement)
    if coordinate.name in in_plane and WINDOW not in request:
        along = momentum_along(request[PLANE].function, system.space.pairs, coordinate)
        return [Typed(coordinate), Typed(along or momentum)]
    return [Typed(coordinate), Typed(momentum)]


def _require_few_points(request: Request, sections: list[SectionJob]) -> None:
    """Refuse at once what the keys alone show to be too much; the engine guards the rest."""
    if TIME in request:
        return
    points = sum(
        (len(s.starts) or s.orbits or DEFAULT_ORBITS) * (s.crossings or DEFAULT_CROSSINGS)
        for s in sections
    )
    if points > _limits.POINTS:
        raise error(
            f"{points:,} points exceed the limit of {_limits.POINTS:,} for one figure",
            request.place(CROSSINGS),
            "ask for fewer `crossings`, orbits or panels",
        )


SECTION = Macro(
    "hamsection",
    "A Poincaré section or a stroboscopic map.",
    {
        "System": (*SYSTEM_KEYS, CSV_DATA),
        "Section": (
            *(PLANE, dynamics.DIRECTION, PERIOD, ENERGY, START, ORBITS, CROSSINGS, TIME, SKIP),
            *(AXES, WINDOW, dynamics.ANGLES, dynamics.METHOD, dynamics.STEP),
            *(BOUNDARY, MARK, RETURNS, INTEGRAL, LAYOUT),
        ),
        "Picture": PICTURE_KEYS,
    },
    plan_section,
)
