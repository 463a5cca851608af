"""Real TeX runs, and the pages that they give."""

import os
import subprocess

import numpy as np
from PIL import Image


def run(command, folder, check=True):
    # Unbroken log lines can be searched.
    environment = {**os.environ, "max_print_line": "10000"}
    done = subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=600,
    )
    assert not check or done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done


def typeset(source, engine="pdflatex", passes=1, check=True):
    """Run TeX with no shell escape, and return its log."""
    for _ in range(passes):
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        run([engine, *options, source.name], source.parent, check)
    return source.with_suffix(".log").read_text(errors="replace")


def pages(pdf, dpi=100):
    """Each page as an array of rows, columns and RGB."""
    stem = f"{pdf.stem}-page"
    run(["pdftoppm", "-r", dpi, pdf.name, stem], pdf.parent)
    images = []
    for path in sorted(pdf.parent.glob("*-page-*.ppm")):
        with Image.open(path) as image:
            images.append(np.asarray(image.convert("RGB")))
        path.unlink()
    return images


def ink(page):
    """Where a page is not white."""
    return page.min(axis=2) < 200


def text_of(pdf):
    return run(["pdftotext", "-layout", pdf.name, "-"], pdf.parent).stdout
