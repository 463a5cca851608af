"""Results made by hand, whose every point is known."""

import numpy as np

from texham._render.picture.figures import SectionPanel
from texham._render.picture.style import Style
from texham._results.pictures import Extent, Orbits, Section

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
