"""Whole runs of the command: start-up, growth with size, memory, a second core, and Ctrl-C."""

from __future__ import annotations

import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from measure import ROOT, TEXHAM, Usage, at_most, best_of, print_table, python, run

HH = r"\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3"
FIRST, ARTICLE = (
    (ROOT / "tests/documents" / name).read_text() for name in ("first.tex", "article.tex")
)


def document(*calls: str) -> str:
    lines = [r"\documentclass{article}\usepackage{texham}\begin{document}", *calls]
    return "\n".join([*lines, r"\end{document}", ""])


def section(energies: range, keys: str = "") -> str:
    listed = ", ".join(f"1/8-{n}/2000" for n in energies)
    return rf"\hamsection<H={{{HH}}}, plane={{x=0}}, energy={{{listed}}}, orbits=48, {keys}>"


class Paper:
    def __init__(self, folder: Path, source: str) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        self.source = source

    def cold(self, *words: str) -> Usage:
        """With no outputs and no cache."""
        self._begin_afresh()
        return self.unchanged(*words)

    def unchanged(self, *words: str) -> Usage:
        return run([TEXHAM, "-q", "paper.tex", *words], self.folder)

    def reworded(self) -> Usage:
        """After an edit that touches no call, as most do."""
        with (self.folder / "paper.tex").open("a") as file:
            file.write("% more words\n")
        return self.unchanged()

    def interrupted(self, after: float) -> float:
        """The seconds from Ctrl-C to the end of the process."""
        self._begin_afresh()
        with subprocess.Popen([TEXHAM, "paper.tex"], cwd=self.folder, stderr=subprocess.PIPE) as it:
            time.sleep(after)
            began = time.perf_counter()
            it.send_signal(signal.SIGINT)
            if it.wait() == 0:
                raise RuntimeError("the run ended before it was interrupted")
            return time.perf_counter() - began

    def _begin_afresh(self) -> None:
        shutil.rmtree(self.folder)
        self.folder.mkdir()
        (self.folder / "paper.tex").write_text(self.source)


def start_up(folder: Path) -> None:
    first, article = Paper(folder, FIRST), Paper(folder, ARTICLE)
    bare = best_of(20, lambda: python("-c", "pass"))
    cold = best_of(5, first.cold)
    unchanged = best_of(20, first.unchanged)
    rows = [
        ("`python -c pass`", bare, ""),
        ("first.tex, cold", cold, "seconds " + at_most(1, cold.wall)),
        ("first.tex, unchanged", unchanged, "ratio " + at_most(6, unchanged.cpu / bare.cpu)),
        ("first.tex, prose edited", best_of(5, first.reworded), ""),
        ("article.tex, cold", best_of(2, article.cold), ""),
        ("article.tex, unchanged", best_of(20, article.unchanged), ""),
        ("article.tex, prose edited", best_of(5, article.reworded), ""),
    ]
    print_table(
        "Documents, whole process",
        ["Run", "CPU s", "Wall s", "Ratio to Python's CPU", "Peak MB", "Target"],
        [(name, u.cpu, u.wall, u.cpu / bare.cpu, u.megabytes, aim) for name, u, aim in rows],
    )


def growth(folder: Path) -> None:
    sizes = {
        "5 to 50 calls": lambda n: [section(range(k, k + 1)) for k in range(5 * n)],
        "5 to 50 panels": lambda n: [section(range(5 * n))],
        "96,000 to 960,000 points": lambda n: [section(range(1), f"crossings={2000 * n}")],
    }
    rows = []
    for name, calls in sizes.items():
        small, large = (Paper(folder, document(*calls(n))) for n in (1, 10))
        before, after = small.cold("-j1"), large.cold("-j1")
        again = best_of(5, large.unchanged).cpu
        rows.append((name, before.cpu, after.cpu, after.cpu / before.cpu, after.megabytes, again))
    header = ["Growth", "CPU s before", "CPU s after", "Ratio", "Peak MB", "CPU s unchanged"]
    print_table("Ten times the work, cold, on one core", header, rows)


def second_core(folder: Path) -> None:
    sources = {
        "One section of 48 long orbits": document(section(range(1), "skip=60000")),
        "20 panels": document(section(range(20))),
        "article.tex": ARTICLE,
    }
    rows = []
    for name, source in sources.items():
        paper = Paper(folder, source)
        one, two = (min(paper.cold(jobs).wall for _ in range(2)) for jobs in ("-j1", "-j2"))
        rows.append((name, one, two, one / two))
    print_table("A second core, cold", ["Document", "Wall s, -j1", "Wall s, -j2", "Gain"], rows)


def interruption(folder: Path) -> None:
    endless = section(range(2), "skip=5000000"), rf"\hamnormalform<H={{{HH}}}, degree=150>"
    rows = []
    for name, call in zip(("Sections", "A normal form"), endless, strict=True):
        worst = max(map(Paper(folder, document(call)).interrupted, (0.2, 0.4, 0.7, 1, 2)))
        rows.append((name, worst, at_most(1, worst)))
    print_table("Ctrl-C at five moments", ["Work", "Longest wait, s", "Target"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (start_up, growth, second_core, interruption):
            benchmark(Path(scratch))
