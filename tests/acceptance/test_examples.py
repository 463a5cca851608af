"""Every example, and every piece of LaTeX or Python in the manual, is run."""

import re
import sys

import pytest

from tests.support.papers import copied, publish, warnings
from tests.support.reference import ROOT
from tests.support.tex import ink, pages, run
from texham import _limits

MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# On these pages each block goes on from the one before it.
NARRATIVES = ("tutorial", "migration", "python")
PAPER = "\\documentclass{article}\n\\usepackage{texham}\n\\begin{document}\n%s\n\\end{document}\n"


def blocks(language):
    for page in MANUAL:
        found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        if found and page.stem in NARRATIVES:
            found = ["\n".join(found)]
        for number, block in enumerate(found, start=1):
            yield pytest.param(block, id=f"{page.stem}-{number}")


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.tex")), ids=lambda p: p.stem)
def test_an_example_builds_with_no_warning(path, tmp_path):
    source = copied(path, tmp_path)
    assert warnings(publish(source)) == []
    assert all(ink(page).mean() > 0.002 for page in pages(source.with_suffix(".pdf"), dpi=50))


@pytest.mark.parametrize("block", [*blocks("latex")])
def test_latex_in_the_manual_builds(block, tmp_path):
    source = tmp_path / "paper.tex"
    source.write_text(block if r"\documentclass" in block else PAPER % block, encoding="utf-8")
    assert publish(source, passes=2 if "ref{" in block else 1)["calls"]


@pytest.mark.parametrize("block", [*blocks("python")])
def test_python_in_the_manual_runs(block, tmp_path):
    copied(ROOT / "examples" / "demo.tex", tmp_path).rename(tmp_path / "paper.tex")
    assert run([sys.executable, "-W", "error", "-c", block], tmp_path).stderr == ""


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manual_states_every_limit():
    stated = re.findall(
        r"^\|[^|]+\| ([\d,]+) \|", (ROOT / "docs/limits.md").read_text("utf-8"), re.M
    )
    limits = [value for name, value in vars(_limits).items() if name.isupper()]
    assert sorted(int(number.replace(",", "")) for number in stated) == sorted(limits)
