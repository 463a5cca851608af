"""The return map of a section and its Jacobian, in any number of dimensions.

The map acts on the manifold where the surface function vanishes and H has the orbit's energy. It
needs no chart: each point gets an orthonormal basis of the manifold's tangent space. Lengths are
in units of the variables' scales throughout.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from texham._jobs import Context
from texham._numeric.phase.angles import wrapped_angle
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.system import Method, Strobe, Surface
from texham._results.pictures import Flags, Floats, Integers

_PROJECTIONS = 12
# At a smaller angle to the surface, an orbit lies in it or only touches it.
_GRAZING = 1e-6


@dataclass(frozen=True, eq=False)
class Returns:
    """One row for each return of each start. A start that fails to return has fewer rows."""

    start: Integers
    number: Integers
    """Which return this is, from 1."""
    t: Floats
    gap: Floats
    """From the start to this return."""
    basis: Floats
    """Of the tangent space at the start, in columns."""
    jacobian: Floats
    """In that basis; it is the map's own where the gap is zero."""

    def __getitem__(self, rows: Flags | Integers) -> Returns:
        return Returns(*(field[rows] for field in vars(self).values()))


class ReturnMap:
    def __init__(
        self, space: PhaseSpace, cut: Surface | Strobe, scales: Floats, patience: float
    ) -> None:
        """`patience` is how long to wait for one return."""
        self._space = space
        self._scales = scales
        self._patience = patience
        self._tracer = space.tracer(cut, np.empty((0, 0)), scales, Method())
        self._surface = cut if isinstance(cut, Surface) else None
        if self._surface:
            constraints = [self._surface.function, space.system.hamiltonian]
            self._constraints = space.functions(constraints)
            self._gradients = [space.gradient(each) for each in constraints]
            self._conditions = space.functions(space.conditions(self._surface))

    def settle(self, states: Floats, energies: Floats) -> tuple[Floats, Flags]:
        """The nearest states on the manifold, and whether each is a kept, transverse crossing."""
        states = self._space.difference(states, np.zeros(states.shape[1]))
        if self._surface is None:
            return states, np.asarray(np.isfinite(states).all(axis=1))
        period = self._tracer.surface_period
        moved = np.zeros(len(states))
        with np.errstate(all="ignore"):
            for _ in range(_PROJECTIONS):
                height, energy = self._constraints(states)
                height = wrapped_angle(height, period) if period else height
                normals, lengths = self._normals(states)
                first, second = np.array([height, energy - energies]) / lengths.T
                cosine = (normals[:, 0] * normals[:, 1]).sum(axis=1)
                weights = np.array([first - cosine * second, second - cosine * first])
                steps = np.einsum("kn,nkd->nd", weights / (1 - cosine**2), normals)
                states = states - steps * self._scales
                moved = np.abs(steps).max(axis=1, initial=0)
                if not (moved > 1e-11).any():
                    break
            flow = _unit(self._space.field(states) / self._scales)
            angle = np.abs((flow * self._normals(states)[0][:, 0]).sum(axis=1))
            kept = (self._conditions(states) > 0).all(axis=0)
        return states, kept & (moved <= 1e-11) & (angle > _GRAZING)

    def follow(self, states: Floats, returns: int, context: Context) -> Returns:
        """The first `returns` returns of these settled states."""
        count, dimension = states.shape
        if self._surface is None:
            basis = np.broadcast_to(np.eye(dimension), (count, dimension, dimension))
        else:
            basis = np.linalg.svd(self._normals(states)[0])[2][:, 2:].swapaxes(1, 2)
        tangents = basis.shape[2]
        vectors = (basis.swapaxes(1, 2) * self._scales).reshape(count, tangents * dimension)
        tracer = replace(self._tracer, starts=np.hstack([states, vectors]), tangents=tangents)
        tracer = replace(tracer, crossings=returns, time=returns * self._patience, share=0)
        orbits = tracer.run(context)

        ends, start = orbits.states[:, :dimension], orbits.orbit
        carried = orbits.states[:, dimension:].reshape(-1, tangents, dimension) / self._scales
        with np.errstate(all="ignore"):
            if self._surface is not None:
                # A neighbouring orbit meets the surface a little earlier or later.
                flow = self._space.field(ends) / self._scales
                normal = self._normals(ends)[0][:, 0]
                delays = np.einsum("nkd,nd->nk", carried, normal) / (flow * normal).sum(1)[:, None]
                carried = carried - delays[..., None] * flow[:, None]
            jacobian = np.einsum("ndj,nkd->njk", basis[start], carried)
        gap = self._space.difference(ends, states[start]) / self._scales
        number = np.arange(len(start)) - np.searchsorted(start, start) + 1
        found = Returns(start, number, orbits.t, gap, basis[start], jacobian)
        return found[(np.abs(jacobian) < 1e100).all(axis=(1, 2))]

    def _normals(self, states: Floats) -> tuple[Floats, Floats]:
        """The unit normals to the surface and to the energy shell, and the gradients' lengths."""
        gradients = np.stack([each(states) for each in self._gradients], axis=1) * self._scales
        lengths = np.hypot.reduce(gradients, axis=-1)
        return gradients / lengths[..., None], lengths


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.hypot.reduce(vectors, axis=-1, keepdims=True))
