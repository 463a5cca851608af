"""Truth that owes nothing to the closed forms: scipy's orbits and quadratures."""

import warnings

import numpy as np
import sympy
from scipy.integrate import solve_ivp

import texham

t = sympy.Symbol("t")

PAIRS = [("q", "p"), ("q_1", "p_1"), ("q_2", "p_2"), ("x", "p_x"), ("y", "p_y"), ("z", "p_z")]
PAIRS += [("r", "p_r"), ("phi", "I"), ("phi_1", "I_1"), ("phi_2", "I_2")]


def values(**keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return texham.formula(**keys).values


def value(**keys):
    (only,) = values(**keys)
    return only


def number(expr, point):
    found = complex(expr.xreplace({s: sympy.Float(v, 30) for s, v in point.items()}).evalf(20))
    assert abs(found.imag) < 1e-12
    return found.real


class System:
    def __init__(self, text, *others):
        self.H = texham.parse(text)
        symbols = self.H.free_symbols.union(*(texham.parse(g).free_symbols for g in others))
        names = {symbol.name for symbol in symbols}
        pairs = [pair for pair in PAIRS if names & set(pair)]
        self.keys = {"H": text, "pairs": ", ".join(f"({q}, {p})" for q, p in pairs)}
        self.coordinates, self.momenta = (sympy.symbols(side) for side in zip(*pairs, strict=True))
        self.variables = [*self.coordinates, *self.momenta]
        self.parameters = sorted(symbols - {*self.variables, t}, key=str)

    def point(self, seed):
        """Positive parameters, and variables of either sign."""
        chance = np.random.default_rng(seed)
        state = {x: chance.uniform(0.2, 0.6) * chance.choice([-1, 1]) for x in self.variables}
        return state | {a: chance.uniform(0.5, 2) for a in self.parameters}

    def bracket(self, a, b):
        pairs = zip(self.coordinates, self.momenta, strict=True)
        return sum(a.diff(q) * b.diff(p) - a.diff(p) * b.diff(q) for q, p in pairs)

    def along(self, g, point, times):
        """`g` on the orbit through the point."""
        fixed = {a: point[a] for a in self.parameters}
        field = [self.bracket(x, self.H).subs(fixed) for x in self.variables]
        rate = sympy.lambdify([t, self.variables], field)
        start = [point[x] for x in self.variables]
        orbit = solve_ivp(rate, (0, times[-1]), start, "DOP853", times, rtol=1e-12, atol=1e-13)
        return sympy.lambdify([self.variables], g.subs(fixed))(orbit.y) + 0 * orbit.t
