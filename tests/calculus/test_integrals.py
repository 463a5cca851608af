import pytest
import sympy
from scipy.integrate import quad

import texham
from tests.calculus.checks import number, value

x, a = sympy.symbols("x a")


def quadrature(g, low, high, parameter):
    function = sympy.lambdify(x, texham.parse(g).subs(a, parameter))
    return quad(function, low, high, epsabs=1e-11, limit=200)[0]


@pytest.mark.parametrize(
    ("g", "low", "high"),
    [
        ("x^3*exp(a*x)", -1, 2),
        ("1/x", -3, -1),
        ("tan(x)", 2, 4),
        ("1/(x^2-1)", -0.5, 0.7),
        ("x^a", 1, 2),
        ("abs(x-1)*x", -1, 2),
        ("sqrt(a^2-x^2)", -1, 0.5),
        ("1/(2+cos(x))", -4, 9),
        ("exp(-x^2)", -1, 2),
        ("1/(x^2+a)", -1, 2),
        ("log(x)", 1, 3),
    ],
)
def test_an_antiderivative_is_real_and_gives_the_area(g, low, high):
    found = value(f=r"\int g\,dx", where=f"g={g}")
    area = number(found, {x: high, a: 1.5}) - number(found, {x: low, a: 1.5})
    assert area == pytest.approx(quadrature(g, low, high, 1.5))


@pytest.mark.parametrize(
    ("g", "low", "high"),
    [
        ("exp(-a*x^2)", r"-\infty", r"\infty"),
        ("x^2/(1+x^4)", "0", r"\infty"),
        ("1/(a+cos(x))", "0", r"2\pi"),
        ("1/(5+4*sin(x))^2", r"-\pi", r"\pi"),
        ("cos(a*sin(x))", "0", r"\pi"),
        ("cos(x)^2", "0", r"\pi/3"),
        ("sin(x)", "0", r"\pi"),
        ("sqrt(1-cos(x))", "0", r"2\pi"),
        ("sqrt(a^2-x^2)", "-a", "a"),
        ("1/sqrt(1-x^4)", "0", "1"),
        ("1/sqrt(1-sin(x)^2/2)", "0", r"\pi/2"),
        ("abs(x)*x^2", "2", "-1"),
    ],
)
def test_a_definite_integral_agrees_with_quadrature(g, low, high):
    found = value(f=rf"\int_{{{low}}}^{{{high}}} g\,dx", where=f"g={g}")
    ends = [
        float(end.replace(r"\infty", "inf"))
        if "infty" in end
        else number(texham.parse(end), {a: 1.5})
        for end in (low, high)
    ]
    assert number(found, {a: 1.5}) == pytest.approx(quadrature(g, *ends, 1.5))


def test_a_limit_may_bear_the_name_of_the_variable():
    assert value(f=r"\int_0^x x^2\,dx") == x**3 / 3


@pytest.mark.parametrize(("f", "lie"), [(r"\int x\,dx", x**2), (r"\int_0^1 x\,dx", sympy.S.One)])
def test_a_wrong_answer_from_sympy_is_not_printed(monkeypatch, f, lie):
    monkeypatch.setattr(sympy, "integrate", lambda *_, **__: lie)
    with pytest.raises(texham.TexhamError, match="no real closed form"):
        value(f=f)
