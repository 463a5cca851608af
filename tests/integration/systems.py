"""Systems, and a short way to trace them."""

import math
from dataclasses import replace

import numpy as np

from tests.support.formulas import formula
from texham._formula.tree import Expr
from texham._jobs import InThisThread
from texham._numeric.arrays import evaluate
from texham._numeric.fixed_step import schemes
from texham._numeric.system import Method, Strobe, Surface, System
from texham._numeric.tracing import TraceJob

SCHEMES = schemes.load_all()

LINE = ("q", "p")
PLANE = ("x", "y", "p_x", "p_y")

PENDULUM = r"p^2/2-\cos q"
OSCILLATORS = "(p_x^2+p_y^2+x^2+2y^2)/2"
HENON_HEILES = r"\frac12(p_x^2+p_y^2+x^2+y^2)+x^2y-\frac13y^3"
KEPLER = r"\frac{p_x^2+p_y^2}{2}-\frac{1}{\sqrt{x^2+y^2}}"
DOUBLE_PENDULUM = r"\frac{p_x^2+2p_y^2-2p_xp_y\cos(x-y)}{4-2\cos^2(x-y)}-2\cos x-\cos y"

SWING = (0, 0.3, 1, 0)
"""For OSCILLATORS: x = sin t."""
ROTATING = {"surface_period": math.tau, "angles": (("q", math.tau),)}

TAYLOR = Method()
# One of each family, with steps short enough to keep a long orbit to several digits.
ONE_OF_EACH = [TAYLOR, Method("rk4", 0.005), Method("yoshida4", 0.005), Method("gauss6", 0.02)]


def name_of(value):
    return value.name if isinstance(value, Method) else None


def job(hamiltonian, variables, cut, starts, direction="both", parameters=(), **keys):
    """`cut` is a surface function or a period. Without `time`, it stops after 50 points."""
    half = len(variables) // 2
    system = System(_tree(hamiltonian), variables[:half], variables[half:], parameters)
    cut = Surface(_tree(cut), direction) if isinstance(cut, str | Expr) else Strobe(cut)
    if conditions := keys.pop("conditions", ()):
        cut = replace(cut, conditions=tuple(map(_tree, conditions)))
    defaults = {"scales": (1.0,) * len(variables)} | ({} if "time" in keys else {"crossings": 50})
    return TraceJob(system, cut, np.atleast_2d(np.array(starts, float)), **defaults | keys)


def _tree(text):
    return formula(text) if isinstance(text, str) else text


def trace(*arguments, **keys):
    orbits = job(*arguments, **keys).run(InThisThread())
    assert np.isfinite(orbits.states).all() and np.isfinite(orbits.t).all()
    assert np.isfinite(orbits.end_times).all()
    return orbits


def energy_errors(hamiltonian, variables, orbits):
    """Absolute, at each point. The array evaluator shares no code with the integrators."""

    def energy(states):
        return evaluate(_tree(hamiltonian), dict(zip(variables, states.T, strict=False)))

    return np.abs(energy(orbits.states) - energy(orbits.starts)[orbits.orbit])


def as_bytes(orbits):
    arrays = (orbits.orbit, orbits.t, orbits.direction, orbits.states, orbits.end_times)
    return orbits.fates, *(array.tobytes() for array in arrays)
