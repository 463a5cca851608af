"""Reading a text as a call does, and comparing the result with sympy's reading of another."""

import cmath
import random
import re

import sympy

from tests.support.formulas import tokens_of
from texham._diagnostics import Source, error
from texham._formula.conversion import to_sympy
from texham._formula.expansion import expand
from texham._formula.reader import Reader
from texham._formula.scope import Equation


class Equations:
    """A document that holds only labelled equations."""

    def __init__(self, **bodies):
        self.bodies = bodies

    def macro(self, name, at):
        return None

    def equation(self, label, at):
        if label not in self.bodies:
            raise error(f"there is no equation labelled `{label}`", at, "write the formula itself")
        return Equation(label, Source(label, self.bodies[label]).whole(), self)


def expanded(text, scope=None):
    return expand(tokens_of(text), scope or Equations()).tokens


def read(text, where=(), variables=(), scope=None, operators=False):
    reader = Reader([[expanded(item, scope) for item in where]], list(map(tokens_of, variables)))
    return reader.formula(expanded(text, scope), operators=operators)


def read_printed(text, where=(), variables=(), operators=False):
    """As `\\eqref` to a displayed equation."""
    return read(r"\eqref{it}", where, variables, Equations(it=text), operators)


def from_python(text):
    """Every name that is not called is a symbol, so `E`, `I` and `gamma` are too."""
    names = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)) - {"pi", "oo"}
    return sympy.sympify(text, {name: sympy.Symbol(name) for name in names}, rational=True)


def assert_same(expr, expected):
    found, wanted = to_sympy(expr), from_python(expected)
    assert found.free_symbols == wanted.free_symbols, found
    if found == wanted:
        return
    generator = random.Random(1)
    for _ in range(2):
        point = {
            x: sympy.Float(generator.uniform(0.3, 0.9)) for x in sorted(found.free_symbols, key=str)
        }
        values = [complex(side.xreplace(point)) for side in (found, wanted)]
        assert cmath.isclose(*values, rel_tol=1e-11), found
