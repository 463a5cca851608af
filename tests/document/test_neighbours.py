"""Several documents in one folder, and jobs that are not named after their document."""

from tests.document.sources import document_text, edit, paper, write
from tests.document.typesetting import build, complaints, published, value, words
from tests.support.tex import run, typeset
from texham._build.table import table_name


def papers(folder, *names):
    """The same call in each, with another equation behind it."""
    body = r"\[c=40+%d\label{c}\] (" + value(r"\eqref{c}") + ")"
    return [paper(folder, body % number, name=name) for number, name in enumerate(names, 1)]


def as_on_overleaf(source):
    command = ["pdflatex", "-interaction=nonstopmode", "-jobname=output", source.name]
    return complaints(run(command, source.parent).stdout), words(source.with_stem("output"))


def test_each_document_has_its_own_results(tmp_path):
    # The digests of these two names begin alike, so they compete for one table.
    first, second = papers(tmp_path, "paper-0.tex", "paper-4.tex")
    assert table_name(first) == table_name(second)
    build(first)
    assert "(42)" in published(second)
    assert complaints(typeset(first)) == []
    assert "(41)" in words(first)
    assert build(first, check=True).ok


def test_a_job_of_another_name_finds_the_results_and_checks_them(tmp_path):
    [source] = papers(tmp_path, "paper.tex")
    build(source)
    build(paper(tmp_path, value("7*11"), name="talk.tex"))
    found, text = as_on_overleaf(source)
    assert found == []
    assert "(41)" in text
    edit(source, "40", "50")
    assert "is stale" in as_on_overleaf(source)[0][0]


def test_a_job_of_another_name_never_picks_between_documents(tmp_path):
    first, second = papers(tmp_path, "paper.tex", "my talk.tex")
    build(first)
    build(second)
    [found], text = as_on_overleaf(second)
    assert "document=NAME" in found
    assert "(4" not in text

    edit(second, "{texham}", "[document=my talk]{texham}")
    found, text = as_on_overleaf(second)
    assert found == []
    assert "(42)" in text


def test_a_subfile_compiles_alone_in_its_folder(tmp_path):
    part = document_text(value(r"\eqref{c}"), packages="alltt", kind="[../paper]{subfiles}")
    write(tmp_path, {"parts/one.tex": part})
    build(paper(tmp_path, r"\[c=40+2\label{c}\]\subfile{parts/one}", packages="texham,subfiles"))
    assert complaints(typeset(tmp_path / "parts/one.tex")) == []
    assert "42" in words(tmp_path / "parts/one.tex")
