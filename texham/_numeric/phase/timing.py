"""How long the orbits of a section take to come back to it."""

from __future__ import annotations

import numpy as np

from texham._results.pictures import Floats, Orbits


def return_times(orbits: Orbits) -> Floats:
    """Between successive crossings in the same direction; failing that, the times of crossings."""
    found = []
    for direction in np.unique(orbits.direction):
        own = orbits.direction == direction
        found.append(np.diff(orbits.t[own])[np.diff(orbits.orbit[own]) == 0])
    times = np.concatenate([np.empty(0), *found])
    return times if len(times) else orbits.t
