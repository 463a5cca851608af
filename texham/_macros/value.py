"""`\\hamvalue`: a number from another call, for captions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args

from texham import _limits
from texham._diagnostics import JobError, error
from texham._jobs import Job
from texham._keys import numbers, words
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.data import json_file, orbit_summary
from texham._macros.display import DIGITS
from texham._macros.macro import ID, JSON_DATA, USE, Macro, Others
from texham._macros.orbit import OrbitPlan
from texham._macros.plan import Plan, Results
from texham._macros.section import SectionPlan
from texham._numeric.jobs import ChaosJob, OrbitJob, SectionJob
from texham._render.display.formulas import show_number
from texham._render.rendered import Rendered

Figure = Literal["orbits", "points", "energy error", "escaped", "chaotic fraction"]

OF = Key("of", words.NAME, "The `id` of a `\\hamsection` or a `\\hamorbit`.", "fig")
SHOW: Key[Figure] = Key(
    "show",
    words.choice(*get_args(Figure)),
    "Counts are summed over the panels. The energy error is the largest relative one, rounded up.",
    "energy error",
)
PANEL = Key("panel", numbers.count(1, _limits.PANELS), "Only this panel, counted from 1.", "2")


@dataclass(frozen=True)
class ValuePlan(Plan):
    panels: tuple[SectionJob | OrbitJob | ChaosJob, ...]
    show: Figure
    digits: int | None

    def jobs(self) -> tuple[Job[Any], ...]:
        return self.panels

    def render(self, results: Results, stem: str) -> Rendered:
        # An error is quoted as a bound, which rounding down would make false.
        return show_number(self._value(results), self.digits, round_up=self.show == "energy error")

    def data(self, results: Results) -> bytes:
        return json_file(values=[repr(self._value(results))])

    def _value(self, results: Results) -> int | float:
        values = [_summary(job, results)[self.show.replace(" ", "_")] for job in self.panels]
        if None in values:
            hint = "remove this call; the energy of a driven system is not conserved"
            raise JobError("H depends on time, so there is no energy error", hint, SHOW.name)
        total: int | float = max(values) if self.show == "energy error" else sum(values)
        return total


def _summary(job: SectionJob | OrbitJob | ChaosJob, results: Results) -> dict[str, Any]:
    if isinstance(job, ChaosJob):
        return {"chaotic_fraction": float(results(job).fraction)}
    if isinstance(job, OrbitJob):
        return orbit_summary(results(job).samples, results(job).energy_error)
    return orbit_summary(results(job).orbits, results(job).energy_error)


def plan_value(request: Request, others: Others) -> ValuePlan:
    plan, show = others(OF), request[SHOW]
    panels: tuple[SectionJob | OrbitJob | ChaosJob, ...]
    if isinstance(plan, SectionPlan):
        sections = tuple(panel.section for panel in plan.panels)
        panels = tuple(map(ChaosJob, sections)) if show == "chaotic fraction" else sections
    elif isinstance(plan, OrbitPlan) and show != "chaotic fraction":
        panels = plan.panels
    else:
        hint = r"name the `id` of a \hamsection"
        raise error(f"`{request[OF]}` has no {show} to show", request.place(OF), hint)

    choose = f"choose a `panel` from 1 to {len(panels)}"
    if panel := request.get(PANEL):
        if panel > len(panels):
            raise error(f"`{request[OF]}` has no panel {panel}", request.place(PANEL), choose)
        panels = (panels[panel - 1],)
    if show == "chaotic fraction" and len(panels) > 1:
        raise error("each panel has its own chaotic fraction", request.place(SHOW), choose)
    return ValuePlan(panels, show, request.get(DIGITS))


VALUE = Macro(
    "hamvalue",
    "A number from another call, for captions.",
    {"Value": (OF, SHOW, PANEL, DIGITS, ID, USE, JSON_DATA)},
    plan_value,
)
