"""Displays fit the real column, in every class, and lose no term on the way."""

import re

import numpy as np
import pytest

from tests.support.papers import publish
from tests.support.tex import ink, pages, text_of

CLASSES = {
    "article": r"\documentclass{article}",
    "twocolumn": r"\documentclass[twocolumn]{article}",
    "revtex": r"\documentclass[aps,pre,reprint]{revtex4-2}",
    "amsart": r"\documentclass{amsart}",
    "flush left": r"\documentclass[fleqn,leqno,12pt]{article}",
}
HENON_HEILES = "H={(p_x^2+p_y^2+x^2+y^2)/2+x^2y-y^3/3}"


def polynomial(terms):
    """A call whose terms can each be recognised on the page."""
    return rf"\hamformula<f={{\sum_{{k=1}}^{{{terms}}}(7000+k)x^ky}}, name=K, label=eq:{terms}>"


def document(folder, body, preamble=CLASSES["article"]):
    source = folder / "paper.tex"
    source.write_text(rf"{preamble}\usepackage{{texham}}\begin{{document}}{body}\end{{document}}")
    publish(source)
    return source


@pytest.mark.parametrize("name", CLASSES)
def test_no_box_is_overfull_and_every_term_is_printed(name, tmp_path):
    body = " Then ".join(map(polynomial, (2, 22, 200)))
    body += rf" Also \hamnormalform<{HENON_HEILES}, degree=10> and"
    body += rf" \hamnormalform<{HENON_HEILES}, degree=4, show=transformation, label=eq:map>"
    body += rf" \hamnormalform<{HENON_HEILES}, degree=6, variables=hopf, show=orbits>"
    source = document(
        tmp_path, body + r" See \eqref{eq:2}, \eqref{eq:22}, \eqref{eq:200}.", CLASSES[name]
    )
    text = text_of(source.with_suffix(".pdf"))
    coefficients = sorted(
        map(int, re.findall(r"(7\d\d\d) ?x", text.split("Also")[0] + text.split("Also")[1]))
    )
    assert set(range(7001, 7201)) <= set(coefficients)
    assert re.search(r"See \(1\), \(2\), \(3\)", " ".join(text.split()))
    assert "Overfull" not in source.with_suffix(".log").read_text(errors="replace")


def test_a_long_display_runs_across_pages_under_one_number(tmp_path):
    source = document(tmp_path, polynomial(600))
    text = text_of(source.with_suffix(".pdf"))
    assert [*map(int, re.findall(r"(7\d\d\d) ?x", text))] == [*range(7001, 7601)]
    assert len(pages(source.with_suffix(".pdf"), 20)) > 1 and text.count("(1)") == 1


def test_a_display_keeps_to_a_narrow_box(tmp_path):
    body = rf"\pagestyle{{empty}}\begin{{minipage}}{{2in}}{polynomial(22)}\end{{minipage}}"
    (page,) = pages(document(tmp_path, body).with_suffix(".pdf"), 100)
    assert 150 < np.ptp(np.flatnonzero(ink(page).any(axis=0))) <= 200


def test_in_math_mode_the_author_supplies_the_rest(tmp_path):
    call = r"\hamnormalform<H={(p^2+q^2)/2+2q^4}, degree=4, variables=actions>"
    body = rf"\pagestyle{{empty}}So $K={call}$, and \[L={call};\] or {call}."
    text = "".join(text_of(document(tmp_path, body).with_suffix(".pdf")).split())
    assert text == "SoK=J+3J2,andL=J+3J2;orN=J+3J2."


@pytest.mark.parametrize("packages", ["cleveref", "hyperref,cleveref", "amsmath,cleveref"])
def test_cleveref_knows_a_label_even_if_it_is_loaded_first(packages, tmp_path):
    body = rf"\section{{S}}{polynomial(2)} and {polynomial(22)} See \cref{{eq:2,eq:22}}."
    source = document(tmp_path, body, CLASSES["article"] + rf"\usepackage{{{packages}}}")
    assert "See eqs. (1) and (2)." in text_of(source.with_suffix(".pdf"))
