"""`\\hamorbit`: trajectories, projected on two or three axes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from texham._diagnostics import Remark, error
from texham._jobs import Job
from texham._keys import numbers
from texham._keys.key import Key
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros import dynamics
from texham._macros.data import orbit_summary, orbit_table, table_csv
from texham._macros.dynamics import AXES, DIRECTION, PLANE, TIME, Dynamics
from texham._macros.hamiltonian import SYSTEM_KEYS
from texham._macros.labels import axis_label
from texham._macros.macro import CSV_DATA, Macro, Others
from texham._macros.panels import ENERGY, by_panel
from texham._macros.picture import PICTURE_KEYS, read_style, without_chaos
from texham._macros.plan import Plan, Results
from texham._macros.starts import START
from texham._macros.window import WINDOW, read_window
from texham._numeric.jobs import OrbitJob
from texham._render.picture.figures import draw_trajectories
from texham._render.picture.style import Style
from texham._render.rendered import Rendered

if TYPE_CHECKING:
    from texham._macros.data import Table

VIEW = Key(
    "view", numbers.VIEW, "With three axes: degrees from the third axis, then about it.", "{60, 30}"
)


@dataclass(frozen=True)
class OrbitPlan(Plan):
    panels: tuple[OrbitJob, ...]
    style: Style

    def jobs(self) -> tuple[Job[Any], ...]:
        return self.panels

    def render(self, results: Results, stem: str) -> Rendered:
        return draw_trajectories([results(job) for job in self.panels], self.style, stem)

    def table(self, results: Results) -> Table:
        samples = [results(job).samples for job in self.panels]
        return orbit_table(samples, self.panels[0].system.variables)

    def data(self, results: Results) -> bytes:
        return table_csv(self.table(results))

    def summary(self, results: Results) -> dict[str, Any]:
        panels = [results(job) for job in self.panels]
        return {"panels": [orbit_summary(panel.samples, panel.energy_error) for panel in panels]}

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        return by_panel([results(job).remarks for job in self.panels])


def plan_orbit(request: Request, others: Others) -> OrbitPlan:
    system = Dynamics(request)
    if START not in request:
        raise request.missing("`start`", f"add it, as in `{START.usage}`")
    axes = _axes(request, system)
    if len(axes) < 3:
        request.refuse(VIEW, unless="a third axis")
    if PLANE not in request:
        request.refuse(DIRECTION, unless="`plane`")
    jobs = tuple(
        OrbitJob(
            system.system(panel),
            tuple(system.formula(axis.expr, panel) for axis in axes),
            system.starts(panel),
            system.positive(TIME, panel),
            energy=system.energy(panel),
            surface=system.surface(panel) if PLANE in request else None,
            window=read_window(request, axes, panel),
            angles=system.angles(),
            method=system.method(panel),
        )
        for panel in system.panels
    )
    style = read_style(request, [axis_label(axis) for axis in axes], system.panels)
    view = request.get(VIEW) if len(axes) == 3 else None
    return OrbitPlan(jobs, replace(without_chaos(request, style), view=view))


def _axes(request: Request, system: Dynamics) -> list[Typed]:
    """By default the phase plane of one degree of freedom, or else the first coordinates."""
    if AXES not in request:
        pairs = system.space.pairs
        shown = pairs[0] if len(pairs) == 1 else [coordinate for coordinate, _ in pairs[:3]]
        return [Typed(symbol) for symbol in shown]
    if len(axes := request[AXES]) not in (2, 3):
        message = f"an orbit is drawn on two or three axes, found {len(axes)}"
        raise error(message, request.place(AXES), "as in `axes={t, x}` or `axes={x, y, p_y}`")
    return axes


ORBIT = Macro(
    "hamorbit",
    "Trajectories on two or three axes. By default these are the first coordinates, or the phase"
    " plane of one degree of freedom. With `plane`, the crossings are marked.",
    {
        "System": (*SYSTEM_KEYS, CSV_DATA),
        "Orbit": (
            *(START, TIME, ENERGY, AXES, WINDOW, VIEW, PLANE, DIRECTION),
            *(dynamics.ANGLES, dynamics.METHOD, dynamics.STEP),
        ),
        "Picture": PICTURE_KEYS,
    },
    plan_orbit,
)
