"""What the author is told about traced orbits: their fates, and how well they kept the energy."""

from __future__ import annotations

import sys

import numpy as np

from texham._diagnostics import Remark
from texham._numeric.phase.scales import kinetic_energy, largest_term
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.wording import figure, listed
from texham._numeric.system import Method
from texham._results.pictures import Fate, Orbits

_POOR_FOR_TAYLOR = 1e-8
_POOR_FOR_FIXED_STEPS = 1e-3
_POINTS_FOR_SCALE = 8
_HEADROOM = 100
_BLOCK = 8192

# What one orbit did, what several did, the way out, and the key to change.
_FATES: dict[Fate, tuple[str, str, str, str | None]] = {
    "escaped": (
        "escaped",
        "escaped",
        "earlier points are kept; if the motion should be bounded, lower the energy",
        None,
    ),
    "never returns": (
        "never meets the plane, or stops returning to it",
        "never meet the plane, or stop returning to it",
        "check `plane` and `direction`, or give `time` to wait longer",
        "plane",
    ),
    "stays in the surface": (
        "stays in the plane, and so never crosses it",
        "stay in the plane, and so never cross it",
        "start with some velocity across the plane, or choose another plane",
        "plane",
    ),
    "singular": (
        "reached a singularity of H",
        "reached a singularity of H",
        "earlier points are kept; to go on, soften or regularise the singularity",
        None,
    ),
}


def fate_remarks(orbits: Orbits) -> list[Remark]:
    """One remark for each kind of early end."""
    fates = np.array(orbits.fates)
    remarks = []
    for fate, (one, several, hint, key) in _FATES.items():
        rows = np.flatnonzero(fates == fate)
        if len(rows) == 0:
            continue
        numbers = listed(orbits.numbered(rows))
        when = f"t = {figure(orbits.end_times[rows].min(), 3)}"
        if len(rows) == 1:
            message = f"orbit {numbers} {one}"
        else:
            message = f"{len(rows):,} of {len(fates):,} orbits ({numbers}) {several}"
        if fate in ("escaped", "singular"):
            message += f" near {when}" if len(rows) == 1 else f", the first near {when}"
        remarks.append(Remark(message, hint, key))
    return remarks


def energy_error(space: PhaseSpace, orbits: Orbits) -> float | None:
    """The largest change of H along any orbit, relative to that orbit's scale of energy.

    The scale is |E| or the typical kinetic energy, whichever is larger: E may well be zero.
    """
    if not space.autonomous:
        return None
    if len(orbits.t) == 0:
        return 0.0
    counts = np.bincount(orbits.orbit, minlength=len(orbits.starts))
    place_of_orbit = np.cumsum(counts > 0) - 1
    starts, counts = orbits.starts[counts > 0], counts[counts > 0]
    firsts = np.cumsum(counts) - counts
    energies = space.energy(starts)
    spread = (np.arange(_POINTS_FOR_SCALE) * counts[:, None]) // _POINTS_FOR_SCALE
    kinetic = np.median(kinetic_energy(space, orbits.states[firsts[:, None] + spread]), axis=1)
    scales = np.maximum(np.abs(energies), kinetic)
    terms = largest_term(space, starts)
    scales = np.where(scales > 1e-12 * terms, scales, terms)
    scales = np.where(scales > 0, scales, 1.0)

    worst = 0.0
    for first in range(0, len(orbits.t), _BLOCK):
        states = orbits.states[first : first + _BLOCK]
        owners = place_of_orbit[orbits.orbit[first : first + _BLOCK]]
        changes, sizes = np.abs(space.energy(states) - energies[owners]), scales[owners]
        # Far out or in a close encounter, H is a small difference of terms that round coarsely.
        rows = np.flatnonzero(changes > max(worst, 1e-13) * sizes)
        if len(rows):
            sizes[rows] = np.maximum(sizes[rows], kinetic_energy(space, states[rows]) / _HEADROOM)
        worst = float(np.fmax.reduce(changes / sizes, initial=worst))
    return min(worst, sys.float_info.max)


def energy_remarks(error: float | None, method: Method) -> list[Remark]:
    adaptive = method.name == "taylor"
    if error is None or error <= (_POOR_FOR_TAYLOR if adaptive else _POOR_FOR_FIXED_STEPS):
        return []
    message = f"the energy is poorly conserved: its relative error reaches {error:.1e}"
    if adaptive:
        return [Remark(message, "an orbit may have passed very near a singularity, or far out")]
    return [Remark(message, "take a smaller `step`; or `method=taylor`, if H is smooth", "step")]
