"""Every orbit ends, and says why. `trace` checks that no NaN comes back."""

import math

import numpy as np
import pytest

from tests.integration.systems import (
    HENON_HEILES,
    KEPLER,
    LINE,
    ONE_OF_EACH,
    OSCILLATORS,
    PENDULUM,
    PLANE,
    ROTATING,
    SWING,
    energy_errors,
    name_of,
    trace,
)
from texham import _limits
from texham._diagnostics import JobError

every_family = pytest.mark.parametrize("method", ONE_OF_EACH, ids=name_of)
ROOT = math.sqrt(3)

ENDINGS = {
    "plane out of reach": (OSCILLATORS, PLANE, "x-2", SWING, "never returns"),
    "at rest beside the plane": (OSCILLATORS, PLANE, "x-2", (0, 0, 0, 0), "never returns"),
    "at rest in the plane": (OSCILLATORS, PLANE, "x", (0, 0, 0, 0), "stays in the surface"),
    "within the plane": (HENON_HEILES, PLANE, "x", (0, 0.1, 0, 0.3), "stays in the surface"),
    "within a plane that rounding leaves": (
        HENON_HEILES,
        PLANE,
        r"x-\sqrt{3}y",
        (0.1 * ROOT, 0.1, 0.26 * ROOT, 0.26),
        "stays in the surface",
    ),
    "hyperbola": (KEPLER, PLANE, "y", (1, 0, 0, 3), "escaped"),
    "free flight": ("p^2/2", LINE, "q+1", (0, 1), "escaped"),
    "free fall": ("p^2/2-q", LINE, "q+1", (0, 1), "escaped"),
    "start on a singularity": (KEPLER, PLANE, "y", (0, 0, 0, 1), "singular"),
    "start that is not a number": (OSCILLATORS, PLANE, "x", (math.nan, 0, 1, 0), "singular"),
}


@every_family
@pytest.mark.parametrize("case", ENDINGS)
def test_an_orbit_without_points(case, method):
    *problem, fate = ENDINGS[case]
    orbits = trace(*problem, method=method)
    assert (orbits.fates, len(orbits.t)) == ((fate,), 0)


@every_family
@pytest.mark.parametrize(("surface", "points"), [("y-1", 1), ("x", 0)])
def test_an_escape_in_finite_time(surface, points, method):
    orbits = trace(HENON_HEILES, PLANE, surface, (0, 0.5, 0, 0.6), method=method)
    assert (orbits.fates, len(orbits.t)) == (("escaped",), points)
    assert orbits.end_times[0] == pytest.approx(4.5, abs=0.05)


@every_family
@pytest.mark.parametrize("cut", ["x-0.5", 1.0])
def test_a_collision_keeps_the_earlier_points(cut, method):
    orbits = trace(KEPLER, PLANE, cut, (1, 0, 0, 0), method=method)
    assert (orbits.fates, len(orbits.t)) == (("singular",), 1)
    assert orbits.end_times[0] == pytest.approx(math.pi / math.sqrt(8), abs=0.03)


@every_family
def test_the_edge_of_the_domain_is_a_singularity(method):
    orbits = trace(r"p^2/2+\sqrt{q}", LINE, "q-0.5", (1, 0), method=method)
    assert orbits.fates == ("singular",)
    assert orbits.end_times[0] == pytest.approx(4 * math.sqrt(2) / 3, abs=0.03)


def test_a_near_collision_is_no_collision():
    orbits = trace(KEPLER, PLANE, "y", (1, 0, 0, 0.01), "up")
    period = math.tau * (2 - 0.01**2) ** -1.5
    assert orbits.t == pytest.approx(period * np.arange(1, 51), rel=1e-10)


@every_family
def test_a_long_absence_is_waited_for(method):
    orbits = trace(KEPLER, PLANE, "y", (1, 0, 0, 1.41), crossings=1, method=method)
    assert orbits.t == pytest.approx([math.pi * (2 - 1.41**2) ** -1.5], rel=1e-6)


@every_family
def test_a_side_condition_that_never_holds_ends_the_wait(method):
    orbits = trace(OSCILLATORS, PLANE, "x", SWING, conditions=["y-1"], method=method)
    assert orbits.fates == ("never returns",)


@every_family
def test_a_given_time_is_reached_without_a_crossing(method):
    orbits = trace(OSCILLATORS, PLANE, "x-2", SWING, time=12.3, method=method)
    assert (orbits.fates, orbits.end_times.tolist()) == (("done",), [12.3])


@every_family
def test_a_coordinate_that_the_hamiltonian_lacks_may_drift(method):
    orbits = trace("(p_x^2+p_y^2+x^2)/2", PLANE, "x", (0, 0, 1, 1000), method=method)
    assert orbits.fates == ("done",)


def test_an_angle_never_escapes():
    orbits = trace(PENDULUM, LINE, "q", (0, 3), crossings=20_000, **ROTATING)
    assert orbits.fates == ("done",)
    assert energy_errors(PENDULUM, LINE, orbits).max() < 1e-11


@every_family
def test_each_orbit_has_its_own_fate(method):
    starts = [(0, 0.1, 0.3, 0), (0, 0.5, 0.01, 0.6), (0, 0.1, 0, 0.3)] * 7
    orbits = trace(HENON_HEILES, PLANE, "x", starts, crossings=100, method=method)
    assert orbits.fates == ("done", "escaped", "stays in the surface") * 7


@pytest.mark.parametrize("cut", ["x", 1.0])
def test_too_many_points_are_refused(cut, monkeypatch):
    monkeypatch.setattr(_limits, "POINTS", 1000)
    with pytest.raises(JobError, match="more than 1,000 points") as refusal:
        trace(OSCILLATORS, PLANE, cut, SWING, time=1e300)
    assert refusal.value.remark.key == "time"
