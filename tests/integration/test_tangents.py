"""The variational equations."""

import numpy as np
import pytest

from tests.integration.systems import DOUBLE_PENDULUM, HENON_HEILES, KEPLER, PLANE, trace

FORM = np.kron([[0, 1], [-1, 0]], np.eye(2))
DRIVEN = r"\sqrt{1+p_x^2+p_y^2}+\ln(1+x^2+2y^2)+e^{x/3}\sin(t)+\arctan(xp_y)"


@pytest.mark.parametrize("hamiltonian", [HENON_HEILES, DOUBLE_PENDULUM, KEPLER, DRIVEN])
def test_tangents_are_the_derivative_of_the_flow(hamiltonian):
    start = np.array([1, 0.1, 0.1, 0.9] if hamiltonian == KEPLER else [0.1, 0.2, 0.3, 0.1])
    orbits = trace(hamiltonian, PLANE, 5.0, [*start, *np.eye(4).flat], crossings=1, tangents=4)
    derivative = orbits.states[0, 4:].reshape(4, 4)

    nearby = start + 1e-6 * np.concatenate([np.eye(4), -np.eye(4)])
    ends = trace(hamiltonian, PLANE, 5.0, nearby, crossings=1).states
    assert derivative == pytest.approx((ends[:4] - ends[4:]) / 2e-6, abs=1e-7)
    assert derivative @ FORM @ derivative.T == pytest.approx(FORM, abs=1e-12)


def test_tangents_are_accurate_where_the_orbit_rests():
    orbits = trace(HENON_HEILES, PLANE, 50.0, [0, 0, 0, 0, 1, 0, 0, 0], crossings=1, tangents=1)
    assert orbits.states[0, 4:] == pytest.approx([np.cos(50), 0, -np.sin(50), 0], abs=1e-13)


def test_tangents_align_on_a_chaotic_orbit_alone_and_never_overflow():
    starts = [[0, y, np.sqrt(1 / 3 - y**2 + 2 * y**3 / 3), 0] for y in (-0.1, 0.34)]
    starts = np.array(starts) * [[1, 1, 0.99, 1], [0, 0.3, 0.5, 0]]
    starts = np.hstack([starts, [[0, 1, 0, 0, 0, 0, 0, 1]] * 2])
    orbits = trace(HENON_HEILES, PLANE, 3e4, starts, crossings=1, tangents=2)
    vectors = orbits.states[:, 4:].reshape(2, 2, 4)
    vectors = vectors / np.abs(vectors).max(axis=2, keepdims=True)
    chaotic, regular = np.linalg.svd(vectors, compute_uv=False)[:, 1]
    assert chaotic < 1e-10 and regular > 1e-6
