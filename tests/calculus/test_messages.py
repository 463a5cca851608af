"""What has no closed form is said so, and so is every assumption."""

import math

import pytest

import texham
from tests.support.formulas import formula
from texham._symbolic.calculus.formula import compute_formula
from texham._symbolic.jobs import FormulaJob

UNIT = "(p^2+q^2)/2"
TWO = "(p_1^2+a^2*q_1^2)/2 + (p_2^2+b^2*q_2^2)/2"
CHAIN = "(p_1^2+p_2^2+p_3^2)/2 + q_1^2 + q_2^2 + q_3^2/2 - q_1*q_2 - q_2*q_3"


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"H": "p^2/2-cos(q)", "show": "flow"}, "no closed form for the flow"),
        ({"H": "(p_x^2+p_y^2+x^2+y^2)/2+x^2*y", "show": "period"}, "no closed form for the flow"),
        ({"H": "p^2/2+(1+cos(t))*q^2", "show": "flow"}, "no closed form for the flow"),
        ({"H": CHAIN, "show": "flow"}, "polynomial of degree 3"),
        ({"H": "p^2/2", "pairs": "(q,p)", "show": "period"}, "`q` does not return"),
        ({"H": "p^2-q^2", "show": "period"}, "not periodic"),
        ({"H": TWO, "show": "period"}, "`a` and `b` are not in a rational ratio"),
        ({"H": TWO, "f": r"\mathcal{S}(q_1)"}, "not periodic"),
        ({"H": "p^2-q^2", "f": r"\langle q^2\rangle"}, "does not oscillate"),
        ({"H": f"{UNIT}+q*cos(2*t)", "f": r"\langle q\rangle"}, "depend on the time"),
        ({"H": UNIT, "f": r"\langle 1/q^2\rangle"}, "singularity"),
        ({"H": UNIT, "f": r"\langle\sqrt{q}\rangle"}, "singularity"),
        ({"H": UNIT, "f": r"\langle\ln(-1-q^2)\rangle"}, "singularity"),
        ({"H": UNIT, "f": r"\langle\tanh q^2\rangle"}, "no closed form for the average"),
        ({"H": UNIT, "f": r"\mathcal{S}(\cos q)"}, "no closed form for S"),
        ({"H": "p^2/2", "f": r"\mathcal{S}(\cos(q/2))"}, "does not return to its value"),
        ({"f": r"\int\sin(\sin x)\,dx"}, "no real closed form"),
        ({"f": r"\int_{-1}^1 x^{-2}\,dx"}, "diverges"),
        ({"f": r"\int_0^\pi \tan^2 x\,dx"}, "diverge"),
        ({"f": r"\int_0^2 \sqrt{1-x}\,dx"}, "no real closed form"),
        ({"f": r"\frac{\partial^2 |x|}{\partial x^2}"}, "no real, finite closed form"),
        ({"H": UNIT, "show": "momentum", "energy": -1, "for_": "p"}, "no real `p`"),
        ({"H": "p^5+p+q^2", "show": "momentum", "energy": 1, "for_": "p"}, "no closed form"),
        ({"H": "p+sin(p)+q", "show": "momentum", "energy": 1, "for_": "p"}, "no closed form"),
    ],
)
def test_a_refusal_gives_the_reason(keys, text):
    with pytest.raises(texham.TexhamError, match=text):
        texham.formula(**keys)


def test_the_operators_stop_at_order_two():
    with pytest.raises(texham.TexhamError, match="beyond order 2"):
        texham.normal_form(H=f"{UNIT}+s*cos(q)", small="s", order=3)


def notes(f=None, hamiltonian=None, show="value", pairs=((), ())):
    f, hamiltonian = (text and formula(text, operators=True) for text in (f, hamiltonian))
    return [r.message for r in compute_formula(FormulaJob(show, f, hamiltonian, *pairs)).remarks]


def test_an_average_names_the_resonances_at_which_it_fails():
    found = notes(r"\langle q_1^2q_2\rangle", TWO, pairs=(("q_1", "q_2"), ("p_1", "p_2")))
    assert found == ["the average holds unless one of these vanishes: `2*a - b`"]


def test_a_flow_names_the_sign_that_it_assumed():
    found = notes(hamiltonian="p^2+(a-b)*q^2", show="flow", pairs=(("q",), ("p",)))
    assert found == ["the result takes `4*(a - b)` to be positive"]


@pytest.mark.parametrize(
    ("f", "wanted"),
    [
        (r"\int x^n\,dx", ["the integral holds for `n ≠ -1`"]),
        (r"\int_0^\infty e^{-ax}\,dx", ["the integral holds for `a > 0`"]),
        (r"\int_0^a x\,dx", []),
    ],
)
def test_an_integral_names_its_conditions(f, wanted):
    assert notes(f) == wanted


def test_a_function_that_is_no_polynomial_resonates_in_whole_families():
    free = "(p_1^2+a^2q_1^2+p_2^2+b^2q_2^2)/2"
    keys = {"H": free + r"+\epsilon q_1\sin q_2", "small": r"\epsilon", "order": 1}
    form = texham.normal_form(**keys)
    assert form.excluded == [texham.parse("a - n_1*b")]
    assert any("any whole number" in note for note in form.notes)
    with pytest.raises(texham.TexhamError, match="detuning"):
        texham.normal_form(**keys, resonance="1:1")


@pytest.mark.parametrize(
    ("f", "a", "wanted"),
    [
        (r"\int_{-a}^{a}\frac{dx}{x^2-1}", 0.5, -math.log(3)),
        (r"\int_0^1\frac{dx}{(x-a)^2}", 2, 0.5),
        (r"\int_0^{2\pi}\frac{dx}{a+\cos x}", 1.25, 2 * math.pi / 0.75),
        (r"\int_0^1x^a\,dx", 1, 0.5),
    ],
)
def test_an_integral_that_may_diverge_says_so_and_is_real_part_by_part(f, a, wanted):
    result = texham.formula(f=f)
    (found,) = result.values
    assert eval(
        str(found), vars(math) | {"a": a, "Abs": abs, "sign": lambda x: x / abs(x)}
    ) == pytest.approx(wanted)
    assert "0**" not in str(found)
    assert any("converges" in note for note in result.notes)
