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
from texham._numeric.phase.angles import scattered
from texham._numeric.phase.axes import Axes, normalised, within
from texham._numeric.phase.scales import variable_scales
from texham._numeric.phase.space import PhaseSpace
from texham._numeric.phase.timing import return_times
from texham._numeric.seeding.ground import ground_under
from texham._numeric.seeding.holes import evenly
from texham._numeric.system import Method, Strobe
from texham._results.pictures import Chaos, Flags, Floats, Section

RETURNS = 1000
SAMPLE = 400

_THRESHOLD = 1e-8
# With one degree of freedom the index is the inverse square of the vectors' growth.
_THRESHOLD_IN_A_PLANE = 1e-13
_ROUNDS, _LOOKS_IN_A_ROUND = 8, 16
_CANDIDATES = 64**2
_CELLS = 48


@dataclass(frozen=True, eq=False)
class Verdicts:
    chaotic: Flags
    late: Flags
    """Chaotic, but seen to be so only in the second half of the run."""
    undecided: Flags


def measure_chaos(job: SectionJob, section: Section, context: Context) -> Chaos:
    space = PhaseSpace(job.system, job.angles)
    space.require_smooth("the chaos indicator", "color")
    orbits = section.orbits
    if len(orbits.t) == 0:
        message = "the section has no points, so its chaos cannot be measured"
        raise JobError(message, "check `plane`, `start` and `time`", "plane")
    sample = _area_sample(job, section, space)
    scales = variable_scales(space, np.concatenate([orbits.starts, sample]))
    time = RETURNS * float(np.median(return_times(orbits)))
    # An orbit that turns chaotic within the picture must not be called regular.
    longest = max(time, float(np.quantile(orbits.end_times, 0.9)))
    own = classify(space, orbits.starts, scales, longest, context)
    context.progress(0.2)
    remarks = []
    if len(sample):
        area, weights = classify(space, sample, scales, time, context), np.ones(len(sample))
    else:
        area, weights = own, _visited_areas(section)
        message = "the chaotic fraction is a share of the area that the given orbits visit"
        remarks.append(Remark(message, "no allowed region is known to sample", "start", "note"))
    context.progress(0.8)

    weights = weights / (weights.sum() or 1)
    fraction, late, undecided = (
        min(1.0, math.fsum(weights[flags])) for flags in (area.chaotic, area.late, area.undecided)
    )
    if undecided > 0.005:
        message = (
            f"orbits on {undecided:.0%} of the area escape or break down before they show chaos; "
            "they do not count as chaotic"
        )
        remarks.append(Remark(message, "", None, "note"))
    count = len(weights)
    sampling = math.sqrt(max(fraction * (1 - fraction), 1 / count) / count)
    unknown = own.undecided if own.undecided.any() else None
    return Chaos(own.chaotic, fraction, math.hypot(sampling, late), tuple(remarks), unknown)


def classify(
    space: PhaseSpace, starts: Floats, scales: Floats, time: float, context: Context
) -> Verdicts:
    """Follow each start for this time, or until its index has fallen below the threshold."""
    count, dimension = starts.shape
    threshold = _THRESHOLD if space.freedoms > 1 else _THRESHOLD_IN_A_PLANE
    vectors = np.linalg.qr(scattered(dimension, 2) - 0.5)[0].T * scales
    states = np.hstack([starts, np.tile(vectors.ravel(), (count, 1))])
    cut = Strobe(time / (_ROUNDS * _LOOKS_IN_A_ROUND))
    tracer = space.tracer(cut, states, scales, Method())
    tracer = replace(tracer, crossings=_LOOKS_IN_A_ROUND, tangents=2, share=0)
    chaotic, late, undecided = np.zeros((3, count), bool)
    rows, times = np.arange(count), np.zeros(count)
    for round_ in range(_ROUNDS):
        orbits = replace(tracer, starts=states, start_times=times).run(context)
        tangents = orbits.states[:, dimension:].reshape(-1, 2, dimension) / scales
        aligned = np.zeros(len(rows), bool)
        aligned[orbits.orbit[alignment_index(tangents) < threshold]] = True
        ended = np.array(orbits.fates) != "done"
        chaotic[rows], undecided[rows] = aligned, ended & ~aligned
        late[rows] = aligned & (round_ >= _ROUNDS // 2)
        going = np.flatnonzero(~aligned & ~ended)
        if len(going) == 0:
            break
        lasts = np.searchsorted(orbits.orbit, going, side="right") - 1
        rows, states, times = rows[going], orbits.states[lasts], orbits.t[lasts]
    return Verdicts(chaotic, late, undecided)


def alignment_index(tangents: Floats) -> Floats:
    """SALI, for each pair of vectors."""
    units = tangents / np.abs(tangents).max(axis=-1, keepdims=True)
    units /= np.linalg.norm(units, axis=-1, keepdims=True)
    first, second = units[:, 0], units[:, 1]
    return np.asarray(np.linalg.norm([first + second, first - second], axis=-1).min(axis=0))


def _area_sample(job: SectionJob, section: Section, space: PhaseSpace) -> Floats:
    """States spread evenly over the area that the picture shows; none if that is not known."""
    axes = Axes(space, job.axes, job.window)
    ground = ground_under(space, job.cut, job.energy, section.orbits.starts, axes)
    try:
        states = ground.spread(_CANDIDATES) if ground else section.orbits.starts[:0]
    except JobError:
        return section.orbits.starts[:0]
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
