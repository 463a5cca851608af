"""What makes a series a normal form, checked on random Hamiltonians."""

import itertools

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.normal_forms.algebra import (
    Truncated,
    bracket,
    eps,
    normal_form,
    phase_space,
    spelled_out,
    summed,
    vanishes,
)

(q1, q2), (p1, p2), PAIRS = phase_space(2)
HALF = sympy.S.Half

QUADRATIC_PARTS = {
    "1:1": (p1**2 + p2**2 + q1**2 + q2**2) / 2,
    "1:-1": (p1**2 - p2**2 + q1**2 - q2**2) / 2,
    "1:-2": (p1**2 - p2**2 + q1**2 - 4 * q2**2) / 2,
    "masses": p1**2 / 6 + p2**2 + 6 * q1**2 + 9 * q2**2 / 4,
    "coupled": (p1**2 + p2**2) / 2 + (5 * q1**2 + 6 * q1 * q2 + 5 * q2**2) / 4,
    "gyroscopic": (p1**2 + p2**2) / 2 + (q2 * p1 - q1 * p2) + 9 * (q1**2 + q2**2) / 2,
    "sheared": (p1 + q1) ** 2 / 2 + (p2 - q2) ** 2 / 2 + q1**2 / 2 + 2 * q2**2,
    "irrational": (p1**2 + p2**2 + q1**2) / 2 + q2**2,
}


def perturbations(degree):
    monomials = st.lists(st.sampled_from([q1, q2, p1, p2]), min_size=degree, max_size=degree)
    terms = st.tuples(st.sampled_from([1, -1, 2, HALF, -3]), monomials)
    sums = st.lists(terms, min_size=2, max_size=3)
    return sums.map(lambda each: sum(c * sympy.prod(factors) for c, factors in each))


@pytest.mark.parametrize("scheme", ["deprit", "hori", "dewar"])
@pytest.mark.parametrize("name", QUADRATIC_PARTS)
@settings(max_examples=3)
@given(first=perturbations(3), second=perturbations(4), detuning=perturbations(2))
def test_a_canonical_map_carries_h_to_a_series_that_commutes_with_h0(
    name, scheme, first, second, detuning
):
    unperturbed = QUADRATIC_PARTS[name]
    hamiltonian = unperturbed + eps * first + eps**2 * (second + detuning + q1**4)
    form = normal_form(
        H=hamiltonian, pairs=PAIRS, small=eps, order=3, scheme=scheme, show="transformation"
    )
    normal = summed(form.terms)
    old = [summed(form.transformation[x.name]) for pair in PAIRS for x in pair]
    ring = Truncated(PAIRS, 3, hamiltonian, normal, *old)
    images = [*map(ring, old)]
    assert ring.bracket(ring(unperturbed), ring(normal)) == 0
    assert ring.composed(ring(hamiltonian), images) == ring(normal)
    for (i, f), (j, g) in itertools.combinations(enumerate(images), 2):
        assert ring.bracket(f, g) == int((i, j) in [(0, 1), (2, 3)])


@pytest.mark.parametrize("name", QUADRATIC_PARTS)
@settings(max_examples=3)
@given(first=perturbations(3), second=perturbations(4))
def test_the_rewritten_form_is_the_original(name, first, second):
    keys = {"H": QUADRATIC_PARTS[name] + first + second, "pairs": PAIRS, "degree": 5}
    original, form = normal_form(**keys), normal_form(**keys, variables="hopf")
    for degree, term in original.terms.items():
        assert form.terms[degree].free_symbols.isdisjoint({q1, q2, p1, p2})
        assert vanishes(spelled_out(form.terms[degree], form) - term)
    assert all(vanishes(spelled_out(relation, form)) for relation in form.relations)


@pytest.mark.parametrize("name", QUADRATIC_PARTS)
@settings(max_examples=2)
@given(first=perturbations(3), second=perturbations(4))
def test_actions_and_angles_give_the_values_of_the_original(name, first, second):
    keys = {"H": QUADRATIC_PARTS[name] + first + second + q1**3, "pairs": PAIRS, "degree": 5}
    original, form = normal_form(**keys), normal_form(**keys, variables="actions")
    point = {q1: 0.3, q2: -0.7, p1: -0.4, p2: 0.9}
    for degree, term in original.terms.items():
        rewritten = spelled_out(spelled_out(form.terms[degree], form), form)
        assert float(rewritten.subs(point)) == pytest.approx(float(term.subs(point)), abs=1e-12)


@pytest.mark.parametrize("name", QUADRATIC_PARTS)
@settings(max_examples=2)
@given(first=perturbations(3))
def test_the_formal_integral_commutes_with_h(name, first):
    hamiltonian = QUADRATIC_PARTS[name] + eps * (first + 5 * q1**2 * q2)
    form = normal_form(H=hamiltonian, pairs=PAIRS, small=eps, order=3, show="integral")
    integral = summed(form.integral)
    ring = Truncated(PAIRS, 3, hamiltonian, integral)
    assert ring(integral) not in (ring(hamiltonian), 0)
    assert ring.bracket(ring(hamiltonian), ring(integral)) == 0


@pytest.mark.parametrize("scheme", ["deprit", "hori", "dewar"])
def test_the_generator_gives_the_transformation_as_the_manual_says(scheme):
    hamiltonian = QUADRATIC_PARTS["1:-2"] + eps * (q1 + q2) ** 3 + eps**2 * q1 * p2**3
    keys = {"H": hamiltonian, "pairs": PAIRS, "small": eps, "order": 3, "scheme": scheme}
    generator = summed(normal_form(**keys, show="generator").generator)
    old = normal_form(**keys, show="transformation").transformation
    ring = Truncated(PAIRS, 3, hamiltonian)
    variables, w = ring.ring.gens[1:], ring(generator)
    images = [ring(summed(old[x.name])) for x in ring.symbols]
    for variable, image in zip(variables, images, strict=True):
        rate = image.diff(ring.ring.gens[0])
        if scheme == "deprit":
            miss = rate - ring.composed(ring.bracket(variable, w), images)
        elif scheme == "dewar":
            miss = rate - ring.bracket(image, w)
        else:
            term, miss = variable, image - variable
            for n in (1, 2, 3):
                term = ring.bracket(term, w) / n
                miss -= term
        assert all(key[0] == 3 and scheme != "hori" for key in miss)


def test_three_degrees_of_freedom_with_a_symbolic_frequency():
    q, p, pairs = phase_space(3)
    w = sympy.Symbol("w")
    unperturbed = sum(x**2 for x in p) / 2 + (q[0] ** 2 + 4 * q[1] ** 2 + w**2 * q[2] ** 2) / 2
    form = normal_form(H=unperturbed + q[0] ** 2 * (q[1] + q[2]), degree=4)
    assert form.terms[3].has(p[1]) and not form.terms[3].has(q[2])
    assert vanishes(bracket(unperturbed, form.terms[3] + form.terms[4], pairs))
    assert w - 2 in form.excluded or 2 - w in form.excluded
