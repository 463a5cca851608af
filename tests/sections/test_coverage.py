"""With default keys, the points fill the allowed region, which is worked out here by hand."""

import numpy as np
import pytest

import texham
from tests.sections.systems import DOUBLE_PENDULUM, HENON_HEILES, section
from texham._api.running import run_macro
from texham._macros.section import SectionPlan

CELLS = 24
FREE = "(p_x^2+p_y^2)/2"


def in_well(potential, mass=1):
    return lambda y, p: p**2 / (2 * mass) + potential(y)


def henon_heiles(y):
    return y**2 / 2 - y**3 / 3


def lowest_double_pendulum(angle, p):
    return p**2 / 2 - 2 - np.cos(angle)


# H, plane, energy, the axes, the least energy at a point of them, and a range that holds the well.
SYSTEMS = {
    **{
        f"Henon-Heiles at 1/{n}": (
            HENON_HEILES, "x=0", 1 / n, ("y", "p_y"), in_well(henon_heiles), (-1, 1), (-1, 1)
        )
        for n in (12, 8, 6)
    },
    "elastic pendulum": (
        "(p_1^2+p_2^2+q_1^2+q_2^2)/2 - 0.75*q_1^2*(1+q_2)/2",
        "q_2=0", 0.03875, ("q_1", "p_1"), in_well(lambda q: q**2 / 8), (-1, 1), (-1, 1),
    ),
    "double pendulum": (
        DOUBLE_PENDULUM, r"\theta_1=0", -1.5, ("theta_2", "p_2"), lowest_double_pendulum,
        (-np.pi, np.pi), (-3, 3),
    ),
    "rotating double pendulum": (
        DOUBLE_PENDULUM, r"\theta_1=0", 5, ("theta_2", "p_2"), lowest_double_pendulum,
        (-np.pi, np.pi), (-5, 5),
    ),
    "off centre": (
        FREE + "+((x-7)^2+3(y+40)^2)/2+(x-7)^2(y+40)^2",
        "x=7", 2, ("y", "p_y"), in_well(lambda y: 1.5 * (y + 40) ** 2), (-42, -38), (-3, 3),
    ),
    "SI units": (
        r"\frac{p_x^2+p_y^2}{2\cdot10^{-26}} + 5(x^2+2y^2) + 10^{21}x^2y^2",
        "x=0", 1e-19, ("y", "p_y"), in_well(lambda y: 10 * y**2, 1e-26),
        (-2e-10, 2e-10), (-1e-22, 1e-22),
    ),
    "logarithmic": (
        FREE + r"+\frac12\ln(0.02+x^2+y^2/0.64)",
        "x=0", -0.3, ("y", "p_y"), in_well(lambda y: np.log(0.02 + y**2 / 0.64) / 2),
        (-1, 1), (-2, 2),
    ),
    "Morse": (
        FREE + "+(1-e^{-x})^2+(1-e^{-y})^2+x^2y^2/10",
        "x=0", 0.6, ("y", "p_y"), in_well(lambda y: (1 - np.exp(-y)) ** 2), (-1, 2), (-2, 2),
    ),
    "a satellite, with a plunge near the centre": (
        "(p_r^2+p_z^2)/2 + 1/(2r^2) - 1/sqrt(r^2+z^2) + 0.0005(2z^2-r^2)/(r^2+z^2)^{5/2}",
        "z=0", -0.4, ("r", "p_r"), in_well(lambda r: 0.5 / r**2 - 1 / r - 0.0005 / r**3),
        (0.3, 3), (-1, 1),
    ),
    "a lattice": (
        r"p_x^2/2-\cos p_y+(x^2+y^2)/2+0.3x^2y^2",
        "x=0", -0.5, ("y", "p_y"), lambda y, p: y**2 / 2 - np.cos(p), (-2, 2), (-2, 2),
    ),
    "actions and angles": (
        r"J_1+1.3J_2+0.1J_1\sqrt{J_2}\cos(2\theta_1-\theta_2)",
        r"\theta_1=0", 1, ("theta_2", "J_2"), lambda angle, action: 1.3 * action + 0 * angle,
        (-np.pi, np.pi), (0, 1),
    ),
    "two wells": (
        FREE + "+x^2(1+y/3)+(y^2-1)^2",
        "x=0", 0.5, ("y", "p_y"), in_well(lambda y: (y**2 - 1) ** 2), (-2, 2), (-2, 2),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SYSTEMS)
def test_default_starts_cover_the_allowed_cells_and_no_others(name):
    hamiltonian, plane, energy, axes, lowest, *ranges = SYSTEMS[name]
    found = section(H=hamiltonian, plane=plane, energy=energy)
    u, v = (found.points[axis] for axis in axes)
    if axes[0].startswith("theta"):
        u = (u + np.pi) % (2 * np.pi) - np.pi
    assert (lowest(u, v) <= energy + 1e-11 * abs(energy)).all()

    fine = np.meshgrid(*(np.linspace(*each, 1001) for each in ranges))
    box = [(x[lowest(*fine) < energy].min(), x[lowest(*fine) < energy].max()) for x in fine]
    counts, *edges = np.histogram2d(u, v, CELLS, box)
    centres = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in edges), indexing="ij")
    assert np.mean(counts[lowest(*centres) < energy] > 0) >= 0.97
    assert found.panels[0]["energy_error"] < 1e-11


def test_a_window_is_filled_from_inside():
    window = {"y": (-0.1, 0.1), "p_y": (0.15, 0.3)}
    points = section(H=HENON_HEILES, plane="x=0", energy="1/8", window=window).points
    counts = np.histogram2d(points["y"], points["p_y"], CELLS, list(window.values()))[0]
    assert np.mean(counts > 0) >= 0.97


def test_a_stroboscopic_map_covers_its_angle_and_window():
    found = section(H=r"p^2/2-(1+0.2\cos 2t)\cos q", period=r"\pi", window={"p": (-2.5, 2.5)})
    q = found.points["q"] % (2 * np.pi)
    counts = np.histogram2d(q, found.points["p"], CELLS, [(0, 2 * np.pi), (-2.5, 2.5)])[0]
    assert np.mean(counts > 0) >= 0.97


def test_chosen_starts_do_not_depend_on_the_number_of_cores():
    keys = {"H": HENON_HEILES, "plane": "x=0", "energy": "1/8"}
    one, three = (texham.section(**keys, jobs=jobs).points for jobs in (1, 3))
    assert one.tobytes() == three.tobytes()


def test_pericentres_of_every_shape_and_direction():
    hamiltonian = r"p_r^2/2+p_\theta^2/(2r^2)+r^2/2+0.01r^2\cos\theta"
    points = section(H=hamiltonian, plane="p_r=0", energy=1).points
    ranges = [(0, 2 * np.pi), (-0.98, 0.98)]
    counts = np.histogram2d(points["theta"] % (2 * np.pi), points["p_theta"], CELLS, ranges)[0]
    assert np.mean(counts > 0) >= 0.97 and 0 < points["r"].min() < points["r"].max() < 1.02


def test_a_plane_that_mixes_coordinates_and_momenta():
    found = section(H=FREE + "+(x^2+2y^2)/2+x^2y^2", plane="x*p_x+y*p_y=0", energy=1)
    x, y, p_x, p_y = (found.points[name] for name in ("x", "y", "p_x", "p_y"))
    assert np.abs(x * p_x + y * p_y).max() < 1e-13
    assert (p_x**2 + p_y**2 + x**2) / 2 + y**2 + (x * y) ** 2 == pytest.approx(1, abs=1e-12)
    assert np.ptp(p_y) > 2.6 and np.ptp(p_x) > 2.6


@pytest.mark.parametrize(("plane", "label"), [("x=y", "p_x+p_y"), ("x+2y=1", "p_y-2p_x")])
def test_an_oblique_plane_shows_the_momentum_along_it(plane, label):
    keys = {"H": FREE + "+x^4+y^4", "plane": plane, "energy": 1, "orbits": 2, "crossings": 2}
    plan, _ = run_macro("hamsection", SectionPlan, keys, "", 1)
    assert f"${label}$" in repr(plan.style)
