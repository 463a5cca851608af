import numpy as np
import pytest

from tests.pictures import samples, sheets
from tests.pictures.samples import section, style
from tests.support import tex
from texham._render.picture.figures import draw_sections
from texham._render.picture.style import Animation

PLACES = [(0.2, 0.3), (0.5, 0.6), (0.8, 0.4)]
TITLES = ("early", "middle", "late")


def film(repeats=1, stem="film", **keys):
    panels = [section(np.tile(place, (repeats, 1))) for place in PLACES]
    keys = {"animation": Animation(poster=2), "width": "8cm", **keys}
    return draw_sections(panels, style(titles=TITLES, color="red", dot="5pt", **keys), stem)


def test_each_frame_has_a_file():
    assert sorted(film().files) == [f"film-frame-{number}.tex" for number in (1, 2, 3)]


@pytest.mark.parametrize("route", sheets.ROUTES)
def test_the_poster_is_one_complete_frame(tmp_path, route):
    parts = (
        film(),
        sheets.NEW_PAGE,
        film(7000, "large"),
        sheets.NEW_PAGE,
        film(1, "old", format="tpic"),
    )
    log = sheets.typeset(sheets.write(tmp_path, *parts, head=sheets.head_for(route)), route, 2)
    assert "Overfull" not in log
    pages = sheets.pages(tmp_path)
    assert len(pages) == 3
    for page in pages:
        places, _ = sheets.blots(page, sheets.RED)
        assert places == pytest.approx(np.array([PLACES[1]]), abs=0.01)
        left, _, top, bottom = map(round, sheets.frame_of(page))
        for margin in (page[: top - 3], page[:, : left - 3], page[bottom + 3 :]):
            assert tex.ink(margin).any()


def test_the_keys_reach_the_animation(tmp_path):
    def typeset(**keys):
        figure = film(animation=Animation(**keys), height="6cm")
        head = r"\pdfcompresslevel=0 \pdfobjcompresslevel=0 \documentclass{article}"
        log = sheets.typeset(sheets.write(tmp_path, *sheets.measured(figure), head=head), passes=2)
        assert sheets.sizes(log) == [pytest.approx((227.62, 170.72, 0), abs=0.02)]
        return (tmp_path / "sheet.pdf").read_bytes(), tex.text_of(tmp_path / "sheet.pdf")

    usual, usual_text = typeset()
    other, other_text = typeset(fps=7, poster="last", controls=False, loop=True, autoplay=True)
    assert [title for title in TITLES if title in usual_text] == ["early"]
    assert [title for title in TITLES if title in other_text] == ["late"]
    assert b"/JavaScript" in usual
    assert b"PlayPauseRight" in usual
    assert b"PlayPauseRight" not in other
    assert b"a0_fps=2.0" in usual
    assert b"a0_fps=7.0" in other
    for sign in (b"if(a0_playing){a0_seekFrame(0);", b"}if(a0_playsRight){a0_playFwd();}"):
        assert (sign in usual, sign in other) == (False, True), "loop, and then autoplay"


def test_static_gives_a_lettered_grid_and_no_javascript(tmp_path):
    head = r"\pdfobjcompresslevel=0 \documentclass{article}"
    sheets.typeset(sheets.write(tmp_path, film(width=None), head=head, flags=["static"]))
    assert b"JavaScript" not in (tmp_path / "sheet.pdf").read_bytes()
    assert "(a) early (b) middle (c) late" in " ".join(tex.text_of(tmp_path / "sheet.pdf").split())
    (page,) = sheets.pages(tmp_path)
    assert len(sheets.blots(page, sheets.RED)[0]) == 3


def test_a_draft_shows_the_labels_of_the_poster_at_the_final_size(tmp_path):
    sizes = [
        sheets.sizes(sheets.typeset(sheets.write(tmp_path, *sheets.measured(film()), flags=flags)))
        for flags in ([], ["draft"])
    ]
    assert sizes[1] == [pytest.approx(sizes[0][0], abs=0.01)]
    assert "middle" in tex.text_of(tmp_path / "sheet.pdf")
    assert not sheets.coloured(sheets.pages(tmp_path)[0], sheets.RED).any()


def test_sixty_frames_of_ten_thousand_points(tmp_path):
    panels = [section(samples.circle(number / 125, 10_000)) for number in range(1, 61)]
    figure = draw_sections(
        panels, style(animation=Animation(poster=50), color="red", dot="2pt"), "f"
    )
    sheets.typeset(sheets.write(tmp_path, figure), passes=2)
    (page,) = sheets.pages(tmp_path)
    ink = sheets.in_panel(page, *np.nonzero(sheets.coloured(page, sheets.RED)))
    assert len(ink) > 1000
    assert np.hypot(*(ink - 0.5).T) == pytest.approx(0.4, abs=0.01)
