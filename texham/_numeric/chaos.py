"""Regular or chaotic, by the smaller alignment index (SALI) of Skokos (2001).

Two tangent vectors are carried along an orbit. If it is chaotic, both turn exponentially fast into
the most unstable direction, and the index, the lesser of |u + v| and |u - v| for the unit vectors,
falls to zero. On a torus it stays away from zero or, with one degree of freedom, falls as 1/t².
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from texham._diagnostics import JobError, Remark
from texham._jobs import Context
from texham._numeric.jobs import SectionJob
from texham._numeric.phase.angles import names_in, scattered
from texham._numeric.phase.axes import Axes, normalised, within
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.seeding.ground import spread_under
from texham._numeric.seeding.holes import evenly
from texham._numeric.system import Method, Strobe, Surface
from texham._results.pictures import Chaos, Flags, Floats, Integers, Orbits, Section

RETURNS = 1024
SAMPLE = 320

_THRESHOLD = 1e-8
# With one degree of freedom the index is the inverse square of the vectors' growth.
_THRESHOLD_IN_A_PLANE = 1e-13
_LASTING = 16
_FLAT = 1e-7
_FAR = 50
_FIRST_LOOK, _BETWEEN_LOOKS = 192, 64
# On a torus a tangent vector doubles when the time does.
_LINEAR_GROWTH = 2.3
_CANDIDATES = 64**2
_CELLS = 48


@dataclass(frozen=True, eq=False)
class Verdicts:
    chaotic: Flags
    undecided: Flags
    """Escaped or broke down first."""
    doubtful: Flags
    """Seen to be chaotic only in the second half of the run, or still growing fast at its end."""
    last_calm: Integers
    """The last return at which the tangent vectors grew no faster than on a torus."""


def measure_chaos(job: SectionJob, section: Section, context: Context) -> Chaos:
    space = PhaseSpace(job.system, job.angles)
    space.require_smooth("the chaos indicator", "color")
    orbits = section.orbits
    if len(orbits.t) == 0:
        message = "the section has no points, so its chaos cannot be measured"
        raise JobError(message, "check `plane`, `start` and `time`", "plane")
    sample = _area_sample(job, section, space)
    scales = variable_scales(space, np.concatenate([orbits.starts, sample]))
    indicator = Indicator(space, job.cut, scales, context)
    # An orbit that turns chaotic within the picture must not be called regular.
    plotted = (job.skip + int(np.bincount(orbits.orbit).max())) // indicator.crossings_in_a_return
    returns = max(RETURNS, plotted)
    own = indicator.classify(orbits.starts, returns, returns)
    context.progress(0.4)
    remarks = []
    if len(sample):
        # The plotted orbits tell how long chaos can pass for regular motion in this system.
        disguise = np.quantile(np.append(own.last_calm[own.chaotic], 0), 0.85)
        area = indicator.classify(sample, min(int(disguise) + 1, RETURNS), RETURNS)
        weights = np.ones(len(sample))
    else:
        area, weights = own, _visited_areas(section)
        message = "the chaotic fraction is a share of the area that the plotted orbits visit"
        remarks.append(Remark(message, "this section has no known area to sample", None, "note"))
    context.progress(0.6)

    fraction, doubtful, undecided = (
        math.fsum(weights[flags]) / (math.fsum(weights) or 1)
        for flags in (area.chaotic, area.doubtful, area.undecided)
    )
    if undecided > 0.005:
        message = (
            f"orbits on {undecided:.0%} of the area escape or break down before they show chaos; "
            "they do not count as chaotic"
        )
        remarks.append(Remark(message, "", None, "note"))
    sampling = math.sqrt(max(fraction * (1 - fraction), 1 / len(weights)) / len(weights))
    unknown = own.undecided if own.undecided.any() else None
    return Chaos(own.chaotic, fraction, math.hypot(sampling, doubtful), tuple(remarks), unknown)


class Indicator:
    def __init__(
        self, space: PhaseSpace, cut: Surface | Strobe, scales: Floats, context: Context
    ) -> None:
        self._scales = scales
        self._context = context
        self._gradient = space.gradient(space.system.hamiltonian) if space.autonomous else None
        held = names_in(space.system.hamiltonian) - space.periods.keys()
        self._confined = [i for i, name in enumerate(space.system.coordinates) if name in held]
        self._threshold = _THRESHOLD if space.freedoms > 1 else _THRESHOLD_IN_A_PLANE
        self._vectors = np.linalg.qr(scattered(len(scales), 2) - 0.5)[0].T * scales
        tracer = space.tracer(cut, np.empty((0, 0)), scales, Method())
        self._tracer = replace(tracer, tangents=2, share=0)
        two_way = isinstance(cut, Surface) and cut.direction == "both" and not cut.conditions
        self.crossings_in_a_return = 2 if two_way else 1

    def classify(self, starts: Floats, least: int, most: int) -> Verdicts:
        """Follow each start until the index falls below the threshold, or for `most` returns.

        After `least` returns an orbit is let go as regular as soon as it grows like one.
        """
        count = len(starts)
        states = np.hstack([starts, np.tile(self._vectors.ravel(), (count, 1))])
        chaotic, undecided, doubtful = np.zeros((3, count), bool)
        last_calm = np.zeros(count, int)
        rows, times, sizes = np.arange(count), np.zeros(count), np.empty((count, 0))
        # Looks are further apart in a long run, whose cost would otherwise grow as its square.
        stride = _BETWEEN_LOOKS * max(1, most // (2 * RETURNS))
        for done in range(stride, most + stride, stride):
            orbits, tangents = self._follow(states, times, stride)
            aligned = self._stay_aligned(orbits, tangents)
            ended = (np.array(orbits.fates) != "done") | self._have_left(orbits, starts[rows])
            chaotic[rows], undecided[rows] = aligned, ended & ~aligned
            doubtful[rows] = aligned & (done > most // 2)
            going = ~aligned & ~ended
            if not going.any():
                break
            growth = np.log(np.abs(tangents[going[orbits.orbit]]).max(axis=(1, 2)))
            sizes = np.hstack([sizes[going], growth.reshape(going.sum(), -1)])
            rows, calm = rows[going], _is_calm(sizes) & (done >= _FIRST_LOOK)
            last_calm[rows[calm]], doubtful[rows] = done, ~calm
            kept = ~calm | (done < least)
            lasts = np.searchsorted(orbits.orbit, np.flatnonzero(going)[kept], side="right") - 1
            rows, sizes = rows[kept], sizes[kept]
            states, times = orbits.states[lasts], orbits.t[lasts]
            if len(rows) == 0:
                break
        return Verdicts(chaotic, undecided, doubtful, last_calm)

    def _stay_aligned(self, orbits: Orbits, tangents: Floats) -> Flags:
        """At most of the last crossings. A close encounter aligns the vectors only for a moment."""
        count = len(orbits.starts)
        ends = np.searchsorted(orbits.orbit, orbits.orbit, side="right")
        late = ends - np.arange(len(ends)) <= _LASTING
        low = alignment_index(tangents[late]) < self._threshold
        low &= self._tilt(orbits.states[late], tangents[late, 0]) < _FLAT
        votes = np.bincount(orbits.orbit[late], np.where(low, 1, -3), count)
        return np.asarray(votes > 0)

    def _tilt(self, states: Floats, vectors: Floats) -> Floats:
        """Out of the energy surface. Chaos flattens it, but the growth that rounding causes in a
        near collision does not."""
        if self._gradient is None:
            return np.zeros(len(states))
        normals = self._gradient(states[:, : len(self._scales)]) * self._scales
        normals, vectors = (x / np.abs(x).max(axis=1, keepdims=True) for x in (normals, vectors))
        return np.asarray(np.abs((normals * vectors).sum(axis=1)))

    def _have_left(self, orbits: Orbits, starts: Floats) -> Flags:
        """Free flight is regular, but it is not what the picture shows."""
        moves = np.abs(orbits.states[:, self._confined] - starts[orbits.orbit][:, self._confined])
        far = (moves > _FAR * self._scales[self._confined]).any(axis=1)
        return np.asarray(np.bincount(orbits.orbit[far], minlength=len(starts)) > 0)

    def _follow(self, states: Floats, times: Floats, returns: int) -> tuple[Orbits, Floats]:
        crossings, dimension = returns * self.crossings_in_a_return, len(self._scales)
        tracer = replace(self._tracer, starts=states, start_times=times, crossings=crossings)
        orbits = tracer.run(self._context)
        return orbits, orbits.states[:, dimension:].reshape(-1, 2, dimension) / self._scales


def _is_calm(sizes: Floats) -> Flags:
    """From the logarithms of lengths; by medians, which close encounters do not upset."""
    count = sizes.shape[1]
    earlier, later = sizes[:, count // 4 : count // 2], sizes[:, count // 2 :]
    growth = np.median(later, axis=1) - np.median(earlier, axis=1)
    return np.asarray(growth < math.log(_LINEAR_GROWTH))


def alignment_index(tangents: Floats) -> Floats:
    """SALI, for each pair of vectors."""
    units = tangents / np.abs(tangents).max(axis=-1, keepdims=True)
    units /= np.linalg.norm(units, axis=-1, keepdims=True)
    first, second = units[:, 0], units[:, 1]
    return np.asarray(np.linalg.norm([first + second, first - second], axis=-1).min(axis=0))


def _area_sample(job: SectionJob, section: Section, space: PhaseSpace) -> Floats:
    """States spread evenly over the area that the picture shows; none if that is not known."""
    if space.freedoms > 2:
        return section.orbits.starts[:0]
    axes = Axes(space, job.axes, job.window)
    states = spread_under(job, space, axes, section.orbits.starts, _CANDIDATES)
    states = states[within(axes.points(states, section.extents), section.extents)]
    return np.asarray(states[evenly(len(states), SAMPLE)])


def _visited_areas(section: Section) -> Floats:
    """For each orbit, how many cells of the picture it visits; shared cells are divided."""
    shown = within(section.points, section.extents)
    shares = normalised(section.points[shown], section.extents)
    cells = np.clip(shares * _CELLS, 0, _CELLS - 1).astype(int) @ [_CELLS, 1]
    visits = np.unique(section.orbits.orbit[shown] * _CELLS**2 + cells)
    orbit, cell = np.divmod(visits, _CELLS**2)
    weights = 1 / np.bincount(cell, minlength=1)[cell]
    return np.asarray(np.bincount(orbit, weights, len(section.orbits.starts)), float)
