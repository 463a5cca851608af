"""Figures for notebooks."""

from xml.etree import ElementTree

import numpy as np
import pytest

from tests.pictures import samples, sheets
from tests.pictures.samples import section, style
from texham._render.picture.mixing import mixed
from texham._render.picture.svg import section_svg, trajectories_svg


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_dots_have_their_place_size_and_colour():
    points = np.array([(0.1, 0.8), (0.3, 0.35), (0.9, 0.6)])
    page = sheets.rasterised(section_svg([section(points)], style(color="red!50!blue", dot="1em")))
    places, diameters = sheets.blots(page, (128, 0, 128))
    assert places == pytest.approx(points, abs=0.004)
    assert diameters == pytest.approx(13, abs=1)


def test_labels_are_text_and_never_markup():
    keys = style(labels=(r"$\theta_1$", "<b>$a<b$"), titles=("$E=-1$",) * 2, title="Two")
    found = texts(section_svg([section()] * 2, keys))
    assert {"θ1", "<b>a<b", "(a) E=−1", "(b) E=−1", "Two", "0.4"} <= set(found)


@pytest.mark.parametrize("frame", ["box", "axes"])
@pytest.mark.parametrize("labels", ["xy", "xyz"])
def test_an_orbit_is_drawn_with_its_axes(labels, frame):
    orbit = samples.knot() if len(labels) == 3 else samples.trajectories(samples.circle(1))
    svg = trajectories_svg([orbit], style(labels=tuple(labels), frame=frame, color="red"))
    assert set(labels) <= set(texts(svg))
    assert sheets.coloured(sheets.rasterised(svg), sheets.RED).sum() > 100


def test_mixtures_are_those_of_xcolor(tmp_path):
    names = ["teal", "red!70!black", "blue!30", "orange!50!blue!80", "brown!20!violet!60!pink"]
    code = r"\extractcolorspec{%s}\a\expandafter\convertcolorspec\a{rgb}\b\typeout{rgb: \b}"
    head = r"\documentclass{article}\usepackage[rgb]{xcolor}"
    log = sheets.typeset(sheets.write(tmp_path, *(code % name for name in names), head=head))
    lines = [line[5:].split(",") for line in log.splitlines() if line.startswith("rgb: ")]
    expected = 255 * np.array(lines, dtype=float)
    assert np.array([mixed(name) for name in names]) == pytest.approx(expected, abs=0.6)
