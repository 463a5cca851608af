"""Poisson algebra in sympy's own polynomial rings, which share nothing with the engine."""

import warnings

import sympy
from sympy.polys.rings import sring

import texham

eps = sympy.Symbol("epsilon")


def normal_form(**keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return texham.normal_form(**keys)


def phase_space(freedom):
    """Coordinates and momenta, and the `pairs` that declares them."""
    q, p = (sympy.symbols(f"{letter}_1:{freedom + 1}") for letter in "qp")
    return q, p, list(zip(q, p, strict=True))


def bracket(f, g, pairs):
    return sum(f.diff(q) * g.diff(p) - f.diff(p) * g.diff(q) for q, p in pairs)


def vanishes(expr):
    expanded = sympy.expand(expr)
    return expanded == 0 or sympy.simplify(expanded) == 0


def spelled_out(expr, form):
    """In the author's variables."""
    return expr.xreplace({sympy.Symbol(name): value for name, value in form.definitions.items()})


def summed(series):
    return sum(eps**power * term for power, term in series.items())


class Truncated:
    """Polynomials in the variables and ε, less what lies beyond an order."""

    def __init__(self, pairs, order, *exprs):
        self.order = order
        self.symbols = [x for pair in pairs for x in pair]
        self.ring, _ = sring(
            [*map(sympy.expand, exprs)], eps, *self.symbols, field=True, extension=True
        )
        self.pairs = [(self(q), self(p)) for q, p in pairs]

    def __call__(self, expr):
        return self.cut(self.ring.from_expr(sympy.expand(expr)))

    def cut(self, f):
        return self.ring({key: value for key, value in f.items() if key[0] <= self.order})

    def bracket(self, f, g):
        return self.cut(bracket(f, g, self.pairs))

    def composed(self, f, images):
        result = self.ring.zero
        for (power, *exponents), value in f.items():
            term = self.ring.gens[0] ** power * value
            for image, exponent in zip(images, exponents, strict=True):
                for _ in range(exponent):
                    term = self.cut(term * image)
            result += term
        return result
