import pytest

from tests.sections.systems import HENON_HEILES, section

STARK = "(p_x^2+p_y^2)/2 - 1/sqrt(x^2+y^2) + y/20"
TODA = "(p_x^2+p_y^2)/2+(exp(2*y+2*sqrt(3)*x)+exp(2*y-2*sqrt(3)*x)+exp(-4*y))/24-1/8"


def fraction(**keys):
    return section(**{"plane": "x=0", "orbits": 16} | keys, color="chaos").panels[0][
        "chaotic_fraction"
    ]


@pytest.mark.parametrize(
    ("hamiltonian", "energy"),
    [("(p_x^2+p_y^2+x^2)/2+x^4+(y^2-1)^2", 2), (TODA, 1), (HENON_HEILES, "1/12"), (STARK, -0.5)],
    ids=["separable, with a separatrix", "Toda", "Henon-Heiles", "Stark, with near collisions"],
)
def test_regular_systems(hamiltonian, energy):
    assert fraction(H=hamiltonian, energy=energy) < 0.01


def test_henon_heiles_at_the_escape_energy():
    assert fraction(H=HENON_HEILES, energy="1/6") > 0.8


def test_the_fraction_is_of_the_area_and_not_of_the_orbits():
    chosen = fraction(H=HENON_HEILES, energy="1/8")
    in_an_island = "x=0, y=0.25+j/100, p_y=0, j=1..4"
    given = fraction(H=HENON_HEILES, energy="1/8", orbits=None, start=in_an_island)
    assert 0.3 < chosen < 0.7
    assert given == pytest.approx(chosen, abs=0.06)
