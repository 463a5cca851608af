"""Large figures under stock pdflatex."""

import re
import zlib

import numpy as np
import pytest

from tests.pictures import sheets
from tests.pictures.samples import section, style
from texham import _limits
from texham._diagnostics import JobError
from texham._render.picture.figures import draw_sections

LONE = (0.9, 0.9)


def lattice(count):
    """So many distinct points, of which the last stands far from the others."""
    row, column = np.divmod(np.arange(count - 1), 1000)
    return section(np.column_stack([column, row]) / 5000 + 0.1, LONE)


def dots_in(pdf):
    """Counts the strokes of one segment in all of a PDF file's streams."""
    count = 0
    for stream in re.findall(rb"/FlateDecode.*?stream\n(.*?)endstream", pdf, re.DOTALL):
        count += len(
            re.findall(rb"\d m\s+[\d.]+ [\d.]+ l\s", zlib.decompressobj().decompress(stream))
        )
    return count


def test_a_million_points_all_reach_the_pdf(tmp_path):
    figure = draw_sections([lattice(10**6)], style(xticks=(), yticks=()), "f")
    sheets.typeset(sheets.write(tmp_path, figure))
    # pdfTeX strokes the four sides of the frame too.
    assert dots_in((tmp_path / "sheet.pdf").read_bytes()) == 10**6 + 4


def test_twenty_of_the_largest_figures_without_side_files_share_a_page(tmp_path):
    figure = draw_sections([lattice(6000)], style(width="2.8cm"), "f")
    assert not figure.files
    assert "(1 page" in sheets.typeset(sheets.write(tmp_path, *[figure, " "] * 20))


@pytest.mark.parametrize(
    ("format_", "ceiling", "route"),
    [("pict2e", _limits.PICT2E_POINTS, "pdflatex"), ("tpic", _limits.TPIC_POINTS, "dvips")],
)
def test_a_format_holds_its_ceiling_and_names_the_way_beyond(tmp_path, format_, ceiling, route):
    keys = style(format=format_, color="red", dot="3pt")
    sheets.typeset(sheets.write(tmp_path, draw_sections([lattice(ceiling)], keys, "f")), route)
    places, _ = sheets.blots(sheets.pages(tmp_path)[0], sheets.RED)
    assert places[-1] == pytest.approx(LONE, abs=0.005)
    with pytest.raises(JobError, match=f"{ceiling + 1:,} points") as refusal:
        draw_sections([lattice(ceiling + 1)], keys, "f")
    assert "format=auto" in refusal.value.remark.hint


def test_the_same_figure_gives_the_same_bytes():
    first, second = (draw_sections([lattice(20_000)], style(), "f") for _ in range(2))
    assert first.files
    assert first == second
