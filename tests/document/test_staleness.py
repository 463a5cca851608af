"""When only TeX runs after an edit, a result is either still right or visibly stale."""

import shutil

import pytest

from tests.document.sources import document_text, edit, paper, write
from tests.document.typesetting import ENGINES, PLOT, build, complaints, published, value, words
from tests.support.tex import typeset

FILLER = "A line of prose.\n" * 60

MODEL = rf"""
{FILLER}
Before. \begin{{equation}}\label{{eq:c}}
  c = 1000 % the bulk
    + \coupling + \twice{{100}} + \inner
\end{{equation}} After.
\renewcommand\inner{{0}}
"""

PAPER = document_text(
    rf"""
\input{{chapters/model}}
Some 50\% of prose. \hamsystem<id=s, f=\eqref{{eq:c}}+\ref{{eq:d}}+3>
Result $\hamformula<use=s>$, and apart from it {value("7*11")}.
\iflong \[ d=0 \label{{eq:d}} \] \else \[ d=5 \label{{eq:d}} \] \fi
""",
    r"\usepackage{notation}\newif\iflong\longtrue",
)

FILES = {
    "paper.tex": PAPER,
    "chapters/model.tex": MODEL,
    "chapters/other.tex": MODEL.replace("1000", "2000"),
    "notation.sty": r"\newcommand\coupling{20}\newcommand\twice[2][2]{#1*#2}\def\inner{10}",
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    write(folder, FILES)
    assert "Result 1233," in published(folder / "paper.tex")
    return folder


@pytest.fixture
def source(original, tmp_path):
    return shutil.copytree(original, tmp_path / "copy") / "paper.tex"


@pytest.mark.parametrize(
    ("file", "old", "new", "cause", "result"),
    [
        ("chapters/model.tex", "1000", "3000", "the equation eq:c", 3233),
        ("chapters/model.tex", "\\inner\n", "\\inner\n+1\n", "the equation eq:c", 1234),
        ("chapters/model.tex", "    + \\coupling", "%   + \\coupling", "the equation eq:c", 1003),
        ("notation.sty", "{20}", "{30}", r"\coupling", 1243),
        ("notation.sty", "#1*#2", "#1+#2", r"\twice", 1135),
        ("notation.sty", "[2][2]", "[2][3]", r"\twice", 1333),
        ("notation.sty", "{10}", "{11}", r"\inner", 1234),
        ("paper.tex", r"\longtrue", r"\longtrue\renewcommand\coupling{0}", r"\coupling", 1213),
        ("paper.tex", "+3>", "+4>", r"the \hamsystem that it uses", 1234),
        ("paper.tex", "chapters/model", "chapters/other", "the command that reads", 2233),
        ("paper.tex", r"\longtrue", r"\longfalse", "the conditional around", 1238),
    ],
)
def test_an_edit_to_what_a_result_rests_on_marks_it(source, file, old, new, cause, result):
    edit(source.parent / file, old, new)
    [warning] = complaints(typeset(source))
    assert warning.startswith(rf"The result of \hamformula is stale: {cause}")
    assert "Result stale 1233, and apart from it 77." in words(source)
    assert f"Result {result}," in published(source)


@pytest.mark.parametrize("definition", [r"\renewcommand {\k}{3}", r"\def\k{3}"])
def test_a_macro_that_changes_between_the_call_and_its_equation(tmp_path, definition):
    source = paper(
        tmp_path, value(r"\eqref{c}") + r" Then \[c=40+\k\label{c}\]", r"\renewcommand*\k{2}"
    )
    assert published(source).startswith("42")
    edit(source, "Then", r"\def\kappa{0} Then")
    assert complaints(typeset(source)) == []
    edit(source, "Then", definition)
    assert "the equation c has changed" in complaints(typeset(source))[0]
    assert published(source).startswith("43")


def test_labels_that_change_places_outside_their_equations(tmp_path):
    group = r"\begin{subequations}\label{%s}\begin{align}c&=%d\end{align}\end{subequations}"
    source = paper(tmp_path, value(r"\eqref{a}") + group % ("a", 1) + group % ("b", 2))
    build(source)
    source = paper(tmp_path, value(r"\eqref{a}") + group % ("b", 1) + group % ("a", 2))
    assert "the equation a has changed" in complaints(typeset(source))[0]


def test_an_old_equation_kept_in_iffalse_does_not_vouch_for_its_result(source):
    model = source.parent / "chapters/model.tex"
    model.write_text(rf"\iffalse {MODEL} \fi" + MODEL.replace("1000", "3000"))
    [warning] = complaints(typeset(source))
    assert "the equation eq:c has changed" in warning


@pytest.mark.parametrize("engine", ENGINES)
def test_prose_spacing_comments_and_line_ends_change_nothing(source, engine):
    model = source.parent / "chapters/model.tex"
    edit(model, "Before.", FILLER[:300] + "Long before, with \\# and é.")
    edit(model, "c = 1000 % the bulk\n", "c\t=\n1000 % most\n%\n")
    edit(model, "\n", "\r\n")
    edit(source, "of prose.", "of better prose.")
    assert complaints(typeset(source, engine)) == []
    assert build(source).computed == 0


def test_editing_prose_leaves_every_output_current(source):
    edit(source, "Some 50", "\n\nNew lines, and some 50")
    assert build(source, check=True).diagnostics == []


def test_strict_makes_a_stale_result_an_error(source):
    edit(source, "{texham}", "[strict]{texham}")
    assert complaints(typeset(source)) == []
    edit(source, "+3>", "+4>")
    assert "Error: The result" in complaints(typeset(source, check=False))[0]


def test_a_copy_of_a_document_is_checked_against_its_own_text(source):
    copy = shutil.copy(source, source.with_name("second draft.tex"))
    assert complaints(typeset(copy)) == []
    edit(copy, "+3>", "+4>")
    assert "is stale" in complaints(typeset(copy))[0]


def test_a_stale_picture_is_shown_with_a_mark(tmp_path):
    body = r"\[g=x^2\label{g}\]" + (PLOT % ", title=Curve").replace("x^2", r"\eqref{g}")
    source = paper(tmp_path, body)
    build(source)
    edit(source, "x^2", "x^3")
    assert len(complaints(typeset(source))) == 1
    assert "Curve" in words(source)
    assert "stale" in words(source)


def test_one_text_has_the_result_of_each_place(tmp_path):
    call = value(r"\gamma-\gamma+\a")
    body = rf"\def\a{{41}}({call}) {{\def\a{{42}}({call})}} ({call}) "
    body += rf"\def\a{{\gamma}}\def\gamma{{43}}({call})"
    assert "(41) (42) (41) (43)" in published(paper(tmp_path, body))


def test_a_list_of_figures_has_the_result_of_each_caption(tmp_path):
    figure = r"\begin{figure}[h]\caption{($\hamformula<f=\a>$)}\end{figure}"
    body = rf"\listoffigures {figure}\def\a{{42}}{figure}\def\b{{43}}" + figure.replace(
        r"\a", r"\b"
    )
    text = published(paper(tmp_path, body, r"\def\a{41}"), passes=2)
    assert [text.count(f"({number})") for number in (41, 42, 43)] == [2, 2, 2]
