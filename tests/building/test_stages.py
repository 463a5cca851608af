"""What is computed again, and what is not."""

import shutil

import pytest

from tests.building.papers import ENVIRONMENT, HH, NORMAL_FORM, ROOT, Paper, section
from texham import _limits
from texham._build import keys


def counts(outcome):
    return outcome.computed, outcome.cached


def test_a_second_run_computes_nothing_and_rewrites_no_file(built):
    built.build()
    before = built.stamps()
    assert counts(built.build()) == (0, 3)
    assert built.stamps() == before


@pytest.mark.parametrize("keys", ["width=7cm", "width=9cm, color=red", "width=9cm, xlabel={$u$}"])
def test_a_picture_key_redraws_but_computes_nothing(built, keys):
    (before, _), (after, _) = (
        built.build().placements,
        built.edit("width=9cm", keys).build().placements,
    )
    assert after.output != before.output
    assert counts(built.build()) == (0, 3) and len(built.results()) == 3


def test_a_new_energy_computes_one_job_and_the_old_one_is_remembered(built, original):
    assert counts(built.edit("1/12", "1/10").build()) == (1, 2)
    assert built.files()["data/points.csv"] != original.files()["data/points.csv"]
    assert counts(built.edit("1/10", "1/12").build()) == (0, 3)
    assert built.files() == original.files()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("+x^2y", " + x^{2} \\, y"),
        (", plane", ", % the usual one\n\n  plane"),
        ("degree=4, data=form.json", "data=form.json, degree=4,"),
        ("1/8", "0.125"),
        (r"\begin{document}", "\\begin{document}\nA new paragraph.\n"),
    ],
)
def test_spacing_comments_and_the_order_of_keys_compute_nothing(built, old, new):
    assert counts(built.edit(old, new).build()) == (0, 3)


def test_swapping_two_calls_computes_nothing(built):
    first, second = built.path.read_text().splitlines()[2:4]
    assert counts(built.write(second, first).build()) == (0, 3)


def test_equal_calls_and_panels_are_one_job(paper):
    paper.write(section(), section(), section("energy={1/8, 1/12}"))
    assert counts(paper.build()) == (2, 0)


def test_a_macro_in_another_file_counts_by_its_meaning(paper):
    macros = paper.folder / "macros.tex"
    macros.write_text(r"\newcommand{\cpl}{0.1}")
    paper.write(
        r"\begin{equation}\label{h} H=\frac12(p_x^2+p_y^2+x^2+y^2)+\cpl x^2y \end{equation}",
        section().replace(HH, r"\eqref{h}"),
        preamble=r"\input{macros}",
    )
    assert paper.report()["computed"] == 1
    macros.write_text("% coupling\n\\newcommand{\\cpl}{ 0.1 }")
    assert paper.report()["computed"] == 0
    macros.write_text(r"\newcommand{\cpl}{0.2}")
    assert paper.report()["computed"] == 1


def test_force_computes_everything_and_changes_nothing(built):
    built.build()
    before = built.stamps()
    assert counts(built.build(force=True)) == (3, 0)
    assert built.stamps() == before


def test_new_code_in_an_engine_computes_only_its_jobs(built, monkeypatch):
    fingerprint = keys.engine_fingerprint
    monkeypatch.setattr(
        keys, "engine_fingerprint", lambda on: "new" if "_numeric" in on else fingerprint(on)
    )
    assert counts(built.build()) == (2, 1)


def test_a_new_renderer_redraws_but_computes_nothing(built, monkeypatch):
    before = {placement.output for placement in built.build().placements}
    monkeypatch.setattr(keys, "renderer_fingerprint", lambda: "new")
    outcome = built.build()
    assert counts(outcome) == (0, 3)
    assert before.isdisjoint(placement.output for placement in outcome.placements)


def test_a_clone_with_only_the_output_folder_computes_nothing(original, tmp_path):
    clone = original.copy(tmp_path / "clone", [".texham-cache", "data", "*.json", "texham.sty"])
    outcome = clone.build()
    assert counts(outcome) == (0, 3) and clone.files() == original.files()
    assert [panel["points"] for panel in outcome.calls[0]["panels"]] == [60, 60]


def test_a_large_data_file_is_not_kept_twice(built, monkeypatch):
    monkeypatch.setattr(_limits, "DATA_COPY_BYTES", 1000)
    built.build()
    assert [path.read_bytes() for path in built.out.glob("*.data")] == [built.files()["form.json"]]


def test_a_clone_on_another_machine_computes_nothing(original, tmp_path):
    """texham lies elsewhere, strings hash differently, and git has converted the line ends."""
    elsewhere = tmp_path / "elsewhere"
    for part in ("texham", "sty"):
        shutil.copytree(ROOT / part, elsewhere / part, ignore=shutil.ignore_patterns("__pycache__"))
    clone = original.copy(tmp_path / "clone", [".texham-cache"])
    for name, contents in clone.files().items():
        if not name.endswith(".pdf"):
            (clone.folder / name).write_bytes(contents.replace(b"\n", b"\r\n"))
    environment = ENVIRONMENT | {"PYTHONPATH": str(elsewhere), "PYTHONHASHSEED": "7"}
    assert clone.report(env=environment)["computed"] == 0


def test_the_bytes_do_not_depend_on_the_number_of_cores(tmp_path):
    chosen = rf"\hamsection<H={{{HH}}}, plane={{x=0}}, energy=1/7, crossings=30, data=b.csv>"
    calls = section("energy=1/8, data=a.csv", orbits=70), chosen, NORMAL_FORM
    papers = {jobs: Paper(tmp_path / str(jobs)).write(*calls) for jobs in (1, 2, 7)}
    for jobs, paper in papers.items():
        assert paper.build(jobs=jobs).computed == 3
        assert paper.files() == papers[1].files()
