"""Documents in several files, and files as people save them."""

import os

import pytest

from tests.document.sources import arguments, document_text, errors, paper, read, write
from texham import TexhamError, _limits


def call(name):
    return rf"\hamvalue<{name}>"


@pytest.mark.parametrize(
    "command",
    [
        r"\input{parts/one}",
        r"\input{parts/one.tex}",
        r"\input parts/one ",
        r"\include{./parts/one}",
        r"\InputIfFileExists{parts/one}{}{}",
        r"\def\folder{parts}\input{\folder/one}",
        r"\import{parts/}{one}",
        r"\subimport*{parts}{one.tex}",
    ],
)
def test_an_included_file_is_read_in_its_place(tmp_path, command):
    write(tmp_path, {"parts/one.tex": call("b")})
    document = read(paper(tmp_path, call("a") + command + call("c")))
    assert arguments(document) == ["a", "b", "c"]
    assert document.calls[1].span.source.name == str(tmp_path / "parts" / "one.tex")


def test_an_imported_file_looks_beside_itself(tmp_path):
    inner = {"a/one.tex": r"\input{two}\subimport{b/}{three}", "a/two.tex": call("b")}
    write(tmp_path, inner | {"a/b/three.tex": call("c")})
    assert arguments(read(paper(tmp_path, r"\import{a/}{one}"))) == ["b", "c"]


def test_a_subfile_gives_only_its_body(tmp_path):
    text = document_text(call("b"), call("preamble"), kind="[../paper]{subfiles}")
    write(tmp_path, {"parts/one.tex": text + call("after")})
    assert arguments(read(paper(tmp_path, r"\subfile{parts/one}" + call("c")))) == ["b", "c"]


def test_endinput_ends_a_file_after_its_line(tmp_path):
    write(tmp_path, {"one.tex": f"\\endinput{call('a')}\n{call('unread')}"})
    assert arguments(read(paper(tmp_path, r"\input{one}" + call("b")))) == ["a", "b"]


def test_a_chapter_that_is_left_out_keeps_its_calls(tmp_path):
    write(tmp_path, {"one.tex": call("a"), "two.tex": call("b")})
    document = read(paper(tmp_path, r"\include{one}\include{two}", r"\includeonly{two}"))
    assert arguments(document) == ["a", "b"]


def test_a_file_that_is_sought_in_vain_is_watched(tmp_path):
    assert read(paper(tmp_path, r"\input{later}")).inputs[tmp_path / "later.tex"] is None


def test_a_pipe_is_never_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe.tex")
    assert arguments(read(paper(tmp_path, r"\input{pipe}" + call("a")))) == ["a"]


def test_a_file_that_inputs_itself_is_refused(tmp_path):
    write(tmp_path, {"one.tex": r"\input{two}", "two.tex": "\n" + r"\input{./one}"})
    [error] = errors(read(paper(tmp_path, r"\input{one}")))
    assert str(error).startswith(f"{tmp_path / 'two.tex'}:2:1: error: `one.tex` inputs itself")


def test_files_nested_too_deeply_are_refused(tmp_path):
    write(tmp_path, {f"{n}.tex": rf"\input{{{n + 1}}}" for n in range(_limits.INPUT_DEPTH + 2)})
    [error] = errors(read(paper(tmp_path, r"\input{0}")))
    assert "nested more than" in error.message


def test_files_that_multiply_are_refused(tmp_path):
    write(tmp_path, {f"{n}.tex": rf"\input{{{n + 1}}}" * 9 for n in range(20)})
    [error] = errors(read(paper(tmp_path, r"\input{0}")))
    assert "beyond the limit" in error.message


@pytest.mark.parametrize(
    ("title", "save"),
    [
        ("Hénon", lambda text: text.replace("\n", "\r\n").encode()),
        ("Hénon", lambda text: text.replace("\n", "\r").encode()),
        ("Hénon", lambda text: text.encode("utf-8-sig")),
        ("Hénon", lambda text: text.encode("latin-1")),
        ("Hénon", lambda text: text.encode() + "% café\n".encode("latin-1")),
        ("ポアンカレ断面の表", lambda text: text.encode("shift_jis")),
        ("ポアンカレ断面の表", lambda text: text.encode("euc_jp")),
        ("Сечение", lambda text: (r"\usepackage[cp1251]{inputenc}" + text).encode("cp1251")),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, title, save):
    argument = f"title={{{title}}},\n\tenergy=1"
    write(tmp_path, {"paper.tex": save(document_text(rf"{title} \hamsection<{argument}>"))})
    document = read(tmp_path / "paper.tex")
    assert (arguments(document), document.diagnostics) == ([argument], ())
    assert (document.calls[0].span.line, document.calls[0].span.column) == (5, len(title) + 2)


def test_utf16_is_named_as_the_cause(tmp_path):
    write(tmp_path, {"paper.tex": document_text(call("a")).encode("utf-16")})
    with pytest.raises(TexhamError, match="UTF-16"):
        read(tmp_path / "paper.tex")
