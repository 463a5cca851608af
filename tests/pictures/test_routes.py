"""Each format by each route from TeX to a page: ink must be where the points are."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from tests.pictures import samples, sheets
from tests.pictures.samples import style
from texham._render.picture.figures import draw_sections, draw_trajectories
from texham._render.picture.palette import PALETTE

DPI = 150
POINTS = np.array([(0.1, 0.8), (0.3, 0.35), (0.62, 0.9), (0.9, 0.6)])
CORNERS = np.array([(0.1, 0.2), (0.4, 0.9), (0.9, 0.5)])
# What is drawn: its format, and how often each point is repeated. Many points need a side file.
KINDS = {
    "auto": ("auto", 1),
    "side file": ("auto", 2500),
    "pict2e": ("pict2e", 1),
    "tpic": ("tpic", 1),
}
SUBJECTS = ("own colour", "palette", "line")


def polyline(count):
    steps = np.linspace(0, 2, 2 * count + 1)
    return np.column_stack([np.interp(steps, range(3), values) for values in CORNERS.T])


def figure(kind, subject, stem):
    format_, repeats = KINDS[kind]
    keys = {"format": format_, "width": "8cm", "dot": "5pt", "thickness": "2pt"}
    if subject == "line":
        curve = samples.trajectories(polyline(30 + 2 * repeats), extents=samples.UNIT_WINDOW)
        return draw_trajectories([curve], style(color="red", **keys), stem)
    panel = samples.section(*(np.tile(point, (repeats, 1)) for point in POINTS))
    return draw_sections(
        [panel], style(color="orbit" if subject == "palette" else "red", **keys), stem
    )


@pytest.fixture(scope="module", params=sheets.ROUTES)
def run(request, tmp_path_factory):
    route, folder = request.param, tmp_path_factory.mktemp(request.param)
    cases = [(kind, subject) for kind in KINDS for subject in SUBJECTS]
    figures = [figure(*case, f"f{index}") for index, case in enumerate(cases)]
    assert [bool(each.files) for each in figures] == [kind == "side file" for kind, _ in cases]
    parts = [part for each in figures for part in (each, sheets.NEW_PAGE)]
    log = sheets.typeset(sheets.write(folder, *parts, head=sheets.head_for(route)), route)
    return route, folder, log, dict(zip(cases, sheets.pages(folder, DPI), strict=True))


def test_dots_have_their_place_size_and_the_authors_colour(run):
    *_, pages = run
    for kind in KINDS:
        places, diameters = sheets.blots(pages[kind, "own colour"], sheets.RED)
        assert places == pytest.approx(POINTS, abs=0.004), kind
        # pdftoppm draws the small circle of a TPIC dot as a polygon inside it.
        slack = 1.6 if kind == "tpic" else 1.0
        assert diameters == pytest.approx(5 / 72.27 * DPI, abs=slack), kind


def test_each_orbit_has_its_colour(run):
    *_, pages = run
    for kind in KINDS:
        for point, colour in zip(POINTS, PALETTE, strict=False):
            places, diameters = sheets.blots(pages[kind, "palette"], colour.rgb)
            assert places[diameters > 6] == pytest.approx(point[None], abs=0.004), kind


def test_a_line_covers_its_path_and_nothing_else(run):
    route, *_, pages = run
    for kind in KINDS:
        page = pages[kind, "line"]
        # dvisvgm draws every TPIC line black.
        colour = (0, 0, 0) if (route, kind) == ("dvisvgm", "tpic") else sheets.RED
        ink = sheets.in_panel(page, *np.nonzero(sheets.coloured(page, colour)))
        ink = ink[(np.abs(ink - 0.5) < 0.46).all(axis=1)]
        assert KDTree(ink).query(polyline(500))[0].max() < 0.004, kind
        assert 0.003 < KDTree(polyline(500)).query(ink)[0].max() < 0.009, kind


def test_tpic_specials_are_written_or_the_log_says_why_not(run):
    route, folder, log, _ = run
    assert ("ignores TPIC specials" in log) == (route in ("pdflatex", "lualatex"))
    if route.startswith("dvi"):
        dvi = (folder / "sheet.dvi").read_bytes()
        assert dvi.count(b" 0 6.2832") == 2 * len(POINTS)
        assert b"pa " in dvi


def test_tex_has_no_complaint(run):
    _, _, log, _ = run
    assert not [line for line in log.splitlines() if "Warning" in line or "Overfull" in line]
