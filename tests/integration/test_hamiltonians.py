"""Any smooth H: every function, any units, any number of degrees of freedom."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from tests.integration.systems import (
    DOUBLE_PENDULUM,
    HENON_HEILES,
    LINE,
    ONE_OF_EACH,
    PLANE,
    energy_errors,
    name_of,
    trace,
)
from tests.support.formulas import formula
from texham._diagnostics import JobError
from texham._formula import tree
from texham._formula.tree import Function, Power, Product, Sum, Symbol, number
from texham._numeric.arrays import Formulas
from texham._numeric.derivatives import vector_field
from texham._numeric.system import Method, System

START = (0.3, -0.2, 0.1, 0.25)


def assert_agrees_with_scipy(hamiltonian, end=2.0):
    """scipy is given the field of the tree differentiator, which the tape does not use."""
    field = Formulas(vector_field(System(hamiltonian, PLANE[:2], PLANE[2:])))

    def rates(t, state):
        return field({"t": t, **dict(zip(PLANE, state, strict=True))})

    expected = solve_ivp(rates, (0, end), START, "DOP853", rtol=1e-13, atol=1e-14).y[:, -1]
    for method in (Method(), Method("gauss6", 0.005)):
        orbits = trace(hamiltonian, PLANE, end, START, crossings=1, method=method)
        assert orbits.states[0] == pytest.approx(expected, abs=1e-11)


def perturbed(term):
    weight = number(Fraction(1, 10))
    return Sum((formula("(p_x^2+p_y^2+x^2+2y^2)/2"), Product((weight, term))))


@pytest.mark.parametrize("name", sorted(tree.FUNCTIONS - {"Abs", "sign"}))
def test_every_function(name):
    inner = formula(f"{1.6 if name == 'acosh' else 0.6}+x/3+yp_x/2")
    arguments = (inner, formula("p_y-1")) if name == "atan2" else (inner,)
    assert_agrees_with_scipy(perturbed(Function(name, arguments)))


@pytest.mark.parametrize(
    "term",
    [
        "(1+x)^{-3/2}+(1+y)^{1/3}+(2+p_x)^{-17}",
        r"2^{xp_y}+(1+x)^{y}+(1+y)^{\pi}",
        r"\frac{x}{1+y}+\frac{p_x^2y}{(1+y)^2}+\frac{x+y}{(1+y)(2+x)}",
        "x(x+1)(x+2)+(y-1)(y+1)p_x",
        r"x\cos(3t)+t^2yp_x+\frac{p_y}{1+t}+xe^{-t}",
    ],
)
def test_powers_quotients_and_the_time(term):
    assert_agrees_with_scipy(perturbed(formula(term)))


def _compound(parts):
    def positive(part):
        return Sum((number(2), Power(part, number(2))))

    exponents = st.sampled_from([-1, -2, Fraction(1, 2), Fraction(-3, 2)]).map(number)
    return st.one_of(
        st.lists(parts, min_size=2, max_size=3).map(lambda terms: Sum(tuple(terms))),
        st.lists(parts, min_size=2, max_size=3).map(lambda factors: Product(tuple(factors))),
        st.builds(Power, parts.map(positive), exponents),
        st.builds(Function, st.sampled_from(["sin", "cos", "atan", "tanh"]), st.tuples(parts)),
    )


LEAVES = st.sampled_from([*map(Symbol, (*PLANE, "t")), number(-1), number(Fraction(1, 2))])


@settings(max_examples=30)
@given(st.lists(_compound(st.recursive(LEAVES, _compound, max_leaves=5)), min_size=2, max_size=3))
def test_random_hamiltonians(terms):
    assert_agrees_with_scipy(perturbed(Sum((terms[0], Product(tuple(terms))))), end=0.5)


@pytest.mark.parametrize("method", ONE_OF_EACH, ids=name_of)
def test_si_units_give_the_crossings_of_natural_units(method):
    second, metre, kilogram = 1e-15, 1e-10, 1e-30
    natural = trace("p^2/2+q^2/2+q^4", LINE, "q-0.3", (1, 0), method=method)
    units = np.array([metre, kilogram * metre / second])
    tiny = trace(
        r"\frac{p^2}{2\cdot10^{-30}}+\frac{q^2}{2}+10^{20}q^4",
        LINE,
        r"q-3\cdot10^{-11}",
        (metre, 0),
        scales=tuple(units),
        method=Method(method.name, method.step and method.step * second),
    )
    assert tiny.t / second == pytest.approx(natural.t, abs=1e-11)
    assert tiny.states / units == pytest.approx(natural.states, abs=1e-11)


def test_a_year_in_seconds():
    hamiltonian = r"\frac{p_x^2+p_y^2}{12\cdot10^{24}}-\frac{81\cdot10^{43}}{\sqrt{x^2+y^2}}"
    scales = (1.5e11, 1.5e11, 1.8e29, 1.8e29)
    orbits = trace(hamiltonian, PLANE, "y", (1.5e11, 0, 0, 1.8e29), "up", scales=scales)
    assert orbits.t == pytest.approx(math.tau * 5e6 * np.arange(1, 51), rel=1e-13)


@pytest.mark.parametrize(
    ("potential", "turning_point"),
    [
        ("q^{200}", 0.5 ** (1 / 200)),
        (r"\tanh(1000(q^2-1))+1", math.sqrt(1 + math.atanh(-0.5) / 1000)),
        ("e^{-10^6(q^2-1)^2}", math.sqrt(1 - math.sqrt(math.log(2)) / 1000)),
        (r"\frac{1}{1+(1000(q^2-1))^{20}}", math.sqrt(0.999)),
    ],
)
def test_a_thin_wall_beyond_a_flat_floor_is_not_leapt(potential, turning_point):
    orbits = trace(f"p^2/2+{potential}", LINE, "p", (0, 1), crossings=10)
    assert orbits.states[:, 0] == pytest.approx([turning_point, -turning_point] * 5, abs=1e-12)


def test_a_short_pulse_is_not_leapt():
    orbits = trace("p^2/2-qe^{-100(t-50)^2}", LINE, 100.0, (0, 0), crossings=1)
    assert orbits.states[0, 1] == pytest.approx(math.sqrt(math.pi) / 10, abs=1e-14)


@pytest.mark.parametrize("method", ONE_OF_EACH, ids=name_of)
def test_a_normal_mode_of_a_chain_of_many_masses(method):
    n = 24
    kinetic = "+".join(f"p_{{{i}}}^2/2" for i in range(n))
    springs = "+".join(f"(q_{{{i}}}-q_{{{(i + 1) % n}}})^2/2" for i in range(n))
    variables = tuple(f"{letter}_{i}" for letter in "qp" for i in range(n))
    start = [*np.cos(5 * math.tau * np.arange(n) / n), *np.zeros(n)]
    orbits = trace(f"{kinetic}+{springs}", variables, "q_0", start, crossings=5, method=method)
    frequency = 2 * math.sin(5 * math.pi / n)
    assert orbits.t == pytest.approx(math.pi * np.arange(0.5, 5) / frequency, abs=1e-8)


@pytest.mark.parametrize(
    ("hamiltonian", "start", "end", "energy"),
    [
        (HENON_HEILES, (0, -0.1, 0.489, 0), 1e5, 1 / 8),
        (DOUBLE_PENDULUM, (0, 0.5, 1.8, 0), 1e4, 1.5),
    ],
    ids=["Hénon-Heiles", "double pendulum"],
)
def test_energy_along_a_long_chaotic_orbit(hamiltonian, start, end, energy):
    orbits = trace(hamiltonian, PLANE, "x", start, time=end)
    assert orbits.t[-1] > 0.99 * end
    assert energy_errors(hamiltonian, PLANE, orbits).max() < 1e-12 * energy


@pytest.mark.parametrize("term", [r"q\sqrt{-1}", r"q\ln(0)", "10^{400}q^2"])
def test_a_constant_without_a_value_is_refused(term):
    with pytest.raises(JobError) as refusal:
        trace(f"p^2/2+{term}", LINE, "q", (1, 0))
    assert refusal.value.remark.key == "H"
