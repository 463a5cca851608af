import math

import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st

from tests.formula.reading import read, read_printed
from tests.formula.styles import VALUES, as_code, as_latex, trees, value_of
from texham._diagnostics import TexhamError
from texham._formula.plain import plain
from texham._numeric.arrays import evaluate
from texham._render.display.latex import latex

TOKENS = r"""
    x y p_x q1 e E t d i V H 0 1 2 12 0.5 1e-3 . , ; : ! ' + - * ** / ^ _ = < > | & ( ) [ ] { }
    \{ \} \\ \, \quad \frac \sqrt \sin \ln \exp \left \right \bigl \sum \int \partial
    $ # ~ \langle \rangle \Delta \binom g np.
    \cdot \theta \pi \dot \tilde \mathrm \text \operatorname \over \infty \dots \begin{split}
    \end{split} \label \eqref \mathcal{S} \limits \substack sin Sum Log ² ₁ − √ θ é
""".split()  # noqa: SIM905


def known_value(tree):
    try:
        return pytest.approx(value_of(tree), rel=1e-6)
    except (ArithmeticError, ValueError):
        return reject()


@pytest.mark.parametrize("reading", [read, read_printed])
@settings(max_examples=400)
@given(trees, st.randoms())
def test_latex_in_any_style_has_the_value_of_its_tree(reading, tree, chance):
    wanted, text = known_value(tree), as_latex(tree, chance)
    assert evaluate(reading(text), VALUES) == wanted, text


@settings(max_examples=400)
@given(trees, st.randoms())
def test_code_in_any_style_has_the_value_of_its_tree(tree, chance):
    wanted, text = known_value(tree), as_code(tree, chance)
    assume(not ("[" in text and "E^" in text))  # Mathematica's E^x is the exponential.
    assert evaluate(read(text), VALUES) == wanted, text


@settings(max_examples=400)
@given(trees, st.randoms())
def test_what_texham_prints_has_the_value_of_its_tree(tree, chance):
    wanted, expr = known_value(tree), read(as_latex(tree, chance))
    assert evaluate(read_printed(latex(expr)), VALUES | {"e": math.e}) == wanted, latex(expr)
    assert eval(plain(expr), vars(math) | VALUES) == wanted, plain(expr)


@pytest.mark.parametrize("reading", [read, read_printed])
@settings(max_examples=1500)
@given(st.lists(st.sampled_from([*TOKENS, " "]), max_size=12), st.booleans())
def test_any_tokens_give_a_value_or_a_diagnostic_with_a_way_out(reading, tokens, operators):
    text = "".join(token + " " * token[1:].isalpha() for token in tokens)
    try:
        assert plain(reading(text, ["V(s)=s^2"], operators=operators))
    except TexhamError as refusal:
        assert all(found.span and found.hint for found in refusal.diagnostics), text
