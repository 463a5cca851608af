"""Results are printed as one writes them by hand, and mean what was computed."""

import re

import pytest
import sympy

import texham
from tests.normal_forms.algebra import normal_form


def printed(result):
    return result._repr_latex_().removeprefix("$\\displaystyle ").removesuffix("$")


FORMS = {
    "fractions": {"H": "(p_x^2+p_y^2+x^2+y^2)/2+x^2y-y^3/3", "degree": 6},
    "Hopf": {"H": "(p_x^2+p_y^2+x^2+4y^2)/2+x^2y", "degree": 6, "variables": "hopf"},
    "roots": {"H": "(p_x^2+p_y^2+x^2+2y^2)/2+x^2y", "degree": 6, "variables": "actions"},
    "angles": {"H": "(p_x^2+p_y^2+x^2+4y^2)/2+x^2y", "degree": 5, "variables": "actions"},
    "symbols": {"H": r"(p_x^2+p_y^2+a^2x^2+b^2y^2)/2+cx^2y", "degree": 4, "variables": "actions"},
    "masses": {"H": r"\frac{p^2}{2m}+\frac k2q^2+\beta q^3", "degree": 6, "variables": "actions"},
    "small": {"H": r"(p^2+q^2)/2-\delta(q^2+q^3-pq^3)", "small": r"\delta", "order": 3},
}


@pytest.mark.parametrize("name", FORMS)
def test_a_normal_form_reads_back_as_itself(name):
    form = normal_form(**FORMS[name])
    small = sympy.Symbol("delta") if "small" in FORMS[name] else 1
    wanted = sum(small**power * term for power, term in form.terms.items())
    point = {x: 0.3 + 0.17 * n for n, x in enumerate(sorted(wanted.free_symbols, key=str))}
    text = printed(form)
    assert float(texham.parse(text).subs(point)) == pytest.approx(
        float(wanted.subs(point)), rel=1e-12
    )
    assert not re.search(r"\+ *-|- *-|(?<![\d_^{.])1 *[a-z]|\^\{?1\}?(?![\d/])|\{1\}\{1\}", text), (
        text
    )


def test_symbols_keep_the_authors_spelling():
    hamiltonian = r"\frac{\tilde P^2+\Omega_{\mathrm{eff}}^2\tilde Q^2}2+\varepsilon\tilde Q^4"
    text = printed(normal_form(H=hamiltonian, small=r"\varepsilon", order=1))
    assert all(word in text for word in [r"\varepsilon", r"\Omega_{\mathrm{eff}}", r"\tilde"])


def test_the_order_of_terms_does_not_depend_on_how_h_is_written():
    one = normal_form(H="(p_x^2+p_y^2+x^2+y^2)/2+x^2y-y^3/3", degree=6)
    other = normal_form(H=r"-\frac13y^3+yx^2+\frac12(y^2+p_y^2)+\frac12(p_x^2+x^2)", degree=6)
    assert printed(one) == printed(other)


def test_digits_round_each_coefficient():
    form = normal_form(H="(p^2+2q^2)/2+q^4/3", degree=6, variables="actions", digits=3)
    assert re.findall(r"\d\.\d+", printed(form)) == ["1.41", "0.25", "0.0835"]


def test_symbolic_frequencies_stack_no_fractions():
    hamiltonian = r"(p_1^2+a^2q_1^2+p_2^2+b^2q_2^2)/2+\epsilon q_1^2q_2"
    text = printed(normal_form(H=hamiltonian, small=r"\epsilon", order=2, variables="actions"))
    depths = [
        text[: found.start()].count("{") - text[: found.start()].count("}")
        for found in re.finditer(r"\\t?frac", text)
    ]
    assert depths and not any(depths), text
