"""No crossing is lost and none is made up, by any family of methods."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.integration.systems import (
    KEPLER,
    LINE,
    ONE_OF_EACH,
    OSCILLATORS,
    PENDULUM,
    PLANE,
    ROTATING,
    SWING,
    name_of,
    trace,
)
from texham._formula.tree import Function, Symbol, difference, number

every_family = pytest.mark.parametrize("method", ONE_OF_EACH, ids=name_of)


def times_of_sine(level, end):
    """When sin t = level."""
    first = math.asin(level)
    times = np.add.outer(math.tau * np.arange(end), [first, math.pi - first]).ravel()
    return times[(times > 0) & (times <= end)]


@every_family
@pytest.mark.parametrize(("direction", "sign"), [("up", 1), ("down", -1)])
def test_direction_is_the_sign_of_the_velocity(direction, sign, method):
    orbits = trace(OSCILLATORS, PLANE, "x", SWING, direction, method=method)
    assert orbits.states[:, 2] == pytest.approx([sign] * 50, abs=1e-8)
    assert orbits.direction.tolist() == [sign] * 50


@every_family
@pytest.mark.parametrize("offset", [0, 1e-17, -1e-17])
def test_a_start_on_the_surface_is_no_crossing(offset, method):
    orbits = trace(OSCILLATORS, PLANE, "x", (offset, 0.3, 1, 0), crossings=1, method=method)
    assert orbits.t == pytest.approx([math.pi])


@every_family
def test_a_crossing_just_after_the_start(method):
    orbits = trace(OSCILLATORS, PLANE, "x", (-1e-9, 0.3, 1, 0), crossings=1, method=method)
    assert orbits.t == pytest.approx([1e-9], rel=1e-9, abs=0)


@every_family
@pytest.mark.parametrize("level", [0.999, 0.99999999])
def test_grazing_pairs_are_kept(level, method):
    orbits = trace(OSCILLATORS, PLANE, f"x-{level}", SWING, time=100, method=method)
    assert orbits.t == pytest.approx(times_of_sine(level, 100), abs=1e-6)
    assert orbits.direction.tolist() == [1, -1] * 16


@settings(max_examples=60)
@given(depth=st.floats(0.01, 12), side=st.sampled_from([1, -1]))
def test_every_crossing_is_found_and_located_however_shallow(depth, side):
    level = side * (1 - 10**-depth)
    orbits = trace(OSCILLATORS, PLANE, "x-c", SWING, parameters=(("c", level),), time=100)
    speed = math.sqrt(1 - level**2)
    assert orbits.t == pytest.approx(times_of_sine(level, 100), abs=3e-14 / speed)
    assert np.abs(orbits.states[:, 0] - level).max() < 5e-16


@pytest.mark.parametrize("surface", ["x-1", "x^2"])
def test_a_tangency_is_no_crossing_however_long_the_orbit(surface):
    assert len(trace(OSCILLATORS, PLANE, surface, SWING, time=5e4).t) == 0


@every_family
@pytest.mark.parametrize(
    ("surface", "levels"),
    [
        ("x^3", [0]),
        (r"\tan(2x)", [0]),  # It also changes sign at its poles.
        ("1/x-2", [0.5]),
        (r"\sqrt{x}-0.01", [1e-4]),  # It has no value just beside the surface.
        (r"\ln(x)+5", [math.exp(-5)]),
        (r"\sin(50x)", math.pi / 50 * np.arange(-15, 16)),
        (r"\sin t-0.5", [0.5]),
    ],
)
def test_awkward_surfaces(surface, levels, method):
    orbits = trace(OSCILLATORS, PLANE, surface, SWING, time=30, method=method)
    expected = np.sort(np.concatenate([times_of_sine(level, 30) for level in levels]))
    assert orbits.t == pytest.approx(expected, abs=1e-4 if surface == "x^3" else 1e-8)


@every_family
@pytest.mark.parametrize("sense", [1, -1])
def test_a_polar_angle_beside_its_branch_cut(sense, method):
    angle = Function("atan2", (Symbol("y"), Symbol("x")))
    surface = difference(angle, number(Fraction("3.1415")))
    orbits = trace(KEPLER, PLANE, surface, (1, 0, 0, sense), time=30, method=method)
    assert orbits.t == pytest.approx(sense * 3.1415 % math.tau + math.tau * np.arange(5))


@every_family
@pytest.mark.parametrize("sense", [1, -1])
def test_a_rotating_angle_crosses_once_a_turn(sense, method):
    orbits = trace(PENDULUM, LINE, "q-1", (0, 3 * sense), time=100, method=method, **ROTATING)
    first = 0 if sense > 0 else -1
    turns = first + sense * np.arange(42 if sense > 0 else 41)
    assert orbits.states[:, 0] == pytest.approx(1 + math.tau * turns, abs=1e-12)


def test_a_free_rotor_whose_series_is_exact_for_ever():
    orbits = trace("p^2/2", LINE, "q", (0, 10), time=100, **ROTATING)
    assert orbits.t == pytest.approx(math.tau / 10 * np.arange(1, 160), abs=1e-13)


@every_family
def test_side_conditions_skip_and_count(method):
    keys = {"conditions": ["y", "p_x"], "method": method}
    orbits = trace(OSCILLATORS, PLANE, "x", SWING, skip=3, crossings=7, **keys)
    times = math.tau * np.arange(1, 40)
    assert orbits.t == pytest.approx(times[np.cos(math.sqrt(2) * times) > 0][3:10])


@every_family
def test_stroboscopic_points_fall_on_multiples_of_the_period(method):
    keys = {"time": 0.7, "start_times": np.array([0, 0.25]), "method": method}
    orbits = trace(OSCILLATORS, PLANE, 0.1, [SWING, SWING], **keys)
    # In floats, 7 * 0.1 is later than 0.7.
    assert orbits.t.tolist() == [n * 0.1 for n in [*range(1, 8), *range(3, 8)]]
    assert orbits.states[:, 0] == pytest.approx(np.sin(orbits.t - 0.25 * orbits.orbit), abs=1e-9)


@every_family
def test_thousands_of_stroboscopic_points_in_one_step(method):
    orbits = trace(OSCILLATORS, PLANE, 1e-6, SWING, crossings=50_000, method=method)
    assert np.array_equal(orbits.t, 1e-6 * np.arange(1, 50_001))
    assert np.abs(orbits.states[:, 0] - np.sin(orbits.t)).max() < 1e-10
