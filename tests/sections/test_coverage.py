"""With default keys, the points fill the allowed region, which is worked out here by hand."""

import numpy as np
import pytest

import texham
from tests.sections.systems import DOUBLE_PENDULUM, HENON_HEILES, section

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
