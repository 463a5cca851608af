"""Sections and orbits, as NumPy arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from texham._api.running import notes_of, run_macro
from texham._macros.orbit import OrbitPlan
from texham._macros.plan import Results
from texham._macros.section import SectionPlan
from texham._render.picture.svg import section_svg, trajectories_svg


class _Picture:
    points: NDArray[np.void]
    """A structured array with the columns of the CSV file: `panel`, `orbit`, `t`, `direction`,
    the coordinates and the momenta. Angles are not wrapped."""

    panels: list[dict[str, Any]]
    """Each panel's figures, as in the `--json` report: `orbits`, `points`, `energy_error`,
    `escaped` and, if asked for, `chaotic_fraction` and `periodic`."""

    def __init__(self, plan: SectionPlan | OrbitPlan, results: Results) -> None:
        self.points = plan.table(results)
        self.panels = plan.summary(results)["panels"]
        self.notes = notes_of(plan, results)
        """What the command would note, such as the conditions under which the result holds."""

    def __repr__(self) -> str:
        orbits = sum(panel["orbits"] for panel in self.panels)
        return f"<texham.{type(self).__name__}: {len(self.points)} points on {orbits} orbits>"


class Section(_Picture):
    """What `section` returns. `points` has one row per kept crossing."""

    def __init__(self, plan: SectionPlan, results: Results) -> None:
        super().__init__(plan, results)
        self._drawn = [panel.gather(results) for panel in plan.panels]
        self._style = plan.style

    def _repr_svg_(self) -> str:
        return section_svg(self._drawn, self._style)


class Orbit(_Picture):
    """What `orbit` returns. `points` has one row per sample."""

    def __init__(self, plan: OrbitPlan, results: Results) -> None:
        super().__init__(plan, results)
        self._drawn = [results(job) for job in plan.panels]
        self._style = plan.style

    def _repr_svg_(self) -> str:
        return trajectories_svg(self._drawn, self._style)


def section(*, jobs: int | None = None, preamble: str = "", **keys: object) -> Section:
    """Compute a Poincaré section, as `\\hamsection` does.

    `keys` are the macro's keys: strings in its syntax, or numbers, lists, dicts and sympy
    expressions. `jobs` is the number of cores, by default all. `preamble` holds definitions of
    TeX macros. Bad input raises `TexhamError`.

    >>> s = section(H="(px^2+py^2+x^2+y^2)/2 + x^2*y - y^3/3", plane="x=0", energy="1/8")
    >>> s.points.dtype.names
    ('panel', 'orbit', 't', 'direction', 'x', 'y', 'p_x', 'p_y')
    """
    return Section(*run_macro("hamsection", SectionPlan, keys, preamble, jobs))


def orbit(*, jobs: int | None = None, preamble: str = "", **keys: object) -> Orbit:
    """Compute trajectories, as `\\hamorbit` does. The arguments are as for `section`.

    >>> o = orbit(H="p^2/2 - cos(q)", start={"q": 1, "p": 0}, time=10)
    >>> float(o.points["t"][-1])
    10.0
    """
    return Orbit(*run_macro("hamorbit", OrbitPlan, keys, preamble, jobs))
