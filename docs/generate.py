"""Regenerate the tables of the key reference, and the README's images."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageOps

import texham
from texham._macros.reference import markdown_reference

DOCS = Path(__file__).resolve().parent
SHOWN = {"demo": 170, "gallery": 130}
"""The examples whose first page the README shows, with its dots per inch."""


def write_key_reference() -> None:
    page = DOCS / "keys.md"
    introduction = page.read_text(encoding="utf-8").partition("\n## `\\")[0]
    page.write_text(introduction + markdown_reference(), encoding="utf-8")


def write_image(name: str, dpi: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        texham.build(shutil.copy(DOCS.parent / "examples" / f"{name}.tex", folder))
        for command in (
            ["latexmk", "-pdf", "-quiet", r"-usepretex=\AtBeginDocument{\pagestyle{empty}}", name],
            ["pdftoppm", "-r", str(2 * dpi), "-singlefile", f"{name}.pdf", name],
        ):
            subprocess.run(command, cwd=folder, check=True)
        # Drawn at twice the size and then halved, since small dots need the smoothing.
        page = Image.open(Path(folder) / f"{name}.ppm").reduce(2)
    printed = page.crop(ImageChops.invert(page).getbbox())
    framed = ImageOps.expand(printed, dpi // 8, "white")
    framed.quantize(dither=Image.Dither.NONE).save(DOCS / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    write_key_reference()
    for name, dpi in SHOWN.items():
        write_image(name, dpi)
