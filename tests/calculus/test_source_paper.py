"""The printed results of Takato and Vallejo, by the labels of their Maxima output."""

import pytest
import sympy

import texham
from tests.calculus.checks import value, values
from tests.support.reference import reference

FREE = "(p_1^2+w_1^2*q_1^2)/2-(p_2^2+w_2^2*q_2^2)/2"
RESONANT = {"H": FREE, "where": "w_1=1, w_2=2, H_1=(q_1+q_2)^4/4", "bracket": "pq"}
SECOND_TERM = r"\frac12\langle\{\mathcal{S}(H_1),H_1\}\rangle"

O15_SECOND = """255168*q2^6 + (1184256*q1^2+191376*p2^2+1184256*p1^2)*q2^4
    + (225792*q1^4+(592128*p2^2+4580352*p1^2)*q1^2+47844*p2^4+592128*p1^2*p2^2+225792*p1^4)*q2^2
    + (2064384*p1*p2*q1^3-2064384*p1^3*p2*q1)*q2 + 48384*q1^6 + (314496*p2^2+145152*p1^2)*q1^4
    + (74016*p2^4-403200*p1^2*p2^2+145152*p1^4)*q1^2 + 3987*p2^6 + 74016*p1^2*p2^4
    + 314496*p1^4*p2^2 + 48384*p1^6"""
O15_FIRST = """48*q2^4 + (192*q1^2+24*p2^2+192*p1^2)*q2^2 + 48*q1^4 + (48*p2^2+96*p1^2)*q1^2
    + 3*p2^4 + 48*p1^2*p2^2 + 48*p1^4"""
RHOS = {
    r"\rho_1": "q1^2+p1^2",
    r"\rho_2": "4*q2^2+p2^2",
    r"\rho_3": "p2*(p1^2-q1^2)-4*p1*q1*q2",
    r"\rho_4": "2*q2*(p1^2-q1^2)+2*q1*p1*p2",
}


def same(found, text):
    return sympy.expand(found - texham.parse(text)) == 0


def test_o9_the_flow():
    wanted = [
        "p1*sin(t*w1)/w1 + q1*cos(t*w1)",
        "q2*cos(t*w2) - p2*sin(t*w2)/w2",
        "p1*cos(t*w1) - q1*w1*sin(t*w1)",
        "q2*w2*sin(t*w2) + p2*cos(t*w2)",
    ]
    assert values(H=FREE, show="flow") == [texham.parse(text) for text in wanted]


def test_o11_the_average_for_any_frequencies():
    wanted = """(((3*q2^4+12*q1^2*q2^2+3*q1^4)*w1^4 + (12*p1^2*q2^2+6*p1^2*q1^2)*w1^2 + 3*p1^4)*w2^4
        + ((6*p2^2*q2^2+12*p2^2*q1^2)*w1^4 + 12*p1^2*p2^2*w1^2)*w2^2 + 3*p2^4*w1^4)
        / (32*w1^4*w2^4)"""
    assert same(value(H=FREE, f=r"\langle (q_1+q_2)^4/4 \rangle"), wanted)


def test_o15_the_first_term():
    assert same(512 * value(**RESONANT, f=r"\langle H_1\rangle"), O15_FIRST)


def test_o15_and_o16_the_second_term():
    found = value(**RESONANT, f=SECOND_TERM)
    assert same(4587520 * found, O15_SECOND)
    case = next(
        c for c in reference("normal-forms.json")["cases"] if c["id"] == "pais_uhlenbeck_1_-2"
    )
    assert same(found, case["N"]["2"])


def test_o20_in_the_papers_invariants():
    wanted = """63*rho4^2/5120 + 351*rho3^2/5120 + 3987*rho2^3/4587520 + 2313*rho1*rho2^2/143360
        + 27*rho1^3/2560"""
    variables = ", ".join(f"{name}={text}" for name, text in RHOS.items())
    assert same(value(**RESONANT, f=SECOND_TERM, variables=variables), wanted)


def test_o19_every_member_of_the_family_is_the_second_term():
    family = """-rho4^2*(5120*r-63)/5120 - rho3^2*(5120*r-351)/5120 + rho1^2*rho2*r
        + 3987*rho2^3/4587520 + 2313*rho1*rho2^2/143360 + 27*rho1^3/2560"""
    assert sympy.expand(value(**RESONANT, f=SECOND_TERM) - texham.parse(family, RHOS)) == 0


def test_o7_hamiltons_equations():
    found = values(H="w1*(x^2+v^2)/2+w2*(q^2+p^2)/2", pairs="(x,v),(q,p)", show="equations")
    assert found == [texham.parse(text) for text in ("v*w1", "p*w2", "-w1*x", "-q*w2")]


def test_o30_the_momentum():
    elastic = "(p1^2+p2^2)/2+(q1^2+q2^2)/2-0.75*q1^2*(1+q2)/2"
    lower, upper = values(H=elastic, show="momentum", energy="0.00875", for_="p_2")
    assert upper.exp == sympy.S.Half and lower == -upper
    assert same(4 * upper**2, "-4*q2^2+3*q1^2*q2-q1^2-4*p1^2+0.07")


@pytest.mark.parametrize(
    ("f", "wanted"),
    [
        (r"\int(\sin x+\cos 2x)\,dx", "sin(2*x)/2-cos(x)"),
        (r"\int_0^{\pi/3}(\sin x+\cos 2x)\,dx", "(sqrt(3)+2)/4"),
    ],
)
def test_the_integrals(f, wanted):
    assert same(value(f=f), wanted)
