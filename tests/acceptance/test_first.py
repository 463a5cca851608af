"""The main job: a section and a normal form, from a .tex file to the page."""

import json
import shutil

import numpy as np
import pytest
import sympy

from tests.support.papers import copied, publish, texham, warnings
from tests.support.reference import DOCUMENTS, reference
from tests.support.tex import ink, pages, text_of


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    source = copied(DOCUMENTS / "first.tex", tmp_path_factory.mktemp("first"))
    report = publish(source)
    assert (report["computed"], report["cached"], warnings(report)) == (2, 0, [])
    return source


def test_every_point_lies_on_the_plane_and_the_energy_surface(built):
    points = np.genfromtxt(built.with_name("section.csv"), delimiter=",", names=True)
    q1, q2, p1, p2 = (points[name] for name in ("q_1", "q_2", "p_1", "p_2"))
    energy = (p1**2 + p2**2) / 2 + (q1**2 + q2**2) / 2 - 0.75 * q1**2 * (1 + q2) / 2
    assert len(points) == pytest.approx(6016, abs=10)
    assert set(points["orbit"]) == set(range(1, 21))
    assert np.abs(q2).max() < 1e-12
    assert np.abs(energy / 0.00875 - 1).max() < 1e-13
    assert np.array_equal(np.sign(p2), points["direction"])


def test_the_normal_form_is_the_published_one(built):
    case = reference("normal-forms.json")["cases"][0]
    terms = json.loads(built.with_name("normal-form.json").read_text())["terms"]
    expected = {"0": case["H"][0], "1": case["N"]["1"], "2": case["N"]["2"]}
    assert terms.keys() == expected.keys()
    for power, term in terms.items():
        assert sympy.expand(f"{term.replace('_', '')} - ({expected[power]})") == 0


def test_the_page_shows_coloured_orbits_and_the_coefficients(built):
    page = pages(built.with_suffix(".pdf"))[0]
    coloured = np.ptp(page, axis=2) > 40
    rows, columns = (np.flatnonzero(coloured.any(axis=axis)) for axis in (1, 0))
    assert coloured.sum() > 3000
    # The figure is 9 cm wide with its labels, and a pixel is 0.0254 cm.
    assert 6.5 < np.ptp(columns) * 0.0254 < 9
    assert ink(page[rows[-1] + 50 :]).sum() > 3000
    text = text_of(built.with_suffix(".pdf"))
    assert all(digits in text for digits in ("512", "4587520", "(1)"))


@pytest.mark.parametrize(
    ("old", "new", "jobs"),
    [
        ("The elastic", "An elastic", 0),
        ("width=9cm", "width=7cm, color=red", 0),
        ("energy=0.00875", "energy=0.0125", 1),
    ],
)
def test_an_edit_computes_only_what_it_changes(built, tmp_path, old, new, jobs):
    source = shutil.copytree(built.parent, tmp_path / "copy") / built.name
    source.write_text(source.read_text().replace(old, new))
    assert texham(source)["computed"] == jobs
