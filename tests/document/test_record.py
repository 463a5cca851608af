"""Calls in loops and macros, which texham learns from TeX's record."""

import shutil

import pytest

from tests.document.sources import edit, paper, write
from tests.document.typesetting import build, complaints, published, value, words
from tests.support.tex import typeset

LOOP = r"\foreach \n in {1,2} {($\hamformula<f=\base+\n>$) }"


def settled(source, engine="pdflatex"):
    build(source)
    typeset(source, engine)
    return published(source, engine)


def loop(folder):
    return paper(folder, LOOP, r"\usepackage{pgffor}\newcommand\base{40}")


@pytest.mark.parametrize(
    "body",
    [
        LOOP,
        r"\foreach \a/\b in {40/1, 21/21} {($\hamformula<f=\a+\b>$) }",
        r"\foreach \n in {1,2} {\pgfmathtruncatemacro\m{40+\n}($\hamformula<f=\m>$) }",
        rf"\newcommand\sum@[1]{{({value('40+#1')})}} \sum@1 \sum@2".replace("sum@", "add"),
        rf"\newcommand\add[1]{{({value('#1')})}} \def\n{{41}}\add\n{{}} \def\n{{42}}\add\n",
        r"\let\result\hamformula ($\result<f=41>$) ($\result<f=42>$)",
        r"\def\keys{f=41}($\expandafter\hamformula\expandafter{\keys}$) ($\hamformula<f=42>$)",
        r"\foreach \n in {1,2} {\input{part\n} }",
        r"\newcommand\make[1]{\hamsystem<id=s, f=#1>}\make{41}($\hamformula<use=s>$) (42)",
    ],
)
def test_a_second_round_resolves_the_calls(tmp_path, body):
    write(tmp_path, {f"part{n}.tex": f"({value(40 + n)})" for n in (1, 2)})
    source = paper(tmp_path, body, r"\usepackage{pgffor,pgfmath}\newcommand\base{40}")
    assert "(41) (42)" in settled(source)


@pytest.mark.parametrize("engine", ["lualatex", "xelatex"])
def test_other_engines_keep_the_record_too(tmp_path, engine):
    assert "(41) (42)" in settled(loop(tmp_path), engine)


def test_the_first_round_says_what_to_do(tmp_path):
    [note] = build(loop(tmp_path)).diagnostics
    assert (note.severity, note.span.line) == ("note", 5)
    assert "run pdflatex" in note.hint


def test_a_new_value_is_missing_and_never_takes_an_old_result(tmp_path):
    source = loop(tmp_path)
    settled(source)
    edit(source, "{1,2}", "{2,3}")
    assert len(complaints(typeset(source))) == 1
    assert "(42) ( \\hamformula: run texham )" in words(source)
    assert build(source).computed == 1

    edit(source, "{40}", "{50}")
    assert len(complaints(typeset(source))) == 2
    assert "(52) (53)" in published(source)


def test_a_fault_in_the_record_never_blocks_its_own_repair(tmp_path):
    source = loop(tmp_path)
    edit(source, "{1,2}", "{1,)}")
    build(source)
    typeset(source)
    assert [found.severity for found in build(source).diagnostics] == ["warning"]
    assert len(complaints(typeset(source))) == 1
    edit(source, "{1,)}", "{1,2}")
    assert "(41) (42)" in settled(source)
    assert build(source).diagnostics == []


def test_a_clone_without_the_record_keeps_the_results(tmp_path):
    source = loop(tmp_path)
    settled(source)
    source.with_suffix(".hamcalls").unlink()
    shutil.rmtree(tmp_path / ".texham-cache")
    assert build(source, check=True).diagnostics == []
    assert build(source).computed == 0
    assert "(41) (42)" in published(source)


def test_a_record_cut_short_loses_no_result(tmp_path):
    source = loop(tmp_path)
    settled(source)
    record = source.with_suffix(".hamcalls")
    whole = record.read_bytes()
    for length in range(0, len(whole), 7):
        record.write_bytes(whole[:length])
        outputs = {placement.output for placement in build(source).placements}
        assert len(outputs - {None}) == 2


def test_a_document_without_loops_leaves_no_record(tmp_path):
    published(paper(tmp_path, value("40+2")))
    assert not list(tmp_path.rglob("*.hamcalls"))
