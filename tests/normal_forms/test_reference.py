import re

import pytest
import sympy

from tests.normal_forms.algebra import bracket, eps, normal_form, phase_space, spelled_out, vanishes
from tests.support.reference import reference

CASES = {case["id"]: case for case in reference("normal-forms.json")["cases"]}


def cases(kind, *fields):
    chosen = [c for c in CASES.values() if c["kind"] == kind and all(f in c for f in fields)]
    return pytest.mark.parametrize("case", chosen, ids=[case["id"] for case in chosen])


def known(text):
    return sympy.sympify(re.sub(r"\b(q|p|J|w|rho)(\d+)", r"\1_\2", text))


def computed(case, **keys):
    hamiltonian = sum(eps**power * known(term) for power, term in enumerate(case["H"]))
    pairs = phase_space(case["dof"])[2]
    return normal_form(H=hamiltonian, pairs=pairs, small=eps, order=case["order"], **keys)


def assert_terms(form, wanted):
    for power, term in wanted.items():
        assert vanishes(form.terms[int(power)] - known(term)), power


@cases("normal_form", "N")
def test_in_the_authors_variables(case):
    assert_terms(computed(case), case["N"])


@cases("average")
def test_a_perturbation_that_is_no_polynomial(case):
    assert_terms(computed(case), case["N"])


@cases("normal_form", "N_actions")
def test_in_actions(case):
    form = computed(case, variables="actions")
    actions = {known(name): known(value) for name, value in case["actions"].items()}
    names = {}
    for name, value in form.definitions.items():
        (names[sympy.Symbol(name)],) = (J for J, own in actions.items() if vanishes(own - value))
    for power, term in case["N_actions"].items():
        assert vanishes(form.terms[int(power)].xreplace(names) - known(term)), power


@cases("normal_form", "N_invariants")
def test_in_the_authors_invariants(case):
    invariants = {known(name): known(value) for name, value in case["invariants"].items()}
    form = computed(case, variables=invariants)
    for power, term in case["N_invariants"].items():
        assert vanishes((form.terms[int(power)] - known(term)).xreplace(invariants)), power
    (relation,) = form.relations
    assert relation != 0 and vanishes(relation.xreplace(invariants))


def test_the_rewriting_is_the_source_papers():
    case = CASES["pais_uhlenbeck_1_-2"]
    invariants = {known(name): known(value) for name, value in case["invariants"].items()}
    assert_terms(computed(case, variables=invariants), case["N_invariants"])


@pytest.mark.parametrize("scheme", ["hori", "dewar"])
def test_the_schemes_part_at_order_four(scheme):
    case = CASES["pais_uhlenbeck_1_-2"]
    invariants = {known(name): known(value) for name, value in case["invariants"].items()}
    form = computed(case, variables=invariants, scheme=scheme)
    assert_terms(form, case["N_invariants"] | case["other_schemes"][scheme])
    assert not vanishes(form.terms[4] - known(case["N_invariants"]["4"]))


def test_the_pendulum_by_degree():
    form = normal_form(H=r"p^2/2 + 1 - \cos q", degree=22, variables="actions")
    for power, term in CASES["pendulum"]["N_actions"].items():
        assert form.terms[2 * int(power) + 2] == known(term).subs("J_1", "J")


def test_symbolic_frequencies_fail_at_the_known_resonances():
    case = CASES["pais_uhlenbeck_symbolic"]
    wanted = [known(text) for text in case["valid_unless"]]
    found = computed(case).excluded
    assert {frozenset([x, -x]) for x in found} == {frozenset([x, -x]) for x in wanted}


@pytest.mark.parametrize("at", CASES["pais_uhlenbeck_symbolic"]["extra_terms_at"])
def test_a_resonance_adds_its_terms(at):
    case = CASES["pais_uhlenbeck_symbolic"]
    values = {known(name): int(value) for name, value in re.findall(r"(\w+)=(\d)", at)}
    actions = {known(name): known(value) for name, value in case["actions"].items()}
    wanted = known(case["N_actions"]["1"]).subs(actions) + known(case["extra_terms_at"][at])
    assert vanishes(computed(case, where=values).terms[1] - wanted.subs(values))
    kept = computed(case, resonance=list(values.values())).terms[1]
    assert vanishes((kept - wanted).subs(values))


@cases("hilbert_basis")
def test_hilbert_bases_and_their_minimal_relations(case):
    q, p, pairs = phase_space(len(case["frequencies"]))
    form = normal_form(H=known(case["H0"]), pairs=pairs, degree=2, variables="hopf")
    degrees = {
        sympy.Symbol(name): sympy.Poly(value, *q, *p).total_degree()
        for name, value in form.definitions.items()
    }
    assert sorted(degrees.values()) == case["generator_degrees"]
    assert all(vanishes(bracket(known(case["H0"]), x, pairs)) for x in form.definitions.values())
    assert all(vanishes(spelled_out(relation, form)) for relation in form.relations)
    graded = {name: eps**degree * name for name, degree in degrees.items()}
    found = [sympy.degree(relation.xreplace(graded), eps) for relation in form.relations]
    assert sorted(found) == case["syzygy_degrees"]
    # No relation may be a combination of the others of its degree.
    rows = [relation.expand().as_coefficients_dict() for relation in form.relations]
    monomials = list({monomial for row in rows for monomial in row})
    matrix = sympy.Matrix([[row[monomial] for monomial in monomials] for row in rows])
    assert matrix.to_DM().rank() == len(rows)


def test_mosers_orbits_of_henon_heiles():
    case, system = CASES["henon_heiles_reduced_critical_points"], CASES["henon_heiles"]
    invariants = {known(name): known(value) for name, value in system["invariants"].items()}
    hamiltonian = sum(map(known, system["H"]))
    form = normal_form(H=hamiltonian, degree=6, variables=invariants, show="orbits")
    found = set()
    for orbit in form.orbits:
        size, *others = orbit["invariants"].values()
        found.add((*(sympy.simplify(x / size) for x in others), orbit["stable"]))
    assert len(form.orbits) == case["count"]
    assert found == {
        (*map(known, point["rho2_rho3_rho4_over_rho1"]), point["stable"])
        for point in case["points"]
    }
