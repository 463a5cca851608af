"""Large layers as a PDF and an EPS file, which pass through TeX unread.

Neither sets the pen's width, nor a colour that only the document knows: TeX sets these just
before it places the file. Neither holds a date, so the same layers give the same bytes.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence

import numpy as np

from texham._render.picture.numerals import GRID, distinct, either, numerals, on_grid, paths, rows
from texham._render.picture.scene import Layer
from texham._results.pictures import Flags, Integers

_PAGE_WIDTH = 1000
_PER_STROKE = 200
_COMPRESSION = 4

# PostScript can count from one point to the next, and small numbers compress better.
_EPS = """\
%!PS-Adobe-3.0 EPSF-3.0
%%Creator: texham
%%BoundingBox: 0 0 {width} {height}
%%LanguageLevel: 3
%%EndComments
save 8 dict begin
0 0 {width} {height} rectclip {scale} dup scale 1 setlinecap 1 setlinejoin
userdict /texhampen known {{texhampen}} if
/RG {{setrgbcolor}} def
/m {{moveto}} def
/l {{rlineto}} def
/d {{rmoveto currentpoint 1 0 rlineto stroke moveto}} def
/S {{stroke}} def
{{currentfile /ASCII85Decode filter dup /FlateDecode filter cvx exec flushfile}} exec
"""


def side_files(layers: Sequence[Layer], aspect: float, stem: str) -> dict[str, bytes]:
    """The layers share a pen. Their page is `aspect` times as high as it is wide."""
    height = round(_PAGE_WIDTH * aspect)
    strokes = [_vertices(layer, height / _PAGE_WIDTH) for layer in layers]

    def stream(write: Callable[[Integers, Flags | None], bytes]) -> bytes:
        pairs = zip(layers, strokes, strict=True)
        return b"".join(
            _colour(layer) + write(*stroke) for layer, stroke in pairs if len(stroke[0])
        )

    return {
        f"{stem}.pdf": _pdf(stream(_pdf_operators), height),
        f"{stem}.eps": _eps(stream(_postscript_operators), height),
    }


def _vertices(layer: Layer, aspect: float) -> tuple[Integers, Flags | None]:
    """The points and, for a line, which of them begin a path."""
    shape = on_grid(layer.shape, aspect)
    if layer.kind == "line":
        return paths(shape, _PER_STROKE)
    # Dots in reading order compress well, and one that is there twice need be drawn only once.
    return distinct(shape), None


def _colour(layer: Layer) -> bytes:
    rgb = layer.colour.rgb
    return b"" if rgb is None else b"%.3f %.3f %.3f RG\n" % tuple(value / 255 for value in rgb)


def _pdf_operators(points: Integers, begins: Flags | None) -> bytes:
    x, y = numerals(points[:, 0]), numerals(points[:, 1])
    last = np.arange(1, len(points) + 1) == len(points)
    if begins is None:
        ends = last | (np.arange(1, len(points) + 1) % _PER_STROKE == 0)
        return rows(x, b" ", y, b" m ", x, b".9 ", y, either(ends, b" l S\n", b" l\n"))
    ends = last | np.roll(begins, -1)
    return rows(x, b" ", y, either(begins, b" m", b" l"), either(ends, b" S\n", b"\n"))


def _postscript_operators(points: Integers, begins: Flags | None) -> bytes:
    steps = np.diff(points, axis=0, prepend=points[:1])
    # Starting afresh from an absolute position keeps the interpreter's rounding from adding up.
    fresh = np.arange(len(points)) % _PER_STROKE == 0 if begins is None else begins
    x, y = np.where(fresh[:, None], points, steps).T
    if begins is None:
        operators = either(fresh, b" newpath m 0 0 d\n", b" d\n")
    else:
        operators = either(fresh, b" S m\n", b" l\n")
    return rows(numerals(x), b" ", numerals(y), operators) + b"S\n"


def _pdf(operators: bytes, height: int) -> bytes:
    scale = _PAGE_WIDTH / GRID
    content = zlib.compress(
        b"%g 0 0 %g 0 0 cm 1 J 1 j\n" % (scale, scale) + operators, _COMPRESSION
    )
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %d %d]/Resources<<>>/Contents 4 0 R>>"
        % (_PAGE_WIDTH, height),
        b"<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream" % (len(content), content),
    ]
    # The second line tells version control that the file is binary.
    body, table = b"%PDF-1.4\n%\0\xe2\xe3\xcf\xd3\n", b"0000000000 65535 f \n"
    for number, text in enumerate(objects, start=1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, text)
    size = len(objects) + 1
    trailer = b"trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, len(body))
    return body + b"xref\n0 %d\n" % size + table + trailer


def _eps(operators: bytes, height: int) -> bytes:
    header = _EPS.format(width=_PAGE_WIDTH, height=height, scale=_PAGE_WIDTH / GRID)
    data = _ascii85(zlib.compress(operators, _COMPRESSION))
    # The leading space keeps a line that begins with % from being taken for a comment.
    lines = b"".join(b" %s\n" % data[start : start + 200] for start in range(0, len(data), 200))
    return header.encode() + lines + b" ~>\nend restore showpage\n%%EOF\n"


def _ascii85(data: bytes) -> bytes:
    """As `base64.a85encode`, which is too slow for megabytes, with the data padded by zeros."""
    words = np.frombuffer(data + bytes(-len(data) % 4), dtype=">u4").astype(np.int64)
    return (words[:, None] // 85 ** np.arange(4, -1, -1) % 85 + 33).astype(np.uint8).tobytes()
