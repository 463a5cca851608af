"""Results to figures. Importing this is cheap: NumPy is loaded when something is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from texham._render.picture.style import Style
from texham._render.rendered import Rendered
from texham._results.pictures import (
    Chaos,
    Graphs,
    LevelCurves,
    PeriodicOrbits,
    Section,
    Trajectories,
)


@dataclass(frozen=True, eq=False)
class SectionPanel:
    """A section, with whatever else was computed about it."""

    section: Section
    chaos: Chaos | None = None
    periodic: PeriodicOrbits | None = None
    integral: LevelCurves | None = None


def draw_sections(panels: Sequence[SectionPanel], style: Style, stem: str) -> Rendered:
    from texham._render.picture.sections import section_scene
    from texham._render.picture.tex import to_tex

    return to_tex(section_scene(panels, style), style, stem)


def draw_trajectories(panels: Sequence[Trajectories], style: Style, stem: str) -> Rendered:
    from texham._render.picture.tex import to_tex
    from texham._render.picture.trajectories import trajectory_scene

    return to_tex(trajectory_scene(panels, style), style, stem)


def draw_plots(panels: Sequence[Graphs | LevelCurves], style: Style, stem: str) -> Rendered:
    from texham._render.picture.plots import plot_scene
    from texham._render.picture.tex import to_tex

    return to_tex(plot_scene(panels, style), style, stem)
