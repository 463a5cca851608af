"""An export, typeset in a folder of its own, must give the pages of the original."""

import io
import re
import shutil

import pytest
from PIL import Image

from tests.document.sources import document_text, edit, paper, write
from tests.document.typesetting import PLOT, build, complaints, value, words
from tests.support.tex import ink, pages, run, typeset
from texham._cli.main import main


def png(colour):
    saved = io.BytesIO()
    Image.new("RGB", (20, 20), colour).save(saved, "PNG")
    return saved.getvalue()


def export(source, *options):
    return main(["export", str(source), "-o", str(source.parent.parent / "export"), *options])


def exported_copy(source):
    """Far from the original, so that no relative path leads back."""
    assert export(source, "-j", "1") == 0
    folder = shutil.copytree(source.parent.parent / "export", source.parent.parent / "far/away")
    assert all(path.is_file() for path in folder.iterdir())
    assert not (folder / "texham.sty").exists()
    return folder / source.name


def assert_same_pages(source, copy):
    original, exported = (pages(path.with_suffix(".pdf")) for path in (source, copy))
    assert len(original) == len(exported)
    for first, second in zip(original, exported, strict=True):
        assert ink(first).any()
        assert (first == second).all()


ARTICLE = {
    "paper.tex": document_text(
        rf"""
\listoffigures\pagestyle{{headings}}
\input{{chapters/model}}
\section{{Sum {value("40+2")}}}
Text \hamsystem<id=s, H=\eqref{{h}}> and \verb|\usepackage{{texham}}|.
\begin{{figure}}[h]
\hamsection<use=s, plane={{x=0}}, energy=1/8, orbits=24, crossings=500, id=fig, width=6cm>
\caption{{With \hamvalue<of=fig, show=points> points.}}
\end{{figure}}
\hamnormalform<use=s, degree=6,
  label=nf>, see \eqref{{nf}} and \cite{{key}}.
\includegraphics{{figures/dot}} \includegraphics[width=1cm]{{green.png}} \logo{{blue}}
\import{{appendix/}}{{model}}
\include{{chapters/last}}
\bibliographystyle{{plain}}\bibliography{{../common/references}}
""",
        r"\usepackage{graphicx,import,styles/notation,hyperref}\graphicspath{{images/}}"
        r"\newcommand\logo[1]{\includegraphics{logos/#1}}",
        packages="amsmath,texham",
    ),
    "chapters/model.tex": r"\[H=\half(p_x^2+p_y^2+x^2+y^2)+x^2y-y^3/3\label{h}\]",
    "chapters/last.tex": PLOT % "",
    "appendix/model.tex": r"Appendix \includegraphics{dot} \input{more}",
    "appendix/more.tex": value("7*11"),
    "appendix/dot.png": png("black"),
    "figures/dot.png": png("red"),
    "images/green.png": png("green"),
    "logos/blue.png": png("blue"),
    "logos/unused.png": png("blue"),
    "styles/notation.sty": r"\newcommand\half{\frac12}",
    "../common/references.bib": "@misc{key, title={A Title}, year=2000, key={k}}",
}


def test_an_article_in_many_folders(tmp_path):
    write(tmp_path / "work", ARTICLE)
    source = tmp_path / "work/paper.tex"
    build(source)
    run(["latexmk", "-pdf", "-interaction=nonstopmode", "paper"], source.parent)
    copy = exported_copy(source)
    assert complaints(typeset(copy, passes=3)) == []
    assert_same_pages(source, copy)
    assert "A title" in words(copy)
    sources = "".join(path.read_text() for path in copy.parent.glob("*.tex"))
    assert not re.search(r"\\ham(system|section|plot|normalform|formula|value)", sources)
    assert {"references.bib", "paper.bbl"} <= {path.name for path in copy.parent.iterdir()}
    assert not (copy.parent / "unused.png").exists()


@pytest.mark.parametrize(
    "body",
    [
        rf"\foreach \n in {{1,2}} {{$\hamformula<f=40+\n>$ \input{{parts/p\n}}}} {value('7*11')}",
        r"\def\n{1}\input{parts/twice} \def\n{2}\input{parts/twice}",
        PLOT % f", title={{{value('40+2')}}}",
    ],
    ids=["loop", "file read twice", "call in a title"],
)
def test_calls_that_only_tex_can_substitute(tmp_path, body):
    parts = {"parts/p1.tex": value(51), "parts/p2.tex": "two", "parts/twice.tex": value(r"40+\n")}
    write(tmp_path / "work", parts)
    source = paper(tmp_path / "work", body, packages="pgffor,texham")
    for _ in range(2):
        build(source)
        typeset(source)
    copy = exported_copy(source)
    assert complaints(typeset(copy)) == []
    assert "42" in words(copy)
    assert_same_pages(source, copy)


def test_an_animation_keeps_its_option_and_its_frames(tmp_path):
    call = r"\hamplot<f=x^a, where={a={1,2,3}}, window={x=0..1}, animate>"
    source = paper(tmp_path / "work", call, r"\usepackage[static]{texham}", packages="alltt")
    build(source)
    typeset(source)
    copy = exported_copy(source)
    typeset(copy)
    assert_same_pages(source, copy)
    assert "JavaScript:      no" in run(["pdfinfo", "paper.pdf"], copy.parent).stdout


def test_the_authors_bytes_are_kept(tmp_path):
    text = document_text(f"% 断面\n{value('40+2')} % 表\n")
    write(tmp_path / "work", {"paper.tex": text.encode("shift_jis")})
    assert "% 表".encode("shift_jis") in exported_copy(tmp_path / "work/paper.tex").read_bytes()


def test_a_second_export_replaces_only_its_own_files(tmp_path, capsys):
    source = paper(tmp_path / "work", value("40+2"))
    folder = tmp_path / "export"
    write(folder, {"cover-letter.txt": "Dear editor"})
    assert export(source) == 0
    first = {path.name for path in folder.iterdir()}
    edit(source, "40", "50")
    assert export(source) == 0
    second = {path.name for path in folder.iterdir()}
    assert len(first - second) == len(second - first) == 1
    assert "cover-letter.txt" in second

    edit(folder / "paper.tex", r"\end{document}", r"For the referee.\end{document}")
    edit(source, "50", "60")
    assert export(source) == 1
    assert "has been edited since" in capsys.readouterr().err
    assert {path.name for path in folder.iterdir()} == second
    assert "For the referee" in (folder / "paper.tex").read_text()


def test_an_export_never_claims_a_file_that_was_there_already(tmp_path, capsys):
    write(tmp_path / "work", {"parts/m.tex": "Mine."})
    write(tmp_path / "export", {"m.tex": "Mine."})
    source = paper(tmp_path / "work", r"\input{parts/m}" + value("40+2"))
    assert main(["export", str(source), "-o", str(tmp_path / "work/parts")]) == 1
    assert "a folder of its own" in capsys.readouterr().err
    assert export(source) == 0
    edit(source, r"\input{parts/m}", "")
    assert export(source) == 0
    assert (tmp_path / "export/m.tex").read_text() == "Mine."


def test_an_export_never_lands_on_the_document(tmp_path, capsys):
    source = paper(tmp_path, value("40+2"))
    before = source.read_bytes()
    assert main(["export", str(source), "-o", str(tmp_path)]) == 1
    assert "a folder of its own" in capsys.readouterr().err
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("body", "message"),
    [(value("(1"), "error"), (r"\foreach \n in {1} {$\hamformula<f=\n>$}", "has not run yet")],
)
def test_an_unfinished_document_is_not_exported(tmp_path, capsys, body, message):
    assert export(paper(tmp_path / "work", body)) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "export").exists()


def test_a_file_named_by_an_unknown_command_is_pointed_out(tmp_path, capsys):
    write(tmp_path / "work", {"tables/one.csv": "1"})
    assert export(paper(tmp_path / "work", r"\csvautotabular{tables/one.csv}")) == 0
    assert "paper.tex:5:17: warning: `tables/one.csv`" in capsys.readouterr().err
