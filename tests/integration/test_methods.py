"""Every fixed-step method that is found on disk."""

import math
from typing import get_args

import numpy as np
import pytest

from tests.integration.systems import (
    DOUBLE_PENDULUM,
    HENON_HEILES,
    LINE,
    PENDULUM,
    PLANE,
    ROTATING,
    SCHEMES,
    as_bytes,
    energy_errors,
    trace,
)
from texham._diagnostics import JobError
from texham._numeric.fixed_step.schemes import Splitting
from texham._numeric.system import Method, MethodName

SPLITTINGS = [name for name, scheme in SCHEMES.items() if isinstance(scheme, Splitting)]
GENERAL = [name for name in SCHEMES if name not in SPLITTINGS]
SYMPLECTIC = [name for name in SCHEMES if name != "rk4"]

SEPARABLE = {
    "surface": (HENON_HEILES, PLANE, "x+y/2-p_y/3", (0.1, 0.1, 0.35, 0.1)),
    "stroboscope": (PENDULUM, LINE, 1.2345, (1, 0.5)),
    "driven": (r"\frac{p^2}{2}(1+\frac{\sin t}{3})-\cos q+\frac{q\cos(2t)}{4}", LINE, "q", (1, 0)),
}


def measured_order(name, problem):
    exact = trace(*problem, crossings=8)
    steps = {1: 0.001, 2: 0.01, 4: 0.04, 6: 0.2}[SCHEMES[name].order] / 2 ** np.arange(0, 2.1, 0.5)
    errors = []
    for step in steps:
        orbits = trace(*problem, crossings=8, method=Method(name, step))
        errors.append(np.abs(orbits.states - exact.states).max() + np.abs(orbits.t - exact.t).max())
    return np.polyfit(np.log(steps), np.log(errors), 1)[0]


def test_the_names_are_the_files():
    assert set(get_args(MethodName)) == {"taylor", *SCHEMES}


@pytest.mark.parametrize("problem", SEPARABLE)
@pytest.mark.parametrize("name", SCHEMES)
def test_points_converge_at_the_declared_order(name, problem):
    assert measured_order(name, SEPARABLE[problem]) == pytest.approx(SCHEMES[name].order, abs=0.15)


@pytest.mark.parametrize("name", GENERAL)
def test_order_on_a_hamiltonian_that_is_not_separable(name):
    order = measured_order(name, (DOUBLE_PENDULUM, PLANE, "x", (0.1, 0.3, 0.6, 0.1)))
    assert order == pytest.approx(SCHEMES[name].order, abs=0.3)


def growth_of_energy_error(name, hamiltonian, start):
    orbits = trace(hamiltonian, PLANE, 1.7, start, time=4e4, method=Method(name, 0.1))
    errors = energy_errors(hamiltonian, PLANE, orbits)
    tenth = len(errors) // 10
    return errors[-tenth:].max() / errors[:tenth].max()


@pytest.mark.parametrize("name", SYMPLECTIC)
def test_energy_error_of_a_symplectic_method_stays_bounded(name):
    assert growth_of_energy_error(name, HENON_HEILES, (0, 0.1, 0.35, 0)) < 1.05
    if name in GENERAL:
        assert growth_of_energy_error(name, DOUBLE_PENDULUM, (0, 0.3, 0.6, 0.1)) < 1.05


def test_energy_of_rk4_drifts():
    assert growth_of_energy_error("rk4", HENON_HEILES, (0, 0.1, 0.35, 0)) > 9


@pytest.mark.parametrize("name", SCHEMES)
def test_a_step_keeps_areas_if_the_method_is_symplectic(name):
    starts = (1, 0.5) + 1e-5 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    ends = trace(PENDULUM, LINE, 0.5, starts, crossings=1, method=Method(name, 0.5)).states
    area = np.linalg.det((ends[::2] - ends[1::2]) / 2e-5)
    assert (abs(area - 1) < 1e-9) == (name in SYMPLECTIC)


def test_rk4_is_the_textbook_method():
    def field(x):
        return np.array([x[1], -math.sin(x[0])])

    x, h = np.array([1, 0.5]), 0.25
    for _ in range(8):
        a = field(x)
        b = field(x + h / 2 * a)
        c = field(x + h / 2 * b)
        x = x + h / 6 * (a + 2 * b + 2 * c + field(x + h * c))
    orbits = trace(PENDULUM, LINE, 2.0, (1, 0.5), crossings=1, method=Method("rk4", h))
    assert orbits.states[0] == pytest.approx(x, abs=1e-15)


@pytest.mark.parametrize("name", SCHEMES)
def test_taking_points_does_not_disturb_the_orbit(name):
    keys = {"time": 64.0, "method": Method(name, 0.1)}
    dense = trace(PENDULUM, LINE, 2.0**-8, (1, 0.5), **keys)
    sparse = trace(PENDULUM, LINE, 64.0, (1, 0.5), **keys)
    assert len(dense.t) == 2**14
    assert dense.states[-1].tobytes() == sparse.states[0].tobytes()


@pytest.mark.parametrize("name", SCHEMES)
def test_crossings_lie_on_the_surface_whatever_the_step(name):
    orbits = trace(HENON_HEILES, PLANE, "x-y/2", (0, 0.1, 0.35, 0), method=Method(name, 0.3))
    assert len(orbits.t) == 50
    assert np.abs(orbits.states[:, 0] - orbits.states[:, 1] / 2).max() < 1e-15


@pytest.mark.parametrize("name", SCHEMES)
def test_a_hamiltonian_with_a_kink(name):
    orbits = trace("p^2/2+|q|", LINE, "q", (1, 0), crossings=4, method=Method(name, 1e-4))
    assert orbits.t == pytest.approx(math.sqrt(2) * np.array([1, 3, 5, 7]), abs=5e-3)


def test_taylor_refuses_a_kink_and_names_a_method_that_takes_it():
    with pytest.raises(JobError, match="absolute value") as refusal:
        trace("p^2/2+|q|", LINE, "q", (1, 0))
    assert "method=rk4" in refusal.value.remark.hint


def test_an_even_power_of_an_absolute_value_is_smooth():
    with_bars, without = (trace(f"p^2/2+{q}^4", LINE, "q", (1, 0)) for q in ("|q|", "q"))
    assert as_bytes(with_bars) == as_bytes(without)


@pytest.mark.parametrize("hamiltonian", [DOUBLE_PENDULUM, "(p_x^2+p_y^2)/2+yp_x-xp_y"])
@pytest.mark.parametrize("name", SPLITTINGS)
def test_a_splitting_refuses_mixed_terms_and_names_a_method_that_takes_them(name, hamiltonian):
    with pytest.raises(JobError, match=f"method={name}") as refusal:
        trace(hamiltonian, PLANE, "x", (0, 0.3, 1, 0), method=Method(name, 0.01))
    assert "method=gauss4" in refusal.value.remark.hint
    assert refusal.value.remark.key == "method"


def test_an_implicit_step_that_is_too_long_is_refused():
    with pytest.raises(JobError, match="do not converge") as refusal:
        trace("p^2/2+50q^2", LINE, "q", (1, 0), method=Method("gauss4", 1.0))
    assert refusal.value.remark.key == "step"


def test_a_step_that_would_skip_turns_is_refused():
    with pytest.raises(JobError, match="crossings would be lost"):
        trace(PENDULUM, LINE, "q", (0, 100), method=Method("verlet", 0.1), **ROTATING)


@pytest.mark.parametrize("stop", [{"time": 1e6}, {"crossings": 10**6}])
def test_too_many_steps_are_refused_at_once(stop):
    with pytest.raises(JobError, match="steps") as refusal:
        trace(PENDULUM, LINE, 1.0, (1, 0), method=Method("verlet", 1e-9), **stop)
    assert refusal.value.remark.key == "step"


def test_a_tiny_step_does_not_exhaust_the_wait_for_a_crossing():
    orbits = trace("p^2/2+q^2/2", LINE, "q", (1, 0), crossings=1, method=Method("verlet", 1e-6))
    assert orbits.t == pytest.approx([math.pi / 2], abs=1e-12)
