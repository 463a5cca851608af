"""Textbook results, and the Hamiltonians that have no normal form."""

import numpy as np
import pytest
import sympy

import texham
from tests.normal_forms.algebra import normal_form, spelled_out, vanishes

J, J1, J2 = sympy.symbols("J J_1 J_2")
HENON_HEILES = "(p_x^2+p_y^2+x^2+y^2)/2 + x^2*y - y^3/3"
THREE_BODIES = (
    r"\frac{p_x^2+p_y^2}{2} + yp_x - xp_y"
    r" - \frac{1-\mu}{\sqrt{(x+\mu)^2+y^2}} - \frac{\mu}{\sqrt{(x-1+\mu)^2+y^2}}"
)
L4 = r"x=1/2-\mu, y=\sqrt3/2, p_x=-\sqrt3/2, p_y=1/2-\mu"


def test_odd_terms_average_out_beside_even_ones():
    hamiltonian = r"\frac{p^2+q^2}{2}+\lambda\left(q^4+q^3\right)"
    form = normal_form(H=hamiltonian, small=r"\lambda", order=1, variables="actions")
    assert form.terms == {0: J, 1: 3 * J**2 / 2}


def test_the_morse_oscillator_ends_at_the_square_of_the_action():
    depth, a, m = sympy.symbols("D a m", positive=True)
    form = normal_form(H=r"\frac{p^2}{2m} + D(1-e^{-ax})^2", degree=8, variables="actions")
    found = sum(form.terms.values()).subs({"D": depth, "a": a, "m": m})
    assert vanishes(found - a * sympy.sqrt(2 * depth / m) * J + a**2 * J**2 / (2 * m))


def test_a_circular_kepler_orbit_gives_the_series_of_the_energy():
    hamiltonian = r"\frac{p_r^2}{2} + \frac{1}{2r^2} - \frac1r"
    form = normal_form(H=hamiltonian, about="r=1", degree=10, variables="actions")
    assert sum(form.terms.values()) == sympy.series(-1 / (2 * (1 + J) ** 2), J, 0, 6).removeO()


def test_the_triangular_point_has_deprits_coefficients():
    form = normal_form(H=THREE_BODIES, where=r"\mu=1/1000", about=L4, degree=4, variables="actions")
    fast, slow = np.sqrt(sorted(np.roots([1, -1, 27 / 4 * 0.001 * 0.999]), reverse=True))

    def own(w, other):
        return (
            other**2 * (81 - 696 * w**2 + 124 * w**4) / (1 - 2 * w**2) ** 2 / (1 - 5 * w**2) / 144
        )

    squares = (1 - 2 * fast**2) * (1 - 2 * slow**2) * (1 - 5 * fast**2) * (1 - 5 * slow**2)
    mixed = -fast * slow * (43 + 64 * (fast * slow) ** 2) / squares / 6
    first, second = (J1, J2) if form.terms[2].coeff(J1) > 0 else (J2, J1)
    series = sympy.Poly(sympy.N(form.terms[2] + form.terms[4]), first, second)
    wanted = {(1, 0): fast, (0, 1): -slow, (2, 0): own(fast, slow), (0, 2): own(slow, fast)}
    found = {key: float(value) for key, value in series.as_dict().items()}
    assert found == pytest.approx(wanted | {(1, 1): mixed}, rel=1e-11)


def test_a_detuned_resonance_keeps_the_terms_of_the_exact_one():
    hamiltonian = "(p_1^2+p_2^2+q_1^2+w^2*q_2^2)/2 + q_1^2*q_2"
    assert normal_form(H=hamiltonian, where="w=2.01", degree=3).terms[3] == 0
    exact = normal_form(H=hamiltonian, where="w=2", degree=3).terms[3]
    detuned = normal_form(H=hamiltonian, resonance="1:2", degree=3).terms[3]
    assert exact != 0 and vanishes(detuned.subs("w", 2) - exact)


def test_a_degenerate_term_leaves_the_orbits_to_the_next():
    with pytest.warns(UserWarning, match="degree=6"):
        form = texham.normal_form(H=HENON_HEILES, degree=4, show="orbits", variables="hopf")
    assert [orbit["stable"] for orbit in form.orbits] == [True, True]


def test_a_singular_point_of_the_reduced_space_is_an_orbit():
    # In the 1:2 spring pendulum the vertical bounce is unstable, and the cup and cap are stable.
    hamiltonian = "(p_1^2+p_2^2+q_1^2+4*q_2^2)/2 + q_1^2*q_2"
    form = normal_form(H=hamiltonian, degree=3, show="orbits", variables="hopf")
    (unstable,) = (orbit for orbit in form.orbits if not orbit["stable"])
    assert len(form.orbits) == 3
    (size,) = (name for name, value in unstable["invariants"].items() if value != 0)
    assert {x.name for x in spelled_out(sympy.Symbol(size), form).free_symbols} == {"q_2", "p_2"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"H": "p^2/2 + q^2/2 + q/3"}, ["not an equilibrium", "1/3"]),
        ({"H": "p^2/2 - 2*q^2 + q^4"}, ["not elliptic", "2"]),
        ({"H": HENON_HEILES, "about": "y=1"}, ["not elliptic"]),
        ({"H": THREE_BODIES, "where": r"\mu=1/10", "about": L4}, ["not elliptic"]),
        ({"H": "p^2/2 + q^4"}, ["not elliptic"]),
        ({"H": "p^2/2 + 1/q"}, ["Taylor"]),
        ({"H": "p^2/2 + q^2/2 + |q|^3"}, ["Taylor"]),
        ({"H": "p^2/2 + q^2/2 + q^3*cos(t)"}, ["time"]),
        ({"H": HENON_HEILES, "variables": "a=x^2, b=p_x^2+x^2"}, ["`a`", "invariant"]),
        ({"H": HENON_HEILES, "variables": "a=x^2+p_x^2, b=y^2+p_y^2"}, ["do not suffice"]),
        ({"H": HENON_HEILES, "resonance": "1:2:3"}, ["resonance"]),
    ],
)
def test_a_refusal_gives_the_reason(keys, words):
    with pytest.raises(texham.TexhamError) as refusal:
        normal_form(**keys, degree=4)
    assert all(word in str(refusal.value) for word in [*words, "hint"]), refusal.value


def test_an_orbit_that_branches_off_a_mode_is_told_from_it():
    hamiltonian = r"(p_1^2+p_2^2+q_1^2+4q_2^2)/2+\epsilon q_1^4+\epsilon^2q_1^2q_2"
    form = normal_form(H=hamiltonian, small=r"\epsilon", order=2, show="orbits")
    assert len({str(orbit) for orbit in form.orbits}) == len(form.orbits) == 3
    assert sum(orbit.get("branching", False) for orbit in form.orbits) == 1
    assert "as `epsilon` tends to 0" in form.notes[0]
