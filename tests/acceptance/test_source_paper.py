"""Every computation of Takato and Vallejo's paper, from one file."""

import json

import numpy as np
import pytest
import sympy

from tests.support.papers import copied, publish, warnings
from tests.support.reference import DOCUMENTS
from tests.support.tex import pages, text_of

PUBLISHED_N2 = (
    "63*rho_4**2/5120 + 351*rho_3**2/5120 + 3987*rho_2**3/4587520"
    " + 2313*rho_1*rho_2**2/143360 + 27*rho_1**3/2560"
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    source = copied(DOCUMENTS / "paper-examples.tex", tmp_path_factory.mktemp("paper"))
    assert warnings(publish(source)) == []
    return source


def test_lie_series_and_operators_both_give_the_published_term(built):
    series = json.loads(built.with_name("hopf.json").read_text())["terms"]["2"]
    (operators,) = json.loads(built.with_name("operators.json").read_text())["values"]
    assert sympy.expand(f"{series} - ({PUBLISHED_N2})") == 0
    assert sympy.expand(f"{operators} - ({PUBLISHED_N2})") == 0


def test_the_closed_orbit_meets_the_plane_in_three_points(built):
    points = np.genfromtxt(built.with_name("three-points.csv"), delimiter=",", names=True)
    found = {(round(x, 5), round(v, 5)) for x, v in zip(points["x"], points["v"], strict=True)}
    assert found == {(0.3, 0.5), (0.28301, -0.50981), (-0.58301, 0.00981)}


def test_the_animation_prints_as_one_red_titled_frame(built):
    pdf = built.with_suffix(".pdf")
    last = pages(pdf)[-1].astype(int)
    assert (last[..., 0] - last[..., 2] > 60).sum() > 2000
    assert "0.00875" in text_of(pdf).split("\f")[-2]
