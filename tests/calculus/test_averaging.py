"""Normal forms by the two operators."""

import numpy as np
import pytest
import sympy
from scipy.integrate import quad
from scipy.optimize import brentq

import texham
from tests.calculus.checks import System, number
from tests.support.formulas import formula
from tests.support.reference import reference
from texham._formula.conversion import to_sympy
from texham._formula.plain import plain
from texham._symbolic.calculus.averaging import averaged_terms
from texham._symbolic.jobs import NormalFormJob

CASES = {case["id"]: case for case in reference("normal-forms.json")["cases"]}
q, p = sympy.symbols("q p")


def averaged(text, order=2):
    system = System(text)
    sides = (tuple(map(str, side)) for side in (system.coordinates, system.momenta))
    return averaged_terms(NormalFormJob(formula(text), *sides, order, "s"))


def terms(text, order=2):
    return [to_sympy(term) for _, term in averaged(text, order).terms]


def expected(text):
    return sympy.sympify(text).subs({f"{x}{k}": f"{x}_{k}" for x in "qpJ" for k in (1, 2)})


def hamiltonian(case):
    return "+".join(f"s^{power}*({part})" for power, part in enumerate(case["H"]))


@pytest.mark.parametrize(
    "name",
    [
        *("avg_cos", "avg_lorentzian", "variable_frequency_1dof", "elastic_pendulum_paper"),
        *("henon_heiles", "nonresonant_1_sqrt2", "coupled_springs_2_1", "nonzero_H2"),
        *("two_parameter_1_1", "coupled_springs_1_sqrt3", "detuned_spring_pendulum"),
    ],
)
def test_the_reference_cases(name):
    case = CASES[name]
    found = terms(hamiltonian(case), min(case["order"], 2))
    for power, term in enumerate(found[1:], start=1):
        assert sympy.cancel(term - expected(case["N"][str(power)])) == 0


def test_a_varying_frequency_in_actions():
    case = CASES["variable_frequency_1dof"]
    found = texham.normal_form(H=hamiltonian(case), small="s", order=2, variables="actions").terms
    (action,) = found[2].free_symbols
    assert sympy.cancel(found[2].subs(action, "J_1") - expected(case["N_actions"]["2"])) == 0


@pytest.mark.parametrize(
    "text",
    [
        "p^2/2 + 9*q^2/2 + s*(q^3 + q*p^2) + s^2*q^4",
        "(p_1^2+4*q_1^2)/2 - (p_2^2+16*q_2^2)/2 + s*(q_1+q_2)^3",
        "(p_1^2+a^2*q_1^2)/2 + (p_2^2+b^2*q_2^2)/2 + s*q_1^2*q_2",
    ],
)
def test_the_operators_agree_with_the_lie_series(text):
    series = texham.normal_form(H=text, small="s", order=2).terms
    for power, term in enumerate(terms(text)):
        assert sympy.cancel(term - series[power]) == 0


def test_the_resonances_of_symbolic_frequencies_are_excluded():
    case = CASES["pais_uhlenbeck_symbolic"]
    excluded = averaged(hamiltonian(case), order=1).excluded
    assert {plain(each).replace("_", "") for each in excluded} == set(case["valid_unless"])


def action(hamiltonian, energy):
    """The area inside the level curve over 2π, by rays from the origin."""
    height = sympy.lambdify([q, p], hamiltonian)

    def radius(angle):
        return brentq(lambda r: height(r * np.cos(angle), r * np.sin(angle)) - energy, 0.3, 3)

    return quad(lambda angle: radius(angle) ** 2, 0, 2 * np.pi, epsabs=1e-13)[0] / (4 * np.pi)


@pytest.mark.parametrize(
    "text",
    [
        "(p^2+q^2)/2 + s*cos(q)",
        "(p^2+q^2)/2 + s/(1+q^2) + s^2*exp(q)",
        "(p^2+q^2)/2 + (p^2+q^2)^2/8 + s*(q^3 + sin(q))",
        "sqrt(1+p^2+q^2)/2 + s*q^2",
    ],
)
def test_the_energy_as_a_function_of_the_action_is_right_to_second_order(text):
    found, errors = terms(text), []
    for small in (0.01, 0.005):
        area = action(texham.parse(text).subs("s", small), energy=0.8)
        state = {q: np.sqrt(2 * area), p: 0}
        errors.append(sum(small**n * number(term, state) for n, term in enumerate(found)) - 0.8)
    assert abs(errors[0] / errors[1]) > 7


def test_a_rotor():
    assert terms("p^2/2 - s*cos(q)") == [p**2 / 2, 0, 1 / (4 * p**2)]
