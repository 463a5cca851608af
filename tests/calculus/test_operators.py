import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import texham
from tests.calculus.checks import System, number, value

UNIT = "(p^2+q^2)/2"
HEAVY = "p^2/(2*m) + k*q^2/2"
SOFT = "(p^2+q^2)/2 - (p^2+q^2)^2"
ISOTROPIC = "(p_x^2+p_y^2+x^2+y^2)/2"
ONE_TWO = "(p_1^2+q_1^2/4)/2 - (p_2^2+q_2^2)/2"

POLYNOMIAL = [
    (HEAVY, "q^4 + q*p^2 + p^2"),
    (SOFT, "q^3*p + q^2"),
    (ONE_TWO, "(q_1+q_2)^3 + p_1*p_2*q_1"),
    ("(p_1^2+p_2^2)/2 + 5*(q_1^2+q_2^2)/4 + 3*q_1*q_2/2", "q_1^3"),
    ("(p^2+q^2)/2 + q", "q^3"),
    ("((p_x+y)^2 + (p_y-x)^2)/2", "x^2*y"),
    ("I_1 + 2*I_2", "I_1*cos(phi_1)^2*cos(phi_2) + sin(phi_2)"),
    ("I^2/2", "I*sin(phi)^2 + cos(phi)"),
]
TRANSCENDENTAL = [
    *((UNIT, g) for g in ("cos(q)", "q*sin(a*q)", "p^2*cos(q)^2", "q*exp(q+1)", "exp(-q^2)")),
    *((UNIT, g) for g in ("1/(1+q^2)", "q^2*p^2/(1+q^2)^2", "1/((1+q^2)*(2+q^2))", "q/(q-2)")),
    *((UNIT, g) for g in ("q^2*sqrt(1+q^2)", "(2+q)^(-3/2)", "(1+q^2)^(3/2)", "p^2*log(1+q^2)")),
    *((UNIT, g) for g in ("abs(q)^3", "p^2*abs(q)^(5/2)", "2^q", "p*sinh(q+p)", "1/(q+p-3)^2")),
    (HEAVY, "(1-exp(-q))^2"),
    (SOFT, "cos(q)"),
    (ISOTROPIC, "x*y*cos(x-y)"),
    (ISOTROPIC, "1/sqrt(1+x^2+y^2)"),
    (ISOTROPIC, "x^2/(1+x^2+y^2)"),
    (ONE_TWO, "q_2*cos(q_1)"),
    ("I^2/2", "cos(phi)/(2+cos(phi))"),
]


def around(system, g, point):
    """Gauss's weights, their phases from 0 to 2π, and `g` there on one turn of the orbit."""
    period = number(value(**system.keys, show="period"), point)
    nodes, weights = np.polynomial.legendre.leggauss(600)
    return weights / 2, np.pi * (nodes + 1), system.along(g, point, period * (nodes + 1) / 2)


@pytest.mark.parametrize(("text", "g"), POLYNOMIAL + TRANSCENDENTAL)
def test_an_average_is_the_mean_along_the_orbit(text, g):
    system = System(text, g)
    found = value(**system.keys, where=f"g={g}", f=r"\langle g\rangle")
    for point in map(system.point, (1, 2)):
        weights, _, along = around(system, texham.parse(g), point)
        assert number(found, point) == pytest.approx(weights @ along, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(("text", "g"), POLYNOMIAL)
def test_s_is_its_defining_integral(text, g):
    system = System(text, g)
    found = value(**system.keys, where=f"g={g}", f=r"\mathcal{S}(g)")
    for point in map(system.point, (1, 2, 3)):
        weights, phases, along = around(system, texham.parse(g), point)
        assert number(found, point) == pytest.approx(weights @ ((phases - np.pi) * along), abs=1e-8)


@settings(max_examples=10)
@given(st.lists(st.tuples(*[st.integers(0, 2)] * 4), min_size=1, max_size=3))
def test_s_solves_the_homological_equation(exponents):
    g = "+".join("q_1^{}*q_2^{}*p_1^{}*p_2^{}".format(*powers) for powers in exponents)
    system = System(ONE_TWO)
    mean, s = (
        value(**system.keys, where=f"g={g}", f=f) for f in (r"\langle g\rangle", r"\mathcal{S}(g)")
    )
    frequency = sympy.Rational(1, 2)
    assert sympy.expand(system.bracket(s, system.H) / frequency - texham.parse(g) + mean) == 0
    assert sympy.expand(system.bracket(mean, system.H)) == 0


def test_without_a_period_the_average_is_over_the_torus():
    found = value(H="(p_1^2+q_1^2)/2 + (p_2^2+2*q_2^2)/2", f=r"\langle\cos(q_1-q_2)\rangle")
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)[:, None]
    wanted = np.cos(0.5 * np.cos(angles) - 1.5 * np.cos(angles.T)).mean()
    state = dict(zip(sympy.symbols("q_1 p_1 q_2 p_2"), (0.3, 0.4, 1.5, 0), strict=True))
    assert number(found, state) == pytest.approx(wanted)


@pytest.mark.parametrize(("bracket", "wanted"), [("qp", 1), ("pq", -1)])
def test_the_sign_of_the_bracket(bracket, wanted):
    assert value(f=r"\{q,p\}", bracket=bracket) == wanted


def test_the_sign_of_the_bracket_leaves_the_flow_alone():
    found = {value(H=UNIT, f=r"\mathcal{S}(q)", bracket=sign) for sign in ("qp", "pq")}
    assert found == {-sympy.Symbol("p")}


@pytest.mark.parametrize(
    ("text", "integral"),
    [
        ("(p_x^2+p_y^2)/2 - 1/sqrt(x^2+y^2)", "p_y*(x*p_y-y*p_x) - x/sqrt(x^2+y^2)"),
        (
            "(p_x^2+p_y^2)/2 + (exp(2*y+2*sqrt(3)*x) + exp(2*y-2*sqrt(3)*x) + exp(-4*y))/24",
            "8*p_x*(p_x^2-3*p_y^2) + (p_x+sqrt(3)*p_y)*exp(2*y-2*sqrt(3)*x)"
            "+ (p_x-sqrt(3)*p_y)*exp(2*y+2*sqrt(3)*x) - 2*p_x*exp(-4*y)",
        ),
        ("(p_x^2 + p_y^2/sin(x)^2)/2", "p_x*sin(y) + p_y*cot(x)*cos(y)"),
    ],
)
def test_the_bracket_with_a_first_integral_is_printed_as_zero(text, integral):
    assert value(H=text, where=f"F={integral}", f=r"\{F,H\}") == 0


def test_a_tiny_bracket_is_not_taken_for_zero():
    assert value(f=r"\{q^2+p^2, q^2+p^2+10^{-80}q\}") == -2 * sympy.Symbol("p") / 10**80


def test_a_parameter_keeps_its_sign_where_no_flow_is_needed():
    found = value(f=r"\frac{\partial}{\partial x}\left(x\sqrt{a^2}\right)")
    assert found == abs(sympy.Symbol("a"))
