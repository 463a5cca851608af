import fcntl
import json
import os
import pty
import re
import shlex
import shutil
import signal
import struct
import termios
from contextlib import suppress

import pytest
import yaml

import texham
from tests.building.papers import ENVIRONMENT, HH, NORMAL_FORM, ROOT, Paper, section
from tests.support import tex
from texham._cli.main import main

HEAVY = {"numpy", "sympy", "numba", "llvmlite", "flint", "tqdm", "distributed"}
LEFT_OUT = section("energy=1/8, window={y=5..6, p_y=5..6}")


@pytest.fixture
def command(capsys, monkeypatch):
    """The command in this process, run in the paper's folder. Gives its output and its messages."""

    def run(paper, *words, status=0):
        monkeypatch.chdir(paper.folder)
        try:
            assert main(list(words)) == status, capsys.readouterr().err
        except SystemExit as exit:
            assert exit.code == status
        return capsys.readouterr()

    return run


def modules_loaded(paper):
    done = paper.run("paper.tex", env=ENVIRONMENT | {"PYTHONPROFILEIMPORTTIME": "1"})
    return set(re.findall(r"^import time:.*\| +(\w+)", done.stderr, re.MULTILINE))


def test_the_first_document_from_source_to_page(paper):
    shutil.copy(ROOT / "tests/documents/first.tex", paper.path)
    done = paper.run("paper.tex", "--pdf")
    assert done.stderr == "paper.tex: 2 computed, 0 cached\npaper.tex: typeset\n"
    assert "Warning" not in paper.path.with_suffix(".log").read_text()
    pdf = paper.path.with_suffix(".pdf")
    assert "and (1) commutes" in tex.text_of(pdf)
    assert tex.ink(tex.pages(pdf)[0]).sum() > 10_000
    assert paper.files()["section.csv"].count(b"\n") == pytest.approx(6016, abs=20)


def test_each_run_loads_only_what_it_needs(paper):
    paper.write(section())
    assert modules_loaded(paper) & HEAVY <= {"numpy", "llvmlite"}
    before = paper.stamps()
    assert not modules_loaded(paper) & {*HEAVY, "pylatexenc", "filelock", "dataclasses"}
    assert paper.stamps() == before
    paper.edit(r"\end{document}", r"More words.\end{document}")
    assert not modules_loaded(paper) & HEAVY


def test_the_report(paper, command):
    paper.write(section("energy=1/8, id=fig"), NORMAL_FORM)
    report = json.loads(command(paper, "paper.tex", "--json").out)
    assert report["calls"][0]["panels"][0].pop("energy_error") < 1e-13
    panels = [{"orbits": 3, "points": 60, "escaped": 0}]
    assert report == {
        "format": 1,
        "computed": 2,
        "cached": 0,
        "calls": [
            {"file": "paper.tex", "line": 3, "macro": "hamsection", "id": "fig", "panels": panels},
            {"file": "paper.tex", "line": 4, "macro": "hamnormalform", "id": None},
        ],
        "diagnostics": [],
    }


def test_an_error_is_given_to_people_and_to_programs(paper, command):
    paper.write(section("energy=1/8,\n  colr=red"))
    out, err = command(paper, "paper.tex", "--json", status=1)
    (found,) = json.loads(out)["diagnostics"]
    place = {"severity": "error", "file": "paper.tex", "line": 4, "column": 3}
    assert found == place | {"message": found["message"], "hint": "did you mean `color`?"}
    assert err.splitlines() == [
        f"paper.tex:4:3: error: {found['message']}",
        "      colr=red>",
        "      ^^^^",
        "  hint: did you mean `color`?",
        "paper.tex: 0 computed, 0 cached, 1 error",
    ]


def test_an_unchanged_document_repeats_its_warnings_and_its_report(paper, command):
    paper.write(LEFT_OUT)
    first, second = (command(paper, "paper.tex", "--json", "-v") for _ in range(2))
    assert "warning: no point lies in the window" in first.err
    assert second.err == first.err.replace("1 computed, 0 cached", "0 computed, 1 cached")
    assert json.loads(second.out) == json.loads(first.out) | {"computed": 0, "cached": 1}
    shutil.rmtree(paper.cache)
    assert command(paper, "paper.tex", "--json", "-v") == second


def test_a_file_that_was_sought_in_vain_is_noticed_when_it_appears(paper, command):
    paper.write(r"\InputIfFileExists{later}{}{}")
    assert "0 computed" in command(paper, "paper.tex").err
    (paper.folder / "later.tex").write_text(section())
    assert "1 computed" in command(paper, "paper.tex").err


def test_quiet_verbose_and_force(paper, command):
    paper.write(LEFT_OUT)
    assert command(paper, "-q", "paper.tex") == ("", "")
    assert not re.search(r"H = .*x", command(paper, "paper.tex").err)
    assert re.search(r"^paper.tex:3:1: .*H = .*x", command(paper, "paper.tex", "-v").err)
    assert "1 computed" in command(paper, "paper.tex", "--force").err
    assert "error" in command(paper.edit(HH, "x^"), "-q", "paper.tex", status=1).err


def test_version_and_help(paper, command):
    assert command(paper, "--version").out == f"texham {texham.__version__}\n"
    assert "texham export" in command(paper, "--help").out


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("", "DOCUMENT"),
        ("papre.tex", "did you mean `paper.tex`"),
        ("claen paper.tex", "did you mean `clean`"),
        ("paper.tex -j 0", "a whole number"),
        ("paper.tex --timeout nan", "a positive number"),
        ("paper.tex --check --pdf", "cannot go with --pdf"),
        ("paper.tex --frobnicate", "--frobnicate"),
        ("keys hamsektion", "did you mean `hamsection`"),
        ("x" * 5000, "there is no file"),
    ],
    ids=lambda text: text[:30],
)
def test_wrong_usage_has_status_2_and_writes_nothing(paper, command, words, complaint):
    assert complaint in command(paper.write(), *words.split(), status=2).err
    assert list(paper.folder.iterdir()) == [paper.path]


@pytest.mark.parametrize("words", ["paper", ".", "./paper.tex paper", "--records build paper.tex"])
def test_ways_to_name_a_document(built, command, words):
    (built.folder / "letter.tex").write_text(r"\documentclass{letter}")
    assert command(built, *words.split()).err == "paper.tex: 0 computed, 3 cached\n"


def test_a_chapter_stands_for_its_document(paper, command):
    (paper.folder / "parts").mkdir()
    (paper.folder / "parts/one.tex").write_text("% !TEX root = ../paper.tex\n")
    (paper.folder / "parts/two.tex").write_text(section())
    paper.write(r"\input{parts/one}\input{parts/two}")
    assert command(paper, "parts/one.tex").err == "paper.tex: 1 computed, 0 cached\n"
    assert command(paper, "parts/two.tex").err == "paper.tex: 0 computed, 1 cached\n"


def test_an_awkward_path_from_another_folder(paper):
    awkward = Paper(paper.folder / "My Notes (2026)", "hénon 1.tex").write(section())
    paper.run("My Notes (2026)/hénon 1.tex", "--pdf")
    assert "Warning" not in awkward.path.with_suffix(".log").read_text(errors="replace")
    assert list(paper.folder.iterdir()) == [awkward.folder]


def test_check_passes_in_a_clone_and_writes_nothing(original, tmp_path, command):
    clone = original.copy(tmp_path / "clone", [".texham-cache"])
    before = clone.stamps()
    assert command(clone, "--check", "paper.tex").err == "paper.tex: up to date\n"
    assert clone.stamps() == before and not clone.cache.exists()


def test_check_fails_for_a_stale_call(built, command):
    before = built.edit("9cm", "8cm").stamps()
    assert "paper.tex:3:1: error" in command(built, "--check", "paper.tex", status=1).err
    assert built.stamps() == before


def test_check_fails_for_any_missing_file(built, command):
    command(built, "paper.tex")
    for name, contents in built.files().items():
        if name != "paper.tex":
            (built.folder / name).unlink()
            assert "missing or stale" in command(built, "--check", "paper.tex", status=1).err
            (built.folder / name).write_bytes(contents)


def test_the_pre_commit_hooks(built, command):
    hooks = {h["id"]: h for h in yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())}
    check, build = (
        [*shlex.split(hooks[name]["entry"])[1:], *hooks[name]["args"]]
        for name in ("texham-check", "texham")
    )
    assert all(re.search(hook["files"], name) for hook in hooks.values() for name in built.files())
    command(built.edit("9cm", "8cm"), *check, status=1)
    command(built, *build)
    command(built, *check)


def test_clean_names_what_it_removes(built, command):
    assert command(built, "clean", "paper.tex").err == "paper.tex: 0 files removed\n"
    assert "removed form.json" in command(built, "-v", "clean", "--all", "paper.tex").err
    assert built.files().keys() == {"paper.tex"}


def test_keys_of_one_macro_and_of_all(paper, command):
    one, every = command(paper, "keys", "section").out, command(paper, "keys").out
    assert "crossings" in one and "resonance" not in one
    assert "crossings" in every and "resonance" in every


def test_a_terminal_gets_a_progress_bar_that_is_wiped_at_the_end(paper):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    shown = b""
    with paper.write(section()).running(stderr=terminal):
        os.close(terminal)
        with suppress(OSError):
            while more := os.read(screen, 1000):
                shown += more
    os.close(screen)
    assert re.search(rb"1 job +0%\|.*\r +\rpaper.tex: 1 computed, 0 cached\r\n$", shown, re.DOTALL)


def test_pdf_follows_a_loop_that_only_tex_can_run(paper):
    loop = r"\foreach \n in {8,9} {%s}" % section(r"energy=1/\n, width=5cm")  # noqa: UP031
    paper.write(loop, preamble=r"\usepackage{pgffor}")
    assert paper.report("--pdf")["computed"] == 2
    assert "texham Warning" not in paper.path.with_suffix(".log").read_text()


def test_pdf_shows_texs_error(paper, command):
    complaint = command(paper.write(r"\oops"), "paper.tex", "--pdf", status=1).err
    assert "paper.tex:3: Undefined control sequence" in complaint


def test_pdf_without_latexmk(paper, command, monkeypatch):
    monkeypatch.setenv("PATH", str(paper.folder))
    assert "needs latexmk" in command(paper.write(), "paper.tex", "--pdf", status=1).err


def test_watch_follows_an_included_file_through_an_error(paper):
    def save(text):
        (paper.folder / "saving").write_text(text)
        (paper.folder / "saving").replace(paper.folder / "part.tex")

    save(section())
    with paper.write(r"\input{part}").running("--watch", "--json") as run:
        assert json.loads(run.stdout.readline())["computed"] == 1
        save(section("enrgy=1/9"))
        assert json.loads(run.stdout.readline())["diagnostics"][0]["file"] == "part.tex"
        save(section("energy=1/9"))
        report = json.loads(run.stdout.readline())
        assert (report["computed"], report["diagnostics"]) == (1, [])
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.communicate(timeout=60)[1]
