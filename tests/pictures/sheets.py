"""Documents made straight from rendered figures, and the routes from TeX to a page."""

import io
import re
from pathlib import Path

import numpy as np
import resvg_py
from PIL import Image, ImageOps
from scipy import ndimage

from tests.support import tex

STY = Path(__file__).parents[2] / "sty"
ROUTES = ("pdflatex", "lualatex", "xelatex", "dvips", "dvipdfmx", "dvisvgm")
RED = (255, 0, 0)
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


def pages(folder, dpi=100):
    """What `typeset` made by any route, cut down to the ink."""
    drawings = sorted(folder.glob("sheet-*.svg"), key=lambda path: int(path.stem[6:]))
    if drawings:
        return [cropped(rasterised(path.read_text(), dpi=dpi)) for path in drawings]
    return [cropped(page) for page in tex.pages(folder / "sheet.pdf", dpi)]


def cropped(page):
    left, top, right, bottom = ImageOps.invert(Image.fromarray(page)).getbbox()
    return page[top:bottom, left:right]


def rasterised(svg, **options):
    png = resvg_py.svg_to_bytes(svg_string=svg, background="white", **options)
    return np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB"))


def head_for(route):
    options = f"[{route}]" if route in ("dvipdfmx", "dvisvgm") else ""
    return rf"\documentclass{options}{{article}}"


def measured(figure):
    """Parts that typeset the figure, and log its size for `sizes`."""
    return (
        r"\sbox0{",
        figure,
        r"}\typeout{size: \the\wd0, \the\ht0, \the\dp0}\noindent\box0\par ",
    )


def sizes(log):
    return [tuple(map(float, size)) for size in re.findall(r"size: (\S+)pt, (\S+)pt, (\S+)pt", log)]


def coloured(page, rgb):
    """Pixels that this colour covers by half, or that are near it if it is one of the palette's."""
    slack = 128 if rgb == RED else 45
    near = [np.abs(page[..., at].astype(np.int16) - rgb[at]) < slack for at in range(3)]
    return np.all(near, axis=0) & ((page[..., 0] > 240) | (rgb != RED))


def frame_of(page):
    """The left, right, top and bottom lines of the one boxed panel on a page, in pixels."""
    grey = (np.ptp(page, axis=2) < 30) & (page.max(axis=2) < 200)
    lines = []
    for count in (grey.sum(axis=0), grey.sum(axis=1)):
        long = np.flatnonzero(count > 0.8 * count.max())
        lines += [long[np.abs(long - end) < 4].mean() + 0.5 for end in (long[0], long[-1])]
    return lines


def in_panel(page, rows, columns):
    """Pixels, as shares of the boxed panel's width and height."""
    left, right, top, bottom = frame_of(page)
    x, y = np.add(columns, 0.5), np.add(rows, 0.5)
    return np.column_stack([(x - left) / (right - left), (bottom - y) / (bottom - top)])


def blots(page, rgb):
    """The middle of each patch of a colour, in the panel from left to right, and its diameter."""
    patches, count = ndimage.label(coloured(page, rgb))
    middles = ndimage.center_of_mass(patches > 0, patches, range(1, count + 1))
    places = in_panel(page, *np.reshape(middles, (-1, 2)).T)
    diameters = 2 * np.sqrt(np.bincount(patches.ravel())[1:] / np.pi)
    order = np.argsort(places[:, 0])
    return places[order], diameters[order]


def words(pdf, page=1):
    """Each word of a page, with its left, top, right and bottom in points."""
    listing = tex.run(
        ["pdftotext", "-f", page, "-l", page, "-bbox", pdf.name, "-"], pdf.parent
    ).stdout
    pattern = r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">([^<]*)<'
    return [(text, *map(float, box)) for *box, text in re.findall(pattern, listing)]
