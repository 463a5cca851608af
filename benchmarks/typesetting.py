"""What a figure adds to a pdflatex run, beside `\\circle*` and pgfplots with the same points."""

from __future__ import annotations

import csv
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import measure

SIZES = (10_000, 100_000, 1_000_000)
ORBITS = 50
TARGET_SIZE, TARGET_SECONDS = 100_000, 0.6
FRAMES = 60
SYSTEM = r"H={\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3}, plane={x=0}"

Points = list[tuple[float, float]]


def section(points: int, keys: str = "energy=1/8") -> str:
    return rf"\hamsection<{SYSTEM}, orbits={ORBITS}, crossings={points // ORBITS}, {keys}>"


def circles(points: Points) -> str:
    dots = "".join(f"\\put({x:.4f},{y:.4f}){{\\circle*{{0.003}}}}%\n" for x, y in points)
    return rf"\unitlength=8cm \begin{{picture}}(1.2,1)(-0.5,-0.5){dots}\end{{picture}}"


def pgfplots(points: Points) -> str:
    coordinates = "".join(f"({x:.4f},{y:.4f})\n" for x, y in points)
    plot = rf"\addplot[only marks, mark size=0.3pt] coordinates {{{coordinates}}};"
    return rf"\begin{{tikzpicture}}\begin{{axis}}{plot}\end{{axis}}\end{{tikzpicture}}"


PEERS: dict[str, tuple[str, Callable[[Points], str]]] = {
    "`\\circle*`": ("pict2e", circles),
    "pgfplots": ("pgfplots", pgfplots),
}


def seconds(folder: Path, package: str, body: str) -> float | str:
    """The CPU time of pdflatex, or why there is none."""
    (folder / "paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{{package}}}\n"
        f"\\begin{{document}}\nA page.\n\n{body}\n\\end{{document}}\n"
    )
    if package == "texham":
        built = subprocess.run([measure.TEXHAM, "paper.tex"], cwd=folder, capture_output=True)
        if b"use `format=auto`" in built.stderr:
            return "refused"
        built.check_returncode()
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "paper.tex"]
    try:
        return measure.best_of(3, lambda: measure.run(command, folder)).cpu
    except subprocess.CalledProcessError:
        if "TeX capacity exceeded" in (folder / "paper.log").read_text(errors="replace"):
            return "out of memory"
        raise


def added(folder: Path, package: str, body: str) -> float | str:
    """Beyond the same document without the figure, for which texham loads no graphics package."""
    blank, full = seconds(folder, package, ""), seconds(folder, package, body)
    return full if isinstance(full, str) else full - float(blank)


def points_in(path: Path) -> Points:
    with path.open(newline="") as file:
        return [(float(row["y"]), float(row["p_y"])) for row in csv.DictReader(file)]


def rows(folder: Path) -> Iterator[list[object]]:
    for size in SIZES:
        auto = added(folder, "texham", section(size, "energy=1/8, data=points.csv"))
        points = points_in(folder / "points.csv")
        pict2e = added(folder, "texham", section(size, "energy=1/8, format=pict2e"))
        peers = [added(folder, package, draw(points)) for package, draw in PEERS.values()]
        target = measure.at_most(TARGET_SECONDS, float(auto)) if size == TARGET_SIZE else ""
        yield [f"{len(points):,}", auto, pict2e, *peers, target]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        header = ["Points", "texham", "`format=pict2e`", *PEERS, "Target"]
        measure.print_table("CPU seconds that a figure adds to pdflatex", header, rows(folder))
        film = section(SIZES[0], f"energy={{0.002, 0.004, ..., {FRAMES / 500}}}, animate")
        row = [FRAMES, f"{SIZES[0]:,}", added(folder, "texham", film)]
        measure.print_table(
            "The same for an animation", ["Frames", "Points in each", "texham"], [row]
        )


if __name__ == "__main__":
    main()
