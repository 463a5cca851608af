"""Pictures in real documents, through the command and texham.sty."""

import re

import numpy as np
import pytest

from tests.pictures import sheets
from tests.support import papers, tex

HH = r"H={\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3}"
FEW = rf"{HH}, plane={{x=0}}, orbits=4, crossings=30"
TORUS = r"H={(p_x^2+p_y^2+x^2+2y^2)/2}, start={x=0, y=0.3, p_x=1, p_y=0}"

FIGURES = [
    rf"\hamsection<{FEW}, energy={{1/12, 1/8, 1/6}}, title={{Why: three?}}>",
    rf"\hamsection<{HH}, plane={{x=0}}, energy=1/8, crossings=200, color=red!70!black>",
    rf"\hamsection<{FEW}, energy={{1/12, 1/8}}, animate, color=red!70!black>",
    rf"\hamorbit<{TORUS}, time=20, axes={{x, y, p_y}}, plane={{x=0}}, width=\linewidth>",
    r"\hamplot<f={\tan x, \sin x}, window={x=-5..5}, frame=axes, note={(1, 2)={$A$}}>",
]
ARTICLE = r"\documentclass{article}"
PREAMBLES = {
    "article": ARTICLE,
    "twocolumn": r"\documentclass[twocolumn,12pt]{article}",
    "amsart": r"\documentclass{amsart}",
    "revtex": r"\documentclass[aps,pre,reprint]{revtex4-2}",
    "beamer": r"\documentclass{beamer}",
    "friends": ARTICLE + r"\usepackage{tikz,hyperref,cleveref}",
    "spanish": ARTICLE + r"\usepackage[spanish]{babel}",
    "french": ARTICLE + r"\usepackage[T1]{fontenc}\usepackage{lmodern}\usepackage[french]{babel}",
}


def write(folder, body, before=ARTICLE, after="", options=""):
    source = folder / "sheet.tex"
    lines = [before, rf"\usepackage[{options}]{{texham}}", after, r"\begin{document}"]
    source.write_text("\n".join([*lines, r"\pagestyle{empty}", body, r"\end{document}"]))
    return source


def publish(source):
    report = papers.texham(source)
    log = tex.typeset(source, passes=2 if "animate" in source.read_text() else 1)
    assert papers.complaints(log) == []
    assert not re.search(r"Overfull|Float too large", log)
    return report


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Shared, so that each figure is computed once."""
    return tmp_path_factory.mktemp("documents")


@pytest.mark.parametrize("name", PREAMBLES)
def test_figures_fit_in_each_class_and_beside_other_packages(folder, name):
    place = (
        r"\begin{frame}{A title} %s \end{frame}"
        if name == "beamer"
        else r"\begin{figure} %s \caption{A caption.}\end{figure}\clearpage"
    )
    (folder / "sheet.aux").unlink(missing_ok=True)
    publish(write(folder, "\n".join(place % figure for figure in FIGURES), PREAMBLES[name]))
    pages = sheets.pages(folder, 50)
    assert sum(np.ptp(page, axis=2).max() > 60 and page.shape[0] > 70 for page in pages) == len(
        FIGURES
    )


def test_figures_fit_in_subfigures_tables_and_running_text(folder):
    half = r"\begin{subfigure}{0.48\linewidth}%s\caption{Half.}\end{subfigure}\hfill "
    row = (
        r"\begin{tabular}{p{4cm}c}%s & "
        + rf"\hamsection<{FEW}, energy=1/8, width=4cm>\\\end{{tabular}}"
    )
    body = [
        *(
            rf"\begin{{figure}}{half % figure}{half % figure}\end{{figure}}"
            for figure in FIGURES[1:]
        ),
        *(row % figure for figure in FIGURES[1:]),
        *(f"Some words before {figure} and some after." for figure in FIGURES),
        rf"\begin{{itemize}}\item {FIGURES[0]}\end{{itemize}}",
    ]
    (folder / "sheet.aux").unlink(missing_ok=True)
    publish(write(folder, "\n\n".join(body), after=r"\usepackage{subcaption}\raggedbottom"))


def test_the_author_may_load_xcolor_later_and_use_its_names(tmp_path):
    figure = r"\hamplot<f=x, window={x=0..1}, color=mine, thickness=3pt>"
    after = r"\usepackage[dvipsnames]{xcolor}\definecolor{mine}{rgb}{1,0,0}"
    publish(write(tmp_path, figure, after=after))
    (page,) = sheets.pages(tmp_path)
    x, y = sheets.in_panel(page, *np.nonzero(sheets.coloured(page, sheets.RED))).T
    assert np.ptp(x) > 0.98
    assert np.corrcoef(x, y)[0, 1] > 0.999


def test_crossings_are_drawn_where_the_exact_solution_has_them(tmp_path):
    keys = "plane={x=0}, crossings=4, window={y=-0.5..0.5, p_y=-0.5..0.5}, color=red, dot=4pt"
    publish(write(tmp_path, rf"\hamsection<{TORUS}, {keys}, boundary=false>"))
    phases = np.sqrt(2) * 2 * np.pi * np.arange(1, 5)
    exact = 0.3 * np.column_stack([np.cos(phases), -np.sqrt(2) * np.sin(phases)]) + 0.5
    places, _ = sheets.blots(sheets.pages(tmp_path)[0], sheets.RED)
    assert places == pytest.approx(exact[np.argsort(exact[:, 0])], abs=0.005)


def test_a_graph_has_a_gap_at_a_pole(tmp_path):
    publish(
        write(tmp_path, r"\hamplot<f=1/x, window={x=-1..1, y=-5..5}, color=red, thickness=2pt>")
    )
    (page,) = sheets.pages(tmp_path)
    x, y = sheets.in_panel(page, *np.nonzero(sheets.coloured(page, sheets.RED))).T
    assert np.abs(2 * x - 1).min() == pytest.approx(0.2, abs=0.02)
    assert (y.min(), y.max()) == pytest.approx((0, 1), abs=0.01)


def test_every_text_key_reaches_the_page(tmp_path):
    keys = r"xlabel=First, ylabel=Up, zlabel=Third, title=Heading, note={(0, 0, 0)=Remark}"
    ticks = r"xticks={-0.75, 0.75}, yticks={0.125}"
    publish(write(tmp_path, rf"\hamorbit<{TORUS}, time=9, axes={{x, y, p_y}}, {keys}, {ticks}>"))
    words = {text for text, *_ in sheets.words(tmp_path / "sheet.pdf")}
    assert {"First", "Up", "Third", "Heading", "Remark", "0.75", "0.125"} <= words


def test_four_figures_of_18000_points_share_a_page(tmp_path):
    keys = "plane={x=0}, energy={1/12, 1/10, 1/8}, orbits=12, crossings=500, height=4cm"
    report = publish(write(tmp_path, "\n\n".join([rf"\hamsection<{HH}, {keys}>"] * 4)))
    assert [sum(panel["points"] for panel in call["panels"]) for call in report["calls"]] == [
        18_000
    ] * 4
    (page,) = sheets.pages(tmp_path, 300)
    assert all((np.ptp(part, axis=2) > 60).sum() > 5000 for part in np.array_split(page, 4))


def test_a_label_follows_the_documents_macro_and_font_with_no_job(tmp_path):
    figure = rf"\hamsection<{FEW}, energy=1/8, xlabel={{$\myy$}}>"
    publish(write(tmp_path, figure, after=r"\newcommand{\myy}{\mathrm{Old}}"))
    after = r"\newcommand{\myy}{\mathrm{New}}\usepackage{mathpazo}"
    assert publish(write(tmp_path, figure, after=after))["computed"] == 0
    assert "New" in tex.text_of(tmp_path / "sheet.pdf")
    fonts = tex.run(["pdffonts", "sheet.pdf"], tmp_path).stdout
    assert "Palladio" in fonts
    assert "CMMI" not in fonts


@pytest.mark.parametrize(
    ("options", "scripted", "inked"),
    [("", True, True), ("static", False, True), ("draft", False, False)],
)
def test_package_options(folder, options, scripted, inked):
    (folder / "sheet.aux").unlink(missing_ok=True)
    publish(write(folder, FIGURES[2], options=options))
    info = tex.run(["pdfinfo", "sheet.pdf"], folder).stdout
    assert bool(re.search(r"JavaScript:\s+yes", info)) == scripted
    assert (np.ptp(sheets.pages(folder)[0], axis=2).max() > 60) == inked
    assert "1/12" in tex.text_of(folder / "sheet.pdf")


def test_pictures_and_displays_define_no_name_twice():
    def names(paths):
        return {name for path in paths for name in re.findall(r"ham\w*@\w+", path.read_text())}

    own = set(sheets.STY.glob("texham-picture*"))
    shared = names(own) & names(set(sheets.STY.iterdir()) - own)
    assert shared == {"ham@draft", "ham@folder", "ham@static"}
