"""Reading a document takes time in proportion to its size, whatever it holds."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

from measure import at_most, print_table

from texham._document.reading import read_document
from texham._macros.catalogue import MACROS

MEGABYTE = 10**6
PROSE = "The orbits of $H_0$ are closed, as \\cite{moser} shows; see \\emph{below}. % check\n"

# `NN` stands for a running number.
TEXTS = {
    "a paper": PROSE * 40
    + "\\begin{align}\n H &= \\frac{p^2}{2} + V(q) \\label{eq:NN} \\\\\n V &= q^4\n\\end{align}\n"
    + "\\hamsection<H=\\eqref{eq:NN}, plane={x=0}, energy=1/8>\n",
    "definitions": "\\renewcommand{\\coupling}[1]{\\frac{#1}{NN}}\n",
    "calls": "\\hamvalue<of=figure NN, show=points>\n",
    "unclosed calls": "\\hamsection<H={x+NN \n",
    "nested braces": "{\\x ",
    "nested conditionals": "\\ifx\\a\\b \\def\\c{NN} ",
    "unclosed environments": "\\begin{align} \\label[ ",
}


def seconds_to_read(text: str, size: int) -> float:
    body = "".join(text.replace("NN", str(number)) for number in range(size // len(text)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "paper.tex")
        path.write_text("\\usepackage{texham}\n" + body[:size])
        began = time.process_time()
        read_document(path, MACROS)
        return time.process_time() - began


def main() -> None:
    rows = []
    for name, text in TEXTS.items():
        small = min(seconds_to_read(text, MEGABYTE) for _ in range(3))
        large = seconds_to_read(text, 10 * MEGABYTE)
        rows.append((name, small, large, large / small, at_most(15, large / small)))
    header = ("Document", "1 MB (s)", "10 MB (s)", "Ratio", "Target")
    print_table("Reading a document, CPU time", header, rows)


if __name__ == "__main__":
    main()
