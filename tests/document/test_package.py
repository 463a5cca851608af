"""texham.sty, in the places and the company in which authors use it."""

import shutil

import pytest

from tests.document.sources import document_text, edit, paper, write
from tests.document.typesetting import ENGINES, PLOT, build, complaints, published, value, words
from tests.support.tex import ink, pages, run, typeset
from texham._build import pipeline
from texham._build.options import Options
from texham._build.table import table_name
from texham._files import sty_folder

ALL_MACROS = ["hamsection", "hamorbit", "hamplot", "hamnormalform", "hamformula", "hamvalue"]

PLACES = rf"""
\listoffigures\tableofcontents
\section{{Heading {value("100+1")}}}
Text {value("100+2")}\footnote{{Note {value("100+3")}}} and $\hamformula{{f=100+4}}$.
\begin{{tabular}}{{ll}} \hamformula<f=100+5> & {value("100+6")} \\ \end{{tabular}}
\begin{{tabularx}}{{5cm}}{{X}} {value("100+7")} \end{{tabularx}}
\begin{{align}} a &= \hamformula <f=100+8> \\ b &= 1 \end{{align}}
\hamformula<f=100+9, label=eq:a>
See \eqref{{eq:a}}.
\begin{{figure}}
{PLOT % ", title={Curve: $x<1$}"}
\caption{{Caption $\hamformula<f=\hundred+~10>$}}
\end{{figure}}
"""


def without_results(folder, body, **options):
    shutil.copy(sty_folder() / "texham.sty", folder)
    return paper(folder, body, **options)


@pytest.mark.parametrize(
    ("engine", "packages"),
    [
        *((engine, "{hyperref,cleveref}") for engine in ENGINES),
        ("pdflatex", "[spanish]{babel}"),
        ("pdflatex", "[french]{babel}"),
    ],
)
def test_calls_work_wherever_text_does(tmp_path, engine, packages):
    preamble = rf"\usepackage{{tabularx}}\usepackage{packages}\newcommand\hundred{{100}}"
    source = paper(tmp_path, PLACES, preamble)
    assert build(source).computed == 11
    text = published(source, engine, passes=2)
    assert [text.count(str(number)) for number in range(101, 111)] == [2, *[1] * 8, 2]
    assert "See (3)" in text
    assert "Curve" in text


def test_a_running_head_in_capitals_keeps_its_formula(tmp_path):
    body = rf"\pagestyle{{headings}}\section{{Sum {value('x-x+40+2')}}}"
    assert "SUM 42" in published(paper(tmp_path, body))


def test_a_call_on_an_overlay_is_one_job(tmp_path):
    body = rf"\begin{{frame}}{{Title}} one \only<2>{{{PLOT % ', title=Curve'}}}\end{{frame}}"
    source = paper(tmp_path, body, kind="{beamer}")
    assert build(source).computed == 1
    assert published(source).count("Curve") == 1
    outputs = {path: path.stat().st_mtime_ns for path in (tmp_path / "texham-out").iterdir()}
    assert build(source).computed == 0
    assert {path: path.stat().st_mtime_ns for path in outputs} == outputs


def test_a_system_leaves_no_trace_on_the_page(tmp_path):
    body = "a %s b\n\n%s\n\nc"
    system = r"\hamsystem<id=s, H=p^2>"
    sources = [
        paper(tmp_path, body % (text, text), name=f"{len(text)}.tex") for text in (system, "")
    ]
    for source in sources:
        published(source)
    first, second = (pages(source.with_suffix(".pdf"))[0] for source in sources)
    assert (first == second).all()


@pytest.mark.parametrize(
    "preamble",
    [
        r"\usepackage{amsmath,texham}",
        r"\usepackage{texham}\usepackage[fleqn]{amsmath}\usepackage[dvipsnames]{xcolor}",
        r"\usepackage{texham}\DeclareMathOperator{\tr}{tr}\numberwithin{equation}{section}",
        r"\usepackage{texham}\usepackage[leqno]{mathtools}\usepackage[draft]{graphicx}",
        r"\usepackage{texham}\usepackage{amsopn}\allowdisplaybreaks",
    ],
)
def test_other_packages_may_come_before_or_after(tmp_path, preamble):
    body = PLOT % "" + r"\hamformula<f=40+2, label=a>"
    assert "42" in published(paper(tmp_path, body, preamble, packages="alltt"))


def test_without_results_each_call_gives_a_box_and_a_warning(tmp_path):
    body = "\n\n".join(rf"\{name}<a=1>" for name in (*ALL_MACROS, "hamsystem"))
    source = without_results(tmp_path, body + r" $\hamformula<b>$")
    found = complaints(typeset(source))
    assert found[0] == r"The result of \hamsection is missing; run texham on input line 5."
    assert len(found) == len(ALL_MACROS) + 1
    assert all(name in words(source) for name in ALL_MACROS)


def test_strict_makes_a_missing_result_an_error(tmp_path):
    source = without_results(tmp_path, r"\hamsection<a=1>")
    edit(source, "{texham}", "[strict]{texham}")
    [found] = complaints(typeset(source, check=False))[:1]
    assert found.startswith(r"Package texham Error: The result of \hamsection is missing")


def test_draft_keeps_the_frame_and_drops_the_data(tmp_path):
    inks = []
    for kind in ("{article}", "[draft]{article}"):
        source = paper(tmp_path, PLOT % ", title=Curve, color=black", kind=kind)
        assert "Curve" in published(source)
        inks.append(ink(pages(source.with_suffix(".pdf"))[0]).sum())
    assert inks[0] > inks[1] + 100


def test_a_faulty_call_gives_a_box_and_its_message_until_it_is_edited(tmp_path):
    body = value("40+2") + "\n" + r"\hamformula<f=\ref{a}>" + "\n" + r"\[\%\label{a}\]"
    source = paper(tmp_path, body)
    assert not pipeline.build(source, Options()).ok
    [found] = complaints(typeset(source))
    assert found.startswith("paper.tex:7: ")
    assert words(source).startswith(r"42 \hamformula: error")

    edit(source, r"\%", "x")
    [found] = complaints(typeset(source))
    assert "is missing" in found


def test_lines_keep_their_numbers_after_a_long_call(tmp_path):
    source = paper(tmp_path, "\\hamformula<\n f=40\n\n +2,\n>" + "\n" * 31 + r"\oops")
    build(source)
    assert "l.40 \\oops" in typeset(source, check=False)

    edit(source, r"\oops", r"\newpage fine")
    run(["pdflatex", "-interaction=nonstopmode", "-synctex=1", source.name], tmp_path)
    assert "Line:40" in run(["synctex", "edit", "-o", "2:140:132:paper.pdf"], tmp_path).stdout


@pytest.mark.parametrize("which", ["table", "output", "support"])
def test_an_unknown_format_is_refused(tmp_path, which):
    source = paper(tmp_path, value("40+2"))
    [placement] = build(source).placements
    names = {
        "table": table_name(source),
        "output": f"texham-out/{placement.output}.tex",
        "support": f"texham-out/{placement.requires[0]}",
    }
    edit(tmp_path / names[which], r"\texham@format{1}", r"\texham@format{2}")
    assert "has a format that" in complaints(typeset(source, check=False))[0]


@pytest.mark.parametrize("contents", [None, b""])
def test_a_lost_output_is_missing(tmp_path, contents):
    source = paper(tmp_path, value("40+2"))
    output = tmp_path / "texham-out" / f"{build(source).placements[0].output}.tex"
    output.unlink() if contents is None else output.write_bytes(contents)
    [found] = complaints(typeset(source))
    assert "is missing" in found


def test_a_label_follows_its_macro_with_no_job(tmp_path):
    source = paper(tmp_path, PLOT % r", xlabel={\place}", r"\newcommand\place{Before}")
    assert "Before" in published(source)
    edit(source, "Before}", r"After}\usepackage{lmodern}")
    assert complaints(typeset(source)) == []
    assert "After" in words(source)
    assert build(source).computed == 0


@pytest.mark.parametrize(
    ("engine", "encoding", "preamble"),
    [
        *((engine, "utf-8-sig", "") for engine in ENGINES),
        ("pdflatex", "latin-1", r"\usepackage[latin1]{inputenc}"),
    ],
)
def test_accents_in_a_label(tmp_path, engine, encoding, preamble):
    body = "\\begin{equation}\\label{e} c=40+2 % é\n\\end{equation}"
    body += value(r"\eqref{e}") + PLOT % ", title={Hénon}"
    text = document_text(
        body, preamble + r"\usepackage[T1]{fontenc}\usepackage{lmodern}" * (engine == "pdflatex")
    )
    write(tmp_path, {"paper.tex": text.replace("\n", "\r\n").encode(encoding)})
    text = published(tmp_path / "paper.tex", engine)
    assert "Hénon" in text
    assert "42" in text


def test_a_label_in_shift_jis_reaches_tex_in_shift_jis(tmp_path):
    # These two bytes are the hiragana "no". A Japanese font would show nothing more.
    preamble = r"\def^^82#1{\ifx#1^^cc Hiragana\fi}"
    text = document_text(PLOT % ", title={の}", preamble + "\n% 断面")
    write(tmp_path, {"paper.tex": text.encode("shift_jis")})
    assert "Hiragana" in published(tmp_path / "paper.tex")
