import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import texham
from tests.sections.systems import DOUBLE_PENDULUM, HENON_HEILES, OSCILLATORS, section
from tests.support.reference import reference
from texham._api.running import run_macro
from texham._macros.section import SectionPlan


def periodic(**keys):
    return section(**keys, mark="periodic", orbits=12, crossings=60).panels[0]["periodic"]


def flow(hamiltonian, state, time):
    """By scipy."""
    variables = sympy.symbols(list(state))
    gradient = [texham.parse(hamiltonian).diff(x) for x in variables]
    half = len(variables) // 2
    field = sympy.lambdify(["t", variables], gradient[half:] + [-x for x in gradient[:half]])
    return lambda start: solve_ivp(field, (0, time), start, "DOP853", rtol=1e-12, atol=1e-13).y[
        :, -1
    ]


@pytest.mark.parametrize("energy", ["1/12", "1/8"])
def test_the_reference_orbits_are_found_unaided_and_once(energy):
    cases = [c for c in reference("sections.json")["periodic_orbits"] if c["energy"] == energy]
    found = periodic(H=cases[0]["H"], plane="q1=0", energy=energy)
    for case in cases:
        (orbit,) = (
            o for o in found if np.allclose([*o["state"].values()], case["state"], atol=1e-7)
        )
        assert orbit["period"] == pytest.approx(case["period"], abs=1e-7)
        assert orbit["trace"] == pytest.approx(case["trace"], abs=1e-6)
        assert (orbit["stable"], orbit["returns"]) == (case["stable"], case["returns"])


def test_longer_orbits_close_and_have_their_least_period():
    found = periodic(H=HENON_HEILES, plane="x=0", energy="1/8", returns=5)
    assert {1, 5} <= {orbit["returns"] for orbit in found}
    for orbit in found:
        start = np.array([*orbit["state"].values()])
        assert flow(HENON_HEILES, orbit["state"], orbit["period"])(start) == pytest.approx(
            start, abs=1e-7
        )
        points = section(
            H=HENON_HEILES, plane="x=0", start=orbit["state"], crossings=orbit["returns"]
        ).points
        closed = np.hypot(points["y"] - start[1], points["p_y"] - start[3]) < 1e-6
        assert closed.tolist() == [False] * (orbit["returns"] - 1) + [True]


def test_a_stroboscopic_map_has_the_traces_of_differences():
    hamiltonian = r"p^2/2 - q^2/2 + q^4/4 - q\cos(2.3t)/20"
    found = periodic(H=hamiltonian, period=r"2\pi/2.3", window="q=-1.6..1.6, p=-1..1")
    assert sorted(orbit["stable"] for orbit in found) == [False, True, True]
    for orbit in found:
        start, image = (
            np.array([*orbit["state"].values()]),
            flow(hamiltonian, orbit["state"], orbit["period"]),
        )
        jacobian = [(image(start + step) - image(start - step)) / 2e-5 for step in 1e-5 * np.eye(2)]
        assert image(start) == pytest.approx(start, abs=1e-9)
        assert orbit["trace"] == pytest.approx(np.trace(jacobian), rel=1e-5)


def test_an_orbit_may_close_modulo_its_angles():
    found = periodic(H=DOUBLE_PENDULUM, plane=r"\theta_1=0", energy=60)
    turns = []
    for orbit in found:
        start = np.array([*orbit["state"].values()])
        gap = flow(DOUBLE_PENDULUM, orbit["state"], orbit["period"])(start) - start
        turns.append(np.round(gap[:2] / (2 * np.pi)))
        assert gap == pytest.approx([*(2 * np.pi * turns[-1]), 0, 0], abs=1e-7)
    assert np.any(turns)


def test_a_normal_mode_has_the_trace_of_its_frequency_ratio():
    (orbit,) = periodic(H=OSCILLATORS, plane="x=0", energy=1, returns=3)
    assert orbit["trace"] == pytest.approx(2 * np.cos(2 * np.pi * np.sqrt(2)), abs=1e-11)


def test_continuous_families_are_left_out():
    assert periodic(H="(p_x^2+p_y^2+x^2+y^2)/2", plane="x=0", energy=1) == []
    found = periodic(H="(p_x^2+p_y^2+x^2+2y^2)/2+x^4+y^4", plane="x=0", energy=3, returns=4)
    assert [orbit["state"]["y"] for orbit in found] == [pytest.approx(0, abs=1e-10)]


@pytest.mark.parametrize(
    "keys",
    [
        {"H": HENON_HEILES, "plane": "x=0", "energy": "1/8", "returns": 3},
        {"H": DOUBLE_PENDULUM, "plane": r"\theta_1=0", "energy": -2},
        {"H": r"p^2/2-(1+0.2\cos 2t)\cos q", "period": r"\pi", "window": "p=-3..3"},
    ],
)
def test_the_return_map_keeps_areas(keys):
    keys |= {"mark": "periodic", "orbits": 8, "crossings": 50}
    plan, results = run_macro("hamsection", SectionPlan, keys, "", 1)
    determinants = [orbit.determinant for orbit in results(plan.panels[0].periodic).orbits]
    assert len(determinants) > 1 and determinants == pytest.approx(
        [1] * len(determinants), abs=1e-8
    )


def test_a_polar_angle_has_a_whole_turn_however_symmetric_h_is():
    polar = r"p_r^2/2+p_\theta^2/(2r^2)+r^2/2+r^3\sin(3\theta)/3"
    (loop,) = (
        c for c in reference("sections.json")["periodic_orbits"] if c["name"] == "henon_loop_1_8"
    )
    periods = [orbit["period"] for orbit in periodic(H=polar, plane=r"\theta=\pi/2", energy="1/8")]
    assert min(periods) == pytest.approx(loop["period"], abs=1e-7)
