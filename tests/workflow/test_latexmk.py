"""The hook, under the real latexmk."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.document.sources import document_text, edit, paper, write
from tests.document.typesetting import build, complaints, words
from tests.support.tex import pages, run, typeset
from texham._cli.main import main

# The first-order term is (3/2) * coupling * J^2, which prints as a whole number.
CALL = r"\hamnormalform<H=\eqref{h}, small=\lambda, order=1, term=1, variables=actions>"
MODEL = r"\begin{equation}\label{h} H=\frac{p^2+q^2}{2}+%s\lambda q^4\end{equation}"
LATEXMK = ["latexmk", "-pdf", "-interaction=nonstopmode"]


def project(folder, name="paper.tex"):
    write(folder, {"chapters/model.tex": MODEL % 28})
    source = paper(folder, r"\input{chapters/model}" + CALL, name=name)
    assert main(["init", "-q", str(folder)]) == 0
    return source


def latexmk(folder, *options, check=True):
    done = run([*LATEXMK, *options], folder, check)
    return done.stdout + done.stderr


def save_later(path, old, new):
    """latexmk misses an edit that keeps a file's size and falls in the second of the last one."""
    time.sleep(max(0, int(path.stat().st_mtime) + 1.05 - time.time()))
    edit(path, old, new)


def is_finished(source, number="42"):
    log = source.with_suffix(".log").read_text(errors="replace")
    return complaints(log) == [] and number in words(source)


def test_latexmk_builds_follows_edits_and_then_rests(tmp_path):
    source = project(tmp_path)
    latexmk(tmp_path, "paper")
    assert is_finished(source)
    assert "Nothing to do" in latexmk(tmp_path, "paper")

    save_later(tmp_path / "chapters/model.tex", "28", "38")
    latexmk(tmp_path, "paper")
    assert is_finished(source, "57")

    shutil.rmtree(tmp_path / "texham-out")
    latexmk(tmp_path, "paper")
    assert build(source, check=True).ok


@pytest.mark.parametrize("engine", ["-lualatex", "-xelatex", "-pdfps", "-pdfdvi"])
def test_every_engine(tmp_path, engine):
    source = project(tmp_path)
    run(["latexmk", engine, "-interaction=nonstopmode", "paper"], tmp_path)
    assert is_finished(source)


def test_other_folders_give_the_same_page(tmp_path):
    source = project(tmp_path / "sub")
    latexmk(source.parent, "-outdir=build", "paper")
    shutil.rmtree(source.parent / "texham-out")
    main(["init", "-q", str(tmp_path)])
    latexmk(tmp_path, "-cd", "sub/paper.tex")
    assert is_finished(source)
    [beside], [apart] = (pages(source.parent / name) for name in ("paper.pdf", "build/paper.pdf"))
    assert (beside == apart).all()


def test_a_document_in_another_folder_without_cd(tmp_path):
    paper(tmp_path / "sub", MODEL % 28 + CALL)
    main(["init", "-q", str(tmp_path)])
    latexmk(tmp_path, "sub/paper.tex")
    assert is_finished(tmp_path / "paper.tex")


def test_spaces_brackets_and_accents_in_the_path(tmp_path):
    source = project(tmp_path / "My Notes (2026)", "hénon 1.tex")
    latexmk(source.parent, source.name)
    assert is_finished(source)


@pytest.mark.parametrize("options", [[], ["-outdir=build", "-jobname=output"]])
def test_one_command_settles_a_loop_even_under_strict(tmp_path, options):
    body = (
        r"\foreach \c in {28,38} {" + CALL.replace(r"\eqref{h}", r"(p^2+q^2)/2+\c\lambda q^4") + "}"
    )
    source = paper(tmp_path, body, r"\usepackage[strict]{texham}", packages="pgffor")
    main(["init", "-q", str(tmp_path)])
    result = tmp_path / "build/output.tex" if options else source
    latexmk(tmp_path, "-halt-on-error", *options, "paper")
    assert is_finished(result, "57")
    save_later(source, "38", "48")
    latexmk(tmp_path, "-halt-on-error", *options, "paper")
    assert is_finished(result, "72")
    assert "Nothing to do" in latexmk(tmp_path, *options, "paper")
    latexmk(tmp_path, *options, "-c", "paper")
    assert not result.with_suffix(".hamcalls").exists()


def test_an_error_fails_the_build_at_its_place_until_it_is_mended(tmp_path):
    source = project(tmp_path)
    save_later(tmp_path / "chapters/model.tex", "q^4", "(q^4")
    failed = run([*LATEXMK, "paper"], tmp_path, check=False)
    assert failed.returncode != 0
    assert "Package texham Error: chapters/model.tex:1: " in failed.stdout
    save_later(tmp_path / "chapters/model.tex", "(q^4", "q^4")
    latexmk(tmp_path, "paper")
    assert is_finished(source)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (r"\hamformula[f=1]", "paper.tex:5: `\\hamformula` must be followed by `<` or `{`"),
        (r"\hamformula<f=1, é\%=2>", "paper.tex:5: \\hamformula has no key `é\\%`"),
        ("Text", "texham has failed"),
    ],
)
def test_every_failure_of_texham_fails_latexmk_and_only_latexmk(tmp_path, body, message):
    source = paper(tmp_path, body)
    main(["init", "-q", str(tmp_path)])
    if body == "Text":
        build(source)
        shutil.rmtree(tmp_path / ".texham-cache")
        (tmp_path / ".texham-cache").write_text("a file where the folder should be")
    for _ in range(2):
        failed = run([*LATEXMK, "paper"], tmp_path, check=False)
        assert failed.returncode != 0
    assert f"! Package texham Error: {message}" in source.with_suffix(".log").read_text()
    assert "Error" not in typeset(source)


def test_a_co_author_without_texham_builds_a_clone(tmp_path, monkeypatch):
    source = project(tmp_path / "mine")
    build(source)
    git = ["git", "-c", "user.name=Author", "-c", "user.email=author@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "Draft"]):
        run([*git, *command], source.parent)
    run([*git, "clone", "-c", "core.autocrlf=true", "mine", "theirs"], tmp_path)
    clone = tmp_path / "theirs" / source.name
    assert not (clone.parent / ".texham-cache").exists()
    assert build(clone, check=True).ok

    folders = os.environ["PATH"].split(os.pathsep)
    monkeypatch.setenv(
        "PATH", os.pathsep.join(f for f in folders if not Path(f, "texham").exists())
    )
    save_later(clone, r"\input", r"New prose. \input")
    assert "texham is not installed" in latexmk(clone.parent, "paper")
    assert is_finished(clone)


def test_continuous_preview_follows_an_included_file(tmp_path):
    source = project(tmp_path)
    command = [*LATEXMK, "-pvc", "-view=none", "-e", "$sleep_time = 1", "paper"]
    transcript = tmp_path / "transcript.txt"

    def rests_with(number):
        deadline = time.monotonic() + 180
        while time.monotonic() < deadline:
            # The PDF is unreadable while TeX writes it.
            with suppress(AssertionError, OSError):
                if is_finished(source, number):
                    return True
            time.sleep(0.5)
        return False

    with transcript.open("w") as output:
        watcher = subprocess.Popen(
            command, cwd=tmp_path, stdout=output, stderr=output, start_new_session=True
        )
    try:
        assert rests_with("42"), transcript.read_text()
        save_later(tmp_path / "chapters/model.tex", "28", "138")
        assert rests_with("207"), transcript.read_text()
    finally:
        os.killpg(watcher.pid, signal.SIGKILL)
        watcher.wait()


@pytest.mark.parametrize("name", ["latexmkrc", ".latexmkrc"])
@pytest.mark.parametrize("own", [b"$out_dir = 'build'", b"\xef\xbb\xbf$out_dir = 'build';\r\n"])
def test_init_keeps_the_authors_settings_and_adds_one_hook(tmp_path, name, own):
    write(tmp_path, {name: own, "plain.tex": document_text("Text", packages="alltt")})
    main(["init", "-q", str(tmp_path)])
    once = (tmp_path / name).read_bytes()
    main(["init", "-q", str(tmp_path)])
    assert (tmp_path / name).read_bytes() == once
    assert [path.name for path in tmp_path.glob("*latexmkrc")] == [name]
    assert "0 computed" in latexmk(tmp_path, "plain")
    assert (tmp_path / "build/plain.pdf").exists()


def test_init_renews_an_old_hook_and_refuses_half_of_one(tmp_path, capsys):
    path = tmp_path / "latexmkrc"
    path.write_text("$a = 1;\n# BEGIN texham\nold();\n# END texham\n$b = 2;\n")
    assert main(["init", str(tmp_path)]) == 0
    before, *_, after = path.read_text().splitlines()
    assert (before, after) == ("$a = 1;", "$b = 2;")
    assert "old()" not in path.read_text()

    path.write_text("# BEGIN texham\n$b = 2;\n")
    assert main(["init", str(tmp_path)]) == 1
    assert "no `# END texham`" in capsys.readouterr().err
    assert path.read_text() == "# BEGIN texham\n$b = 2;\n"
