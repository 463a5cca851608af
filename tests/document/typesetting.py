"""Documents taken through texham and TeX, and what comes of them."""

import re

from tests.support.tex import text_of, typeset
from texham._build import pipeline
from texham._build.options import Options

ENGINES = ["pdflatex", "lualatex", "xelatex"]
PLOT = r"\hamplot<f=x^2, window={x=-1..1}, width=5cm%s>"


def value(formula):
    """A call that prints the value of a formula."""
    return rf"$\hamformula<f={formula}>$"


def build(source, **options):
    outcome = pipeline.build(source, Options(jobs=1, **options))
    assert outcome.ok, "\n".join(map(str, outcome.diagnostics))
    return outcome


def complaints(log):
    """texham.sty's warnings and TeX's errors, each on one line."""
    unbroken = re.sub(r"\n\(texham\) +", " ", log)
    return re.findall(r"^(?:Package texham Warning: |! )(.*)", unbroken, re.MULTILINE)


def words(source):
    return " ".join(text_of(source.with_suffix(".pdf")).split())


def published(source, engine="pdflatex", passes=1):
    """The words on the pages, after a build and a run of TeX that has no complaint."""
    build(source)
    assert complaints(typeset(source, engine, passes)) == []
    return words(source)
