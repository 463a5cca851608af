import pytest

import texham
from tests.formula.reading import read
from texham._formula.pairs import infer_pairs


@pytest.mark.parametrize(
    ("hamiltonian", "wanted"),
    [
        ("p_y^2+p_x^2+x^2y", "x p_x, y p_y"),
        (r"p_1^2+p_2^2+\cos(\theta_1-\theta_2)", "theta_1 p_1, theta_2 p_2"),
        (r"p_r^2+p_\phi^2/r^2", "r p_r, phi p_phi"),
        ("P^2+Q^2", "Q P"),
        (r"p^2+x^2+\xi x^4", "x p"),
        ("(p-p_0)^2+(x-x_0)^2", "x p"),
        ("p_0^2+p_1^2+q_0^2q_1^2", "q_0 p_0, q_1 p_1"),
        (r"p^2+q^2+q\cos(\omega t+\phi)", "q p"),
        ("p_x^2+q_xx^2", "x p_x"),
        ("p_a^2/a+a^3", "a p_a"),
        (r"I_1+I_2^2+\cos(\phi_1-\phi_2)", "phi_1 I_1, phi_2 I_2"),
    ],
)
def test_names_with_one_reading(hamiltonian, wanted):
    assert ", ".join(f"{q.name} {p.name}" for q, p in infer_pairs(read(hamiltonian))) == wanted


@pytest.mark.parametrize(
    "hamiltonian",
    [
        "v^2+x^2",
        "p^2+x^2+qx",
        r"p^2+\xi^2+q\xi^4",
        "p_a^2+q_a^2+aq_a^4",
        r"p_x^2+\tilde x^2",
        "p_x^2+X^2",
        r"p_\theta^2+\cos\vartheta",
    ],
)
def test_names_with_none_or_two(hamiltonian):
    with pytest.raises(texham.TexhamError, match="pairs="):
        infer_pairs(read(hamiltonian))


@pytest.mark.parametrize("pairs", [None, "(x,p_x), (y,p_y)"])
def test_a_variable_cannot_have_a_value(pairs):
    with pytest.raises(texham.TexhamError, match="`x`, which is a canonical variable"):
        texham.formula(H="p_x^2+p_y^2+x^2y^2", where="x=0", pairs=pairs, show="equations")


@pytest.mark.parametrize("term", [r"\epsilon H_1", "V", "1/r", "O_4"])
def test_a_part_without_its_definition_is_no_constant(term):
    with pytest.raises(texham.TexhamError, match="mere constant"):
        texham.normal_form(H=f"p_x^2+x^2+V_0+{term}", degree=2)
