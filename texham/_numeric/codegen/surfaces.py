"""When a point counts as on the surface, for every integrator."""

from __future__ import annotations

from collections.abc import Callable

from texham._numeric.codegen.values import TINY, Real
from texham._numeric.tape.equations import Equations


def surface_size(
    equations: Equations, value: Callable[[int], Real], scale: Callable[[int], Real]
) -> Real:
    """How much the surface function changes when every variable changes by its own size.

    `value` takes a place on the tape, and `scale` the number of a variable.
    """
    assert equations.surface is not None
    *by_variable, by_time = equations.surface_gradient
    size = abs(value(equations.surface)) + TINY
    if equations.tape.form(by_time):
        size += abs(value(by_time) * value(equations.time))
    for number, slope in enumerate(by_variable):
        if equations.tape.form(slope):
            size += abs(value(slope)) * (abs(value(equations.state[number])) + scale(number))
    return size
