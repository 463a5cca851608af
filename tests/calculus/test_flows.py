import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import texham
from tests.calculus.checks import System, number, t, value, values

SOLVABLE = [
    "p^2/(2*m) + k*q^2/2",
    "p^2/(2*m) + m*g*q",
    "p^2/2 - k*q^2/2",
    "(p^2+q^2)/2 + q + 3*p",
    "q*p",
    "q*p^2",
    "p^2/2 + w^2*q^2/2 - F*q*cos(W*t)",
    "(p^2+q^2)/2 - q*cos(t)",
    "(p^2-q^2)/2 - q*t*exp(-t)",
    "(p_1^2+p_2^2)/2 + q_1^2 - q_1*q_2 + q_2^2/2",
    "(p_1^2+p_2^2)/(2*m) + k*(q_1^2+q_2^2)/2 + c*(q_1-q_2)^2/2",
    "(p_1^2+p_2^2)/2 + (q_1-q_2)^2/2",
    "((p_x+b*y/2)^2 + (p_y-b*x/2)^2)/2 - F*x",
    "(p_x^2+p_y^2)/2 + x*p_y - y*p_x",
    "x*p_x + y*p_y + 2*(x*p_y - y*p_x)",
    "(p_x^2+p_y^2)/2 + y*p_x - x*p_y + x^2/8 - 5*y^2/8 - x*y",
    "(p^2+q^2)/2 - (p^2+q^2)^2",
    "p^4/4 + p^2*q^2/2 + q^4/4",
    "sqrt(1+p^2+q^2)",
    "sqrt(m^2+p^2) + F*q",
    "(p_1^2+q_1^2)*(1 + p_2^2+q_2^2)",
    "(p_x^2+p_y^2+x^2+y^2)/2 + (x*p_y-y*p_x)^2",
    "p_x + x^3 + p_y^2/2",
    "I^2/2",
]


def assert_follows_the_orbit(system, flow):
    point = system.point(1)
    for x, path in zip(system.variables, flow, strict=True):
        (wanted,) = system.along(x, point, [0.9])
        assert number(path, point | {t: 0.9}) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("text", SOLVABLE)
def test_the_flow_follows_the_numerical_orbit(text):
    system = System(text)
    assert_follows_the_orbit(system, values(**system.keys, show="flow"))


@settings(max_examples=12)
@given(st.lists(st.integers(-2, 2), min_size=6, max_size=6))
def test_any_quadratic_hamiltonian_has_a_flow(numbers):
    monomials = ("x^2", "x*y", "y^2", "x*p_y", "y*p_y", "x")
    terms = "".join(f"+({n})*{m}" for n, m in zip(numbers, monomials, strict=True))
    system = System(f"(p_x^2+p_y^2)/2{terms}")
    assert_follows_the_orbit(system, values(**system.keys, show="flow"))


def test_evolution_is_the_function_on_the_orbit():
    system, f = System("p^2/2 + 2*q^2"), "q*p + exp(q)"
    point = system.point(2)
    (wanted,) = system.along(texham.parse(f), point, [1.3])
    found = value(**system.keys, show="evolution", f=f)
    assert number(found, point | {t: 1.3}) == pytest.approx(wanted, abs=1e-9)


def test_a_constant_of_motion_evolves_without_a_flow():
    kepler = "(p_x^2+p_y^2)/2 - 1/sqrt(x^2+y^2)"
    assert value(H=kepler, show="evolution", f="x*p_y-y*p_x") == texham.parse("x*p_y-y*p_x")


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("(p_1^2+q_1^2/4)/2 + (p_2^2+q_2^2)/2", "4*pi"),
        ("(p_1^2+q_1^2)/2 - (p_2^2+4*q_2^2)/2", "2*pi"),
        ("3*(p_1^2+q_1^2) + 2*(p_2^2+q_2^2)", "pi"),
        ("(p_1^2+q_1^2)/2 + 1.00001*(p_2^2+q_2^2)/2", "200000*pi"),
        ("(p_1^2+8*q_1^2)/2 + (p_2^2+18*q_2^2)/2", "sqrt(2)*pi"),
        ("(p_1^2+w^2*q_1^2)/2 + (p_2^2+4*w^2*q_2^2)/2", "2*pi/w"),
        ("p^2/(2*m) + k*q^2/2", "2*pi*sqrt(m/k)"),
        ("p^2/2e-30 + q^2/2", "2e-15*pi"),
        ("(p^2+q^2)/2 - (p^2+q^2)^2", "2*pi/abs(1-4*p^2-4*q^2)"),
        ("2*I_1 - 6*I_2", "pi"),
    ],
)
def test_the_least_period(text, period):
    system = System(text)
    found, wanted = value(**system.keys, show="period"), texham.parse(period)
    for point in map(system.point, range(4)):
        assert number(found / wanted, point) == pytest.approx(1)


def test_hamiltons_equations_are_the_gradient():
    system = System(
        "(p_1^2+2*p_2^2-2*p_1*p_2*cos(q_1-q_2))/(4-2*cos(q_1-q_2)^2) - 2*cos(q_1) - cos(q_2)"
    )
    point = system.point(3)
    found = [number(rate, point) for rate in values(**system.keys, show="equations")]
    wanted = [number(system.bracket(x, system.H), point) for x in system.variables]
    np.testing.assert_allclose(found, wanted, rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "unknown", "count"),
    [
        ("p^2/(2*m) + k*q^2/2", "p", 2),
        ("(p_x^2+p_y^2)/2 + y*p_x - x*p_y", "p_x", 2),
        ("p_r^2/2 + p_x^2/(2*r^2) - 1/r", "p_x", 2),
        ("-p^2/2 + q^2", "p", 2),
        ("sqrt(m^2+p^2) + q^2", "p", 2),
        ("p^4 + q^2", "p", 2),
        ("p^2/2 - cos(q)", "q", 2),
        ("exp(p) + q", "p", 1),
        ("2*I_1 + I_2^2", "I_1", 1),
    ],
)
def test_the_roots_give_the_energy_and_include_the_state(text, unknown, count):
    system, x = System(text), sympy.Symbol(unknown)
    roots = values(**system.keys, show="momentum", energy="E", for_=unknown)
    assert len(roots) == count
    for point in map(system.point, range(4)):
        energy = number(system.H, point)
        found = [number(root, point | {sympy.Symbol("E"): energy}) for root in roots]
        assert [number(system.H, point | {x: v}) for v in found] == pytest.approx([energy] * count)
        assert min(abs(v - point[x]) for v in found) < 1e-9
