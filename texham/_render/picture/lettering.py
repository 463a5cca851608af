"""Short TeX labels, such as `$p_{\\theta_1}$`, without TeX: their size, and SVG text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape

_SCRIPT = re.compile(r"([_^])(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|.)")
_LETTERS = re.compile(r"([^\W\d_]+)")
_SHIFTS = {"_": "sub", "^": "super"}


def svg_text(tex: str) -> str:
    spans = []
    for text, is_math, script in _runs(tex):
        marked = _italic_letters(text) if is_math else escape(text)
        if script:
            marked = f'<tspan baseline-shift="{_SHIFTS[script]}" font-size="70%">{marked}</tspan>'
        spans.append(marked)
    return "".join(spans)


def visible_length(tex: str) -> int:
    return sum(len(text) for text, _, _ in _runs(tex))


def half_size(tex: str) -> tuple[float, float]:
    """Half the likely width and height of a tick label in a document of 10pt, in points."""
    return 2.3 * visible_length(tex), 4.0


def _italic_letters(text: str) -> str:
    parts = enumerate(map(escape, _LETTERS.split(text)))
    return "".join(
        f'<tspan font-style="italic">{part}</tspan>' if at % 2 else part for at, part in parts
    )


def _runs(tex: str) -> Iterator[tuple[str, bool, str]]:
    """Plain text, whether it is mathematics, and the `_` or `^` that shifts it."""
    for index, part in enumerate(tex.split("$")):
        if index % 2 == 0:
            yield _plain(part), False, ""
            continue
        position = 0
        for match in _SCRIPT.finditer(part):
            yield _symbols(part[position : match.start()]), True, ""
            yield _symbols(match[2]).replace("_", ""), True, match[1]
            position = match.end()
        yield _symbols(part[position:]), True, ""


def _symbols(math: str) -> str:
    return _plain(math).replace("-", "−")


def _plain(tex: str) -> str:
    if not re.search(r"[\\{}~]", tex):
        return tex
    # Slow to load, and most labels are plain numbers.
    from pylatexenc.latex2text import LatexNodes2Text

    return str(LatexNodes2Text().latex_to_text(tex))
