"""What an author gets and is told, from the keys to the points."""

import re

import numpy as np
import pytest

import texham
from tests.sections.systems import (
    DOUBLE_PENDULUM,
    HENON_HEILES,
    OSCILLATORS,
    section,
    section_and_warnings,
)
from tests.support.reference import reference

SWING = "x=0, y=0.3, p_x=1, p_y=0"
SECTIONS = reference("sections.json")["sections"]


@pytest.mark.parametrize("case", SECTIONS, ids=[case["name"] for case in SECTIONS])
def test_reference_sections_from_the_keys(case):
    names = [re.sub(r"(\d)", r"_\1", name) for name in case["variables"]]
    cut = {"plane": f"{case.get('surface')}=0", "direction": "both"}
    if "stroboscopic_period" in case:
        cut = {"period": case["stroboscopic_period"]}
    start, wanted = dict(zip(names, case["start"], strict=True)), case["crossings"]
    points = section(H=case["H"], start=start, crossings=len(wanted), **cut).points
    for point, crossing in zip(points, wanted, strict=True):
        numbers = [crossing["t"], *crossing["state"]]
        tolerance = 1e-14 * case["amplification"] * max(1, *map(abs, numbers))
        assert [point[name] for name in ["t", *names]] == pytest.approx(
            numbers, abs=tolerance, rel=0
        )
        assert point["direction"] == crossing["direction"]


def test_a_solved_momentum_crosses_in_the_chosen_direction():
    keys = {"H": DOUBLE_PENDULUM, "energy": "-19/8", "start": r"\theta_1=0, \theta_2=0, p_2=1"}
    for direction, momentum in [("up", 1.5), ("down", 0.5)]:
        orbit = texham.orbit(**keys, plane=r"\theta_1=0", direction=direction, time=20)
        assert orbit.points["p_1"][0] == pytest.approx(momentum, abs=1e-14)


def test_a_start_that_lacks_energy_is_named_with_what_it_needs():
    keys = {
        "H": "(p_1^2+p_2^2+q_1^2+q_2^2)/2 - 0.75*q_1^2*(1+q_2)/2",
        "plane": "q_2=0",
        "start": "q_1=2*j/100, p_1=0, q_2=j/100+0.0025, p_2<0, j=1..10",
        "crossings": 3,
    }
    found, (warning,) = section_and_warnings(**keys, energy=0.0087)
    assert set(found.points["orbit"]) == set(range(1, 10))
    assert re.search(r"\b10\b", warning) and "0.00871" in warning


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"H": OSCILLATORS, "start": SWING, "plane": "x=2"}, "never meets the plane"),
        ({"start": "x=0, y=0.1, p_x=0, p_y=0.3"}, "stays in the plane"),
        ({"start": "x=0, y=0.5, p_x=0, p_y=0.6", "plane": "y=0.6"}, r"escaped near t = [45]\."),
        (
            {"H": "(p_x^2+p_y^2)/2 - 1/sqrt(x^2+y^2)", "start": "x=1, y=1, p_x=0, p_y=0"}
            | {"plane": "x=0.5", "direction": "both"},
            "singularity",
        ),
        (
            {
                "H": r"p_r^2/8 + p_\theta^2/(2r^2) + r(3-\cos\theta)",
                "start": r"r=0.15, \theta=0, p_r=0",
                "energy": 1,
                "plane": r"\theta=0",
            },
            "singularity",
        ),
        ({"start": "x=0, y=0.1, p_x=0.4, p_y=0", "method": "rk4", "step": 0.5}, "poorly conserved"),
    ],
)
def test_one_line_tells_what_became_of_an_orbit(keys, words):
    found, (warning,) = section_and_warnings(**{"H": HENON_HEILES, "plane": "x=0"} | keys)
    assert re.search(words, warning)
    assert all(np.isfinite(found.points[name]).all() for name in found.points.dtype.names)


def test_above_the_escape_energy_the_well_is_still_drawn():
    found, warnings = section_and_warnings(H=HENON_HEILES, plane="x=0", energy=0.18, orbits=24)
    assert found.panels[0]["escaped"] > 0 and any("escaped" in text for text in warnings)
    assert np.median(np.abs(found.points["y"])) < 0.5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"H": HENON_HEILES, "energy": -1}, "energy"),
        ({"H": "(p_x^2+p_y^2+x^2-y^2)/2", "energy": 1}, "window"),
        ({"H": OSCILLATORS, "energy": 1, "plane": "x=5"}, "energy"),
        ({"H": OSCILLATORS, "energy": 1, "window": "y=5..6, p_y=0..1"}, "window"),
    ],
)
def test_an_empty_or_unbounded_region_says_what_to_change(keys, words):
    with pytest.raises(texham.TexhamError, match=f"hint: .*{words}"):
        section(**{"plane": "x=0"} | keys)


def test_a_sweep_gives_each_panel_its_own_parameter():
    found = section(
        H="(p_x^2+w^2x^2+p_y^2+y^2)/2",
        where={"w": [1, 2, 5]},
        plane="x=0",
        start=SWING,
        crossings=1,
    )
    assert found.points["t"] == pytest.approx(2 * np.pi / np.array([1, 2, 5]), rel=1e-14)


@pytest.mark.parametrize("sign", "<>")
def test_a_side_condition_sees_a_rotating_angle_as_it_is_drawn(sign):
    keys = {
        "H": r"(p_1^2+p_2^2)/2+0.1\cos(\theta_1-\theta_2)",
        "start": r"\theta_1=-0.3, \theta_2=0, p_1=3, p_2=0.7",
        "time": 100,
    }
    every = section(**keys, plane=r"\theta_1=0").points
    kept = section(**keys, plane=rf"\theta_1=0, \theta_2{sign}0").points
    assert (
        kept["t"].tolist() == every["t"][(np.sin(every["theta_2"]) > 0) == (sign == ">")].tolist()
    )


FREE = "(p_x^2+p_y^2)/2"
APSES = {"plane": "x*p_x+y*p_y=0", "axes": "x, y"}


@pytest.mark.parametrize(
    ("keys", "name", "low", "high"),
    [
        (
            {
                "H": r"p_r^2/2+p_\theta^2/(2r^2)+20(r-1)^2+r\cos\theta",
                "plane": "p_r=0",
                "energy": -0.5,
            },
            "r",
            0.8,
            1.2,
        ),
        (
            {"H": FREE + "+(x+y-10)^2+4(x-y)^2", "plane": "(x-5)*p_x+(y-5)*p_y=0", "energy": 0.5},
            "x",
            4,
            6,
        ),
        (
            {"H": FREE + "+(x^2-1)^2+y^2", **APSES, "energy": 0.5, "window": "x=0.5..1.5"},
            "x",
            0.5,
            1.5,
        ),
        (
            {"H": HENON_HEILES, **APSES, "energy": 0.2, "window": "x=-0.3..0.3, y=-0.3..0.3"},
            "x",
            -0.5,
            0.5,
        ),
    ],
)
def test_a_plane_without_a_chart_finds_its_well(keys, name, low, high):
    found = section(**keys, orbits=10, crossings=20)
    assert found.panels[0]["orbits"] == 10 and low < np.median(found.points[name]) < high


@pytest.mark.parametrize(
    ("potential", "plane"),
    [("(x-y)^2", "p_x=0"), ("(x-y)^2", "x=y"), ("(y-x^2)^2", "x*p_x+y*p_y=0")],
)
def test_an_endless_valley_is_refused_whichever_way_it_runs(potential, plane):
    with pytest.raises(texham.TexhamError, match="bounded"):
        section(H=f"{FREE}+{potential}", plane=plane, energy=1)
