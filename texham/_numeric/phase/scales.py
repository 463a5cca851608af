"""Typical sizes, so that no tolerance depends on the author's units."""

from __future__ import annotations

import numpy as np

from texham._formula.tree import Sum
from texham._numeric.lines import ladder
from texham._numeric.phase.space import PhaseSpace
from texham._results.pictures import Floats

_SAMPLES = 16


def kinetic_energy(space: PhaseSpace, states: Floats, times: Floats | float = 0.0) -> Floats:
    """Half of Σ|p q'|, which for the usual Hamiltonians is their kinetic energy."""
    velocities = space.field(states, times)[..., : space.freedoms]
    with np.errstate(all="ignore"):
        return _finite(np.abs(states[..., space.freedoms :] * velocities).sum(axis=-1) / 2)


def largest_term(space: PhaseSpace, states: Floats) -> Floats:
    """The size of what is added up in H, which sets the rounding error of an energy."""
    hamiltonian = space.system.hamiltonian
    terms = hamiltonian.terms if isinstance(hamiltonian, Sum) else (hamiltonian,)
    return _finite(np.abs(space.functions(terms)(states)).max(axis=0))


def variable_scales(space: PhaseSpace, starts: Floats) -> Floats:
    """For each variable, its size at the starts or how far the energy in play can move it."""
    sample = starts[np.linspace(0, len(starts) - 1, min(len(starts), _SAMPLES)).astype(int)]
    scales = np.abs(starts).max(axis=0)
    if energy := _energy_in_play(space, sample):
        reaches = [_reach(space, sample, index, energy) for index in range(len(space.names))]
        scales = np.maximum(scales, reaches)
    for name, period in space.periods.items():
        index = space.names.index(name)
        scales[index] = min(scales[index] or period, period)
    for kind in (scales[: space.freedoms], scales[space.freedoms :]):
        kind[kind == 0] = kind.max() or 1.0
    return np.asarray(scales)


def _energy_in_play(space: PhaseSpace, states: Floats) -> float:
    """The kinetic energy, or the work of the forces over the distance from the origin."""
    forces = space.field(states)[:, space.freedoms :]
    with np.errstate(all="ignore"):
        work = _finite(np.abs(states[:, : space.freedoms] * forces).sum(axis=1) / 2)
    energies = np.maximum(kinetic_energy(space, states), work)
    return float(np.median(energies) or energies.max() or largest_term(space, states).max())


def _reach(space: PhaseSpace, states: Floats, index: int, energy: float) -> float:
    """How far one variable moves before H has changed by `energy`; 0 if it never does."""
    offsets = ladder(0.5)
    moved = np.tile(states[:, None, None, :], (1, 2, len(offsets), 1))
    moved[..., index] += [offsets, -offsets]
    with np.errstate(invalid="ignore"):
        changed = np.abs(space.energy(moved) - space.energy(states)[:, None, None]) >= energy
    reaches = offsets[changed.argmax(axis=-1)][changed.any(axis=-1)]
    return float(np.median(reaches)) if len(reaches) else 0.0


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)
