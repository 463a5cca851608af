"""The Python functions, against known results."""

import doctest
import importlib
import math
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy

import texham

x, y, p_x, p_y, q, p = sympy.symbols("x y p_x p_y q p")
OSCILLATORS = (p_x**2 + p_y**2 + x**2 + 2 * y**2) / 2
START = {"x": 0, "y": 0.3, "p_x": 1, "p_y": 0}


def test_the_public_names_are_the_documented_ones():
    assert dir(texham) == sorted(texham.__all__)
    assert all(getattr(texham, name).__doc__ for name in texham.__all__)


@pytest.mark.parametrize("module", ["texham", "texham._api.formulas", "texham._api.pictures"])
def test_the_examples_in_docstrings_hold(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted and not outcome.failed


def test_a_section_of_two_oscillators_is_the_known_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points = texham.section(H=OSCILLATORS, plane="x=0", start=[START], crossings=5, jobs=1).points
    times = 2 * math.pi * np.arange(1, 6)
    assert points.dtype.names == ("panel", "orbit", "t", "direction", "x", "y", "p_x", "p_y")
    assert points["t"] == pytest.approx(times, abs=1e-12)
    assert points["y"] == pytest.approx(0.3 * np.cos(math.sqrt(2) * times), abs=1e-12)
    assert set(points["panel"]) == set(points["orbit"]) == set(points["direction"]) == {1}
    assert list(tmp_path.iterdir()) == []


def test_python_values_mean_what_the_macros_strings_do():
    native = texham.section(
        H=OSCILLATORS + sympy.Symbol("a") * x**2 * y,
        where={"a": np.float64(0.1)},
        pairs=[(x, p_x), ("y", "p_y")],
        plane=[sympy.Eq(x, 0), p_x > 0],
        energy=np.array([0.5, 0.75]),
        start={y: [Fraction(1, 10), 0.2], p_y: 0, "p_x": ">0"},
        window={y: (-1, 1.5)},
        crossings=np.int64(3),
        boundary=False,
    )
    typed = texham.section(
        H=r"\half(p_x^2+p_y^2+x^2+2y^2)+ax^2y % a comment",
        preamble=r"\newcommand\half{\frac12}",
        where="a=0.1",
        plane="x=0, p_x>0",
        energy="1/2, 3/4",
        start="y=j/10, p_y=0, p_x>0, j=1..2",
        crossings="3",
    )
    assert len(native.points) == 12
    for name in native.points.dtype.names:
        assert native.points[name] == pytest.approx(typed.points[name], abs=1e-12)


def test_an_orbit_follows_the_cosine():
    points = texham.orbit(H=(p**2 + q**2) / 2, start={q: 1, p: 0}, time=7, axes=["t", q]).points
    assert points["q"] == pytest.approx(np.cos(points["t"]), abs=1e-13)


def test_a_normal_form_comes_back_in_sympy():
    form = texham.normal_form(
        H=r"\frac{p^2+q^2}{2}+\lambda\left(q^4+q^3\right)",
        small=r"\lambda",
        order=1,
        variables="actions",
    )
    ((name, action),) = form.definitions.items()
    assert sympy.expand(action) == (p**2 + q**2) / 2
    assert form.terms == {0: sympy.Symbol(name), 1: 3 * sympy.Symbol(name) ** 2 / 2}
    with pytest.raises(AttributeError, match='show="generator"'):
        _ = form.generator


def test_a_formula_takes_for_with_an_underscore():
    roots = texham.formula(H=(p**2 + q**2) / 2, show="momentum", energy=2, for_=p).values
    assert {sympy.expand(root**2) for root in roots} == {4 - q**2}


def test_parse_takes_definitions_and_macros():
    found = texham.parse(r"\half p^2+V(q)", where=["V(s)=s^4"], preamble=r"\def\half{\frac12}")
    assert found == p**2 / 2 + q**4


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda: texham.parse("p^2/2m"), "<H>:1:"),
        (lambda: texham.parse(""), "needs a value"),
        (lambda: texham.section(H=OSCILLATORS, plane="x=0", enrgy=1), "did you mean `energy`"),
        (lambda: texham.section(H=OSCILLATORS, plane="x=0", energy=-1), "<energy>:1:1: error"),
        (lambda: texham.section(H=OSCILLATORS, plane="x=0", energy=math.nan), "finite"),
        (lambda: texham.section(H=OSCILLATORS, data="x.csv"), "only in a document"),
        (lambda: texham.normal_form(H="p^2 - q^2", degree=4), "elliptic"),
    ],
)
def test_bad_input_raises_its_diagnostic(call, text):
    with pytest.raises(texham.TexhamError) as raised:
        call()
    assert text in str(raised.value)


def test_an_engines_warning_is_a_python_warning():
    with pytest.warns(UserWarning, match="never"):
        texham.section(H=OSCILLATORS, plane="x=2", start=START)


def test_results_show_themselves_in_jupyter():
    section = texham.section(H=OSCILLATORS, plane="x=0", start=START, crossings=50)
    orbit = texham.orbit(H=OSCILLATORS, start=START, time=20)
    for picture in (section, orbit):
        assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")
    form = texham.normal_form(H="(p^2+q^2)/2 + q^4/4", degree=4, variables="actions")
    assert r"\frac{3}{8}" in form._repr_latex_()
    assert r"\sin" in texham.formula(H="p^2/2 - cos(q)", show="equations")._repr_latex_()


def test_a_sympy_symbol_stays_a_symbol_whatever_its_name():
    e, q = sympy.symbols("e q")
    assert texham.formula(f=e**q + sympy.exp(q)).values == [e**q + sympy.exp(q)]
    with pytest.raises(texham.TexhamError, match="called `pi`"):
        texham.formula(f=sympy.Symbol("pi") * q)
