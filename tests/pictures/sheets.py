"""Documents made straight from rendered figures, and the routes from TeX to a page."""

import re
from pathlib import Path

import numpy as np

from tests.support import tex

STY = Path(__file__).parents[2] / "sty"
ROUTES = ("pdflatex", "lualatex", "xelatex", "dvips", "dvipdfmx", "dvisvgm")
NEW_PAGE = "\n\\clearpage\n"


def write(folder, *parts, head=r"\documentclass{article}", flags=()):
    """Writes sheet.tex. Each part is TeX, or a rendered figure. `flags` are draft and static."""
    (folder / "out").mkdir(exist_ok=True)
    body, requires = [], {}
    for index, part in enumerate(parts):
        if isinstance(part, str):
            body.append(part)
            continue
        requires.update(dict.fromkeys(part.requires))
        for name, data in {**part.files, f"part-{index}.tex": part.tex.encode()}.items():
            (folder / "out" / name).write_bytes(data)
        body.append(rf"\drawn{{{index}}}")
    lines = [
        head,
        r"\makeatletter\newif\iftexham@draft\newif\iftexham@static\def\texham@folder{out/}",
        *(rf"\texham@{flag}true" for flag in flags),
        *((STY / name).read_text() for name in requires),
        r"\def\drawn#1{{\makeatletter\@makeother\!\@makeother\:\input{out/part-#1}}}\makeatother",
        r"\begin{document}\pagestyle{empty}",
        "".join(body),
        r"\end{document}",
    ]
    source = folder / "sheet.tex"
    source.write_text("\n".join(lines))
    return source


def typeset(source, route="pdflatex", passes=1):
    """Makes sheet.pdf, or sheet-<page>.svg, and returns TeX's log."""
    log = tex.typeset(source, "latex" if route.startswith("dvi") else route, passes)
    commands = {
        "dvips": [["dvips", "-q", "sheet.dvi"], ["ps2pdf", "sheet.ps"]],
        "dvipdfmx": [["dvipdfmx", "-q", "sheet.dvi"]],
        "dvisvgm": [["dvisvgm", "-p1-", "-n", "--bbox=a4", "-o", "sheet-%1p.svg", "sheet.dvi"]],
    }
    for command in commands.get(route, ()):
        tex.run(command, source.parent)
    return log


def head_for(route):
    options = f"[{route}]" if route in ("dvipdfmx", "dvisvgm") else ""
    return rf"\documentclass{options}{{article}}"


def measured(figure):
    """Parts that typeset the figure, and log its size for `sizes`."""
    return (
        r"\sbox0{",
        figure,
        r"}\typeout{size: \the\wd0\space\the\ht0\space\the\dp0}\noindent\box0\par ",
    )


def sizes(log):
    return [tuple(map(float, size)) for size in re.findall(r"size: (\S+)pt (\S+)pt (\S+)pt", log)]


def coloured(page, rgb):
    return np.abs(page.astype(int) - rgb).max(axis=2) < 70


def frame_of(page):
    """The left, right, top and bottom lines of the one boxed panel on a page, in pixels."""
    dark = page.max(axis=2) < 150
    columns, rows = (np.flatnonzero(count > 0.9 * count.max()) for count in (dark.sum(0), dark.sum(1)))
    return columns[0] + 0.5, columns[-1] + 0.5, rows[0] + 0.5, rows[-1] + 0.5


def words(pdf):
    """Each word of the first page, with its left, top, right and bottom in points."""
    listing = tex.run(["pdftotext", "-l", "1", "-bbox", pdf.name, "-"], pdf.parent).stdout
    pattern = r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">([^<]*)<'
    return [(text, *map(float, box)) for *box, text in re.findall(pattern, listing)]
