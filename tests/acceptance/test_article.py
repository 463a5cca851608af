"""An article in which texham chooses everything, and where its two engines meet."""

import numpy as np
import pytest

import texham
from tests.support.papers import copied, publish, warnings
from tests.support.reference import DOCUMENTS
from tests.support.tex import text_of

HENON_HEILES = "(p_x^2 + p_y^2 + x^2 + y^2)/2 + x^2 y - y^3/3"


def test_the_article_builds_and_quotes_its_own_figures(tmp_path):
    source = copied(DOCUMENTS / "article.tex", tmp_path)
    report = publish(source)
    assert warnings(report) == []
    calls = {call["id"]: call for call in report["calls"]}
    assert [panel["energy_error"] < 1e-11 for panel in calls["three"]["panels"]] == [True] * 3
    (mixed,) = calls["mixed"]["panels"]
    assert {orbit["stable"] for orbit in mixed["periodic"]} == {True, False}
    assert 0.2 < mixed["chaotic_fraction"] < 0.6
    assert f"{mixed['chaotic_fraction']:.2f}" in text_of(source.with_suffix(".pdf"))


def test_the_search_finds_the_orbits_that_the_normal_form_predicts():
    form = texham.normal_form(H=HENON_HEILES, degree=6, variables="hopf", show="orbits")
    predicted = [orbit["stable"] for orbit in form.orbits]
    section = texham.section(H=HENON_HEILES, plane="x=0", energy="1/100", mark="periodic")
    found = [orbit["stable"] for orbit in section.panels[0]["periodic"]]
    assert (len(predicted), sum(predicted)) == (8, 5)
    # One of the stable orbits runs along the y axis, in the plane, and so never crosses it.
    assert (len(found), sum(found)) == (7, 4)


@pytest.mark.parametrize("degree", [4, 5, 6])
def test_the_formal_integral_is_conserved_to_its_degree(degree):
    from sympy import lambdify

    names = ("x", "y", "p_x", "p_y")
    form = texham.normal_form(H=HENON_HEILES, degree=degree, show="integral")
    integral = lambdify(names, sum(form.integral.values()))

    def variation(amplitude):
        start = dict(zip(names, amplitude * np.array([0.3, 0.8, 0.5, -0.2]), strict=True))
        points = texham.orbit(H=HENON_HEILES, start=start, time=20).points
        return np.ptp(integral(*(points[name] for name in names)))

    assert np.log2(variation(0.04) / variation(0.02)) == pytest.approx(degree + 1, abs=0.2)
