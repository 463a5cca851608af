"""Results made by hand, whose every point is known."""

import numpy as np

from texham._render.picture.figures import SectionPanel
from texham._render.picture.style import Style
from texham._results.pictures import (
    Extent,
    Graphs,
    Level,
    LevelCurves,
    Orbits,
    PeriodicOrbit,
    PeriodicOrbits,
    Section,
    Trajectories,
)

UNIT_WINDOW = (Extent((0.0, 1.0), exact=True),) * 2


def style(**keys):
    return Style(**{"labels": ("$y$", "$p_y$"), **keys})


def orbits(sizes):
    orbit = np.repeat(np.arange(len(sizes)), sizes)
    blank, starts = np.zeros(len(orbit)), np.zeros((len(sizes), 2))
    states = np.zeros((len(orbit), 2))
    return Orbits(orbit, blank, blank.astype(int), states, starts, ("done",) * len(sizes), blank)


def section(*point_sets, extents=UNIT_WINDOW, boundary=(), **extras):
    """A panel with one orbit for each set of points."""
    sets = [np.asarray(points, dtype=float).reshape(-1, 2) for points in point_sets]
    points = np.concatenate([np.empty((0, 2)), *sets])
    result = Section(orbits([len(points) for points in sets]), points, extents, boundary, 0.0)
    return SectionPanel(result, **extras)


def circle(radius, count=200, centre=(0.5, 0.5)):
    angles = np.linspace(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radius + centre


def standard_map(kick=0.97, orbit_count=48, steps=500):
    """Chirikov's map, which looks like a section and costs nothing."""
    angle, momentum = np.random.default_rng(1).uniform(-np.pi, np.pi, (2, orbit_count))
    points = np.empty((orbit_count, steps, 2))
    for step in range(steps):
        momentum = (momentum - kick * np.sin(angle) + np.pi) % (2 * np.pi) - np.pi
        angle = (angle + momentum + np.pi) % (2 * np.pi) - np.pi
        points[:, step] = np.column_stack([angle, momentum])
    turn = Extent((-np.pi, np.pi), exact=True, angle=True)
    return section(*points, extents=(turn, Extent((-np.pi, np.pi))))


def extents_of(points):
    return tuple(Extent((float(values.min()), float(values.max()))) for values in points.T)


def trajectories(*curves, extents=None, crossings=(), surface=()):
    """A panel with one orbit for each polyline."""
    curves = [np.asarray(curve, dtype=float) for curve in curves]
    return Trajectories(
        orbits([len(curve) for curve in curves]),
        tuple((curve,) for curve in curves),
        extents or extents_of(np.concatenate(curves)),
        np.reshape(crossings, (-1, curves[0].shape[1])).astype(float),
        tuple(np.asarray(polygon, dtype=float) for polygon in surface),
        0.0,
    )


def knot():
    """The closed orbit of two oscillators with frequencies 8 and 3, cut by the plane z = 0."""
    t = np.linspace(0, 2 * np.pi, 1500)
    curve = np.column_stack([np.cos(8 * t), np.sin(8 * t), np.sin(3 * t)])
    plane = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
    return trajectories(curve, crossings=curve[:1500:250] * (1, 1, 0), surface=[plane])


def graphs(*functions, interval=(-5.0, 5.0)):
    x = np.linspace(*interval, 400)
    lines = [np.column_stack([x, function(x)]) for function in functions]
    heights = extents_of(np.concatenate(lines))[1]
    return Graphs(tuple((line,) for line in lines), (Extent(interval, exact=True), heights))


def rings(*radii):
    """Level curves of the distance from the middle of the unit square."""
    return LevelCurves(tuple(Level(radius, (circle(radius),)) for radius in radii), UNIT_WINDOW)


def periodic(stable=(), unstable=()):
    return PeriodicOrbits(
        tuple(
            PeriodicOrbit(np.zeros(2), np.array([point]), 1.0, 1, 0.0, 1.0, is_stable)
            for is_stable, points in ((True, stable), (False, unstable))
            for point in points
        )
    )
