"""Errors, timeouts and interruptions cost no more than they must."""

import os
import signal
from contextlib import suppress

import psutil
import pytest

import texham
from tests.building.papers import (
    ENDLESS_FORM,
    ENDLESS_SECTION,
    HH,
    NORMAL_FORM,
    errors_of,
    section,
    wait_until,
)
from texham._macros.section import SectionPlan

NO_REGION = rf"\hamsection<H={{{HH}}}, plane={{x=0}}, energy=%s, crossings=10, orbits=4>"


def stems(outcome):
    return [bool(placement.output) for placement in outcome.placements]


def test_all_errors_come_in_one_run_and_the_good_calls_are_built(paper):
    calls = section("enrgy=1/8"), section(), NO_REGION % -1, r"\hamnormalform<H={p^2+(q}, degree=4>"
    outcome = paper.write(*calls, NORMAL_FORM).attempt()
    assert {error.span.line for error in errors_of(outcome)} == {3, 5, 6}
    assert stems(outcome) == [False, True, False, False, True]
    assert paper.write(section(), NORMAL_FORM).build().computed == 0


def test_a_fault_in_an_equation_is_told_once_for_all_its_readers(paper):
    equation = r"\begin{equation}\label{h} H=p_x^2/2m+p_y^2+x^2+y^2 \end{equation}"
    calls = [section(f"energy=1/{n}").replace(HH, r"\eqref{h}") for n in (8, 9, 10)]
    (error,) = errors_of(paper.write(equation, *calls).attempt())
    assert error.span.line == 3


def test_a_failing_panel_is_named_and_the_others_are_kept(paper):
    (error,) = errors_of(paper.write(NO_REGION % "{1/8, -1, 1/12}").attempt())
    assert error.message.startswith("panel 2: ")
    assert paper.edit("-1, ", "").build().computed == 0


def test_mending_a_typing_error_costs_nothing_even_without_the_cache(original, tmp_path):
    clone = original.copy(tmp_path / "clone", [".texham-cache"])
    assert not clone.edit("energy", "enrgy").attempt().ok
    assert clone.files().keys() >= original.files().keys()
    assert clone.edit("enrgy", "energy").build().computed == 0
    assert clone.files() == original.files()


def test_a_fault_in_texham_is_an_error_at_its_call(paper, monkeypatch):
    monkeypatch.setattr(SectionPlan, "render", lambda *arguments: 1 / 0)
    outcome = paper.write(section(), NORMAL_FORM).attempt()
    (error,) = errors_of(outcome)
    assert error.span.line == 3 and "internal fault in texham" in error.message
    assert stems(outcome) == [False, True]


@pytest.mark.parametrize("endless", ["section", "form"])
def test_a_timeout_names_the_call_and_spares_the_rest(built, endless):
    call = {"section": ENDLESS_SECTION, "form": ENDLESS_FORM}[endless]
    built.edit(r"\end{document}", call + "\n\\end{document}")
    report = built.report("--timeout", "0.5", status=1)
    (error,) = report["diagnostics"]
    assert error["line"] == 5 and f"`endless-{endless}` timed out after 0.5 s" in error["message"]
    assert "--timeout" in error["hint"] and report["cached"] == 3


def living(group):
    count = 0
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            count += os.getpgid(pid) == group and psutil.Process(pid).status() != "zombie"
    return count


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_keeps_finished_jobs_and_leaves_no_process(paper, stop):
    paper.write(ENDLESS_FORM, ENDLESS_SECTION, section())
    with paper.running("-j3", "--timeout=inf", start_new_session=True) as run:
        wait_until(lambda: paper.results() and living(run.pid) == 2)
        os.kill(run.pid, stop)
        complaint = run.communicate(timeout=60)[1]
    wait_until(lambda: not living(run.pid))
    if stop == signal.SIGINT:
        assert run.returncode == 130
        assert complaint.strip() == "texham: interrupted; finished results are kept"
    assert paper.write(section()).build().computed == 0


def test_python_gets_the_report(built):
    report = texham.build(built.folder / "paper")
    assert type(report) is texham.Report and report.ok
    assert (report.computed, report.cached) == (0, 3)
    assert texham.build(str(built.path), force=True, jobs=1).computed == 3


def test_python_gets_every_error_in_one_exception(paper):
    paper.write(section("energy=1/8, colr=red"), NO_REGION % -1)
    with pytest.raises(texham.TexhamError, match=r"(?s)paper.tex:3:\d+: error.*paper.tex:4:"):
        texham.build(paper.path)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "there is no file"),
        ({"jobs": 0}, "`jobs`"),
        ({"timeout": -1}, "`timeout`"),
        ({"check": True, "force": True}, "`check`"),
    ],
)
def test_python_refuses_wrong_arguments_and_writes_nothing(paper, options, words):
    with pytest.raises(texham.TexhamError, match=words):
        texham.build(paper.path, **options)
    assert not list(paper.folder.iterdir())
