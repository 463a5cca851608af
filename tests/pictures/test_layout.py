"""Sizes and labels, measured on pages that TeX made."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.pictures import samples, sheets
from tests.pictures.samples import section, style
from tests.support import tex
from texham._render.picture.figures import draw_plots, draw_sections, draw_trajectories
from texham._render.picture.style import Note, Tick
from texham._results.pictures import Extent

CM = 72.27 / 2.54
DOTS = section(samples.circle(0.3, 20))
MANY = samples.standard_map(orbit_count=20)
XYZ = ("$x$", "$y$", "$z$")
WORDY = "a label that goes on for much longer than any axis of a small figure"
WAVES = samples.graphs(np.sin, np.cos)

FIGURES = {
    "plain": (draw_sections, [DOTS], {}),
    "side file": (draw_sections, [MANY], {}),
    "wordy": (draw_sections, [DOTS], {"labels": (WORDY, WORDY), "title": WORDY}),
    "panels": (draw_sections, [DOTS] * 5, {"titles": ("$E=0.00875$",) * 5}),
    "long ticks": (draw_sections, [section(extents=(Extent((-9000, -8980)),) * 2)], {}),
    "tiny": (draw_sections, [section(extents=(Extent((-1e-30, 3e-30)),) * 2)], {}),
    "many ticks": (
        draw_sections,
        [DOTS],
        {"xticks": tuple(Tick(n / 50, f"{n}/50") for n in range(51))},
    ),
    "marks": (draw_sections, [replace(DOTS, periodic=samples.periodic([(0, 0)], [(1, 1)]))], {}),
    "legend": (draw_plots, [WAVES], {"legend": (WORDY, "short")}),
    "axes": (draw_plots, [WAVES], {"frame": "axes"}),
    "axes in panels": (draw_plots, [WAVES] * 2, {"frame": "axes"}),
    "levels": (draw_plots, [samples.rings(*np.linspace(0.03, 0.65, 14))], {}),
    "note": (draw_plots, [WAVES], {"notes": (Note((5, 1), "in the corner"),)}),
    "space": (draw_trajectories, [samples.knot()], {"labels": XYZ}),
    "low view": (draw_trajectories, [samples.knot()], {"labels": XYZ, "view": (85, 30)}),
    "from below": (draw_trajectories, [samples.knot()], {"labels": XYZ, "view": (130, 250)}),
}


def typeset(folder, figures, **options):
    """One figure on each page. Returns their sizes."""
    parts = []
    for index, (draw, panels, keys) in enumerate(figures):
        parts += [*sheets.measured(draw(panels, style(**keys), f"f{index}")), sheets.NEW_PAGE]
    log = sheets.typeset(sheets.write(folder, *parts, **options))
    assert "Overfull" not in log
    return sheets.sizes(log)


@pytest.fixture(scope="module", params=[5, 10])
def sheet(request, tmp_path_factory):
    folder, width = tmp_path_factory.mktemp("layout"), request.param
    figures = [(*what, {**keys, "width": f"{width}cm"}) for *what, keys in FIGURES.values()]
    return folder, width * CM, typeset(folder, figures)


def test_the_ink_fills_the_width_and_stays_inside_the_figure(sheet):
    folder, width, sizes = sheet
    for name, size, page in zip(FIGURES, sizes, sheets.pages(folder, 72.27), strict=True):
        assert size[0] == pytest.approx(width, abs=0.01), name
        assert width - 7 < page.shape[1] < width + 2, name
        assert page.shape[0] < size[1] + size[2] + 2, name


def test_no_two_labels_overlap(sheet):
    folder, *_ = sheet
    for page, name in enumerate(FIGURES, start=1):
        words = sheets.words(folder / "sheet.pdf", page)
        assert len(words) >= 6, name
        # Scripts do tuck under their letters; these are the words of full size.
        boxes = [(text, np.array(box)) for text, *box in words if box[3] - box[1] > 6.5]
        for (first, a), (second, b) in combinations(boxes, 2):
            overlap = np.minimum(a[2:], b[2:]) - np.maximum(a[:2], b[:2])
            assert overlap.min() < 1.5, (name, first, second)


def test_a_wider_figure_has_more_ticks_in_the_same_type(tmp_path):
    typeset(tmp_path, [(draw_plots, [WAVES], {"width": width}) for width in ("3cm", "12cm")])
    narrow, wide = (sheets.words(tmp_path / "sheet.pdf", page) for page in (1, 2))
    assert len(wide) > len(narrow) + 3
    heights = [
        next(box[3] - box[1] for text, *box in page if text == "0") for page in (narrow, wide)
    ]
    assert heights[0] == pytest.approx(heights[1])


def test_a_given_width_and_height_are_filled(tmp_path):
    shapes = [(r"0.9\linewidth", "4cm"), ("5cm", r"0.5\textheight")]
    figures = [
        (draw_sections, [panel], {"width": width, "height": height})
        for width, height in shapes
        for panel in (DOTS, MANY)
    ]
    sizes = typeset(tmp_path, figures)
    expected = np.repeat([(0.9 * 345, 4 * CM, 0), (5 * CM, 275, 0)], 2, axis=0)
    assert np.array(sizes) == pytest.approx(expected, abs=0.02)
    inked = [page.shape[1::-1] for page in sheets.pages(tmp_path, 72.27)]
    assert np.array(inked) == pytest.approx(expected[:, :2], abs=4)


def test_default_widths(tmp_path):
    low = {"height": "4cm"}
    figures = [(draw_sections, [DOTS], {}), (draw_sections, [DOTS] * 2, {})]
    figures += [(draw_sections, [DOTS], low), (draw_plots, [WAVES], low)]
    single, pair, low_section, low_graph = typeset(tmp_path, figures)
    assert single[0] < pair[0] == 345
    assert low_section[:2] == pytest.approx((4.8 * CM, 4 * CM), rel=0.1)
    assert low_graph[:2] == pytest.approx((340, 4 * CM), rel=0.01)


def test_sixty_titled_panels_fit_a_page(tmp_path):
    typeset(tmp_path, [(draw_sections, [DOTS] * 60, {"titles": ("$E=0.00875$",) * 60})])
    assert "texham Warning" not in (tmp_path / "sheet.log").read_text()
    assert sheets.pages(tmp_path, 72.27)[0].shape[1] <= 346


def test_tex_warns_if_the_labels_cannot_fit(tmp_path):
    typeset(tmp_path, [(draw_sections, [DOTS], {"width": "5mm"})])
    assert "labels of this figure do not fit" in (tmp_path / "sheet.log").read_text()


def test_a_legend_hangs_below_the_baseline(tmp_path):
    bare, explained = typeset(
        tmp_path, [(draw_plots, [WAVES], {"legend": legend}) for legend in ((), ("a", "b"))]
    )
    assert explained[1] == pytest.approx(bare[1], abs=0.01)
    assert bare[2] == 0 < explained[2]


def test_a_tall_grid_fits_the_page(tmp_path):
    ((_, height, _),) = typeset(tmp_path, [(draw_sections, [DOTS] * 6, {"columns": 1})])
    assert 400 < height < 550


@pytest.mark.parametrize(
    ("count", "keys", "columns"),
    [(3, {}, 3), (3, {"width": "7cm"}, 1), (4, {}, 2), (9, {}, 3), (4, {"columns": 3}, 3)],
)
def test_panels_are_lettered_and_labelled_along_two_edges(tmp_path, count, keys, columns):
    typeset(tmp_path, [(draw_sections, [DOTS] * count, {"labels": ("X", "Y"), **keys})])
    words = sheets.words(tmp_path / "sheet.pdf")
    letters = sorted((round(top), left, text) for text, left, top, *_ in words if text[0] == "(")
    assert [text for *_, text in letters] == [f"({letter})" for letter in "abcdefghi"[:count]]
    assert sum(top == letters[0][0] for top, *_ in letters) == columns
    texts = [text for text, *_ in words]
    assert (texts.count("X"), texts.count("Y")) == (columns, -(-count // columns))


def test_a_note_stands_at_its_point(tmp_path):
    note = Note((0.3, 0.8), r"\textcolor{red}{\rule[-.25em]{1em}{1em}}")
    typeset(tmp_path, [(draw_sections, [section()], {"notes": (note,)})])
    places, _ = sheets.blots(sheets.pages(tmp_path)[0], sheets.RED)
    assert places == pytest.approx(np.array([note.position]), abs=0.005)


def test_a_tick_label_stands_below_its_value(tmp_path):
    tick = Tick(0.3, r"\textcolor{red}{\rule{1em}{.5em}}")
    typeset(tmp_path, [(draw_sections, [section()], {"xticks": (tick,)})])
    (((x, y),), _) = sheets.blots(sheets.pages(tmp_path)[0], sheets.RED)
    assert x == pytest.approx(0.3, abs=0.005)
    assert -0.1 < y < 0


def test_labels_on_axes_through_the_origin_keep_clear_of_a_graph(tmp_path):
    # It runs through the usual places of the labels on the left, and of the O.
    low = samples.graphs(lambda x: np.where(x < 0, -0.1, x / 3 - 0.1))
    typeset(tmp_path, [(draw_plots, [low], {"frame": "axes", "color": "red", "thickness": "2pt"})])
    inked = np.flatnonzero(sheets.coloured(sheets.pages(tmp_path)[0], sheets.RED).any(axis=0))
    # The vertical axis alone may cut it.
    assert np.ptp(inked) + 1 - len(inked) <= 2
    assert {"O", "−4", "4"} <= {text for text, *_ in sheets.words(tmp_path / "sheet.pdf")}


def test_a_draft_has_the_size_and_the_labels_but_no_data(tmp_path_factory):
    figures = [(draw_sections, [panel], {"color": "red"}) for panel in (DOTS, MANY)]
    final, draft = tmp_path_factory.mktemp("final"), tmp_path_factory.mktemp("draft")
    assert typeset(final, figures) == typeset(draft, figures, flags=["draft"])
    assert tex.text_of(final / "sheet.pdf") == tex.text_of(draft / "sheet.pdf")
    for folder in (final, draft):
        has_data = [sheets.coloured(page, sheets.RED).any() for page in sheets.pages(folder, 200)]
        assert has_data == [folder == final] * 2


def test_a_still_picture_needs_only_the_basic_packages(tmp_path):
    typeset(
        tmp_path,
        [(*what, {**keys, "format": "auto"}) for *what, keys in FIGURES.values()],
        head=r"\listfiles\documentclass{article}",
    )
    listing = (tmp_path / "sheet.log").read_text().partition("*File List*")[2]
    packages = {word[:-4] for word in listing.split() if word.endswith(".sty")}
    assert "pict2e" in packages
    assert packages <= {
        "graphicx",
        "graphics",
        "keyval",
        "trig",
        "xcolor",
        "iftex",
        "pict2e",
        "epstopdf-base",
    }
