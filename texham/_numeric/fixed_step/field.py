"""The generated functions that the numba loop calls.

Each reads a point (the state, then the time) and the constants (the scales, then the
parameters), and writes into a third array.
"""

from __future__ import annotations

from texham._numeric.codegen.builder import Module, Rows
from texham._numeric.codegen.evaluation import Evaluation
from texham._numeric.codegen.machine import Library, this_processor
from texham._numeric.codegen.surfaces import surface_size
from texham._numeric.tape.equations import Equations, Formulas

FUNCTIONS = ("field", "velocities", "forces", "surface")


class CompiledField:
    def __init__(self, formulas: Formulas) -> None:
        self.equations = equations = Equations(formulas)
        processor = this_processor()
        module = Module(width=1, fuses=processor.fuses)
        half = equations.dimension // 2
        _write_rates(module, "field", equations, range(2 * half))
        _write_rates(module, "velocities", equations, range(half))
        _write_rates(module, "forces", equations, range(half, 2 * half))
        _write_surface(module, equations)
        self._library = Library(module, processor)
        self.addresses = {name: self._library.address(name) for name in FUNCTIONS}
        """Valid for as long as this object lives."""


def _begin(module: Module, name: str, equations: Equations) -> tuple[Evaluation, list[Rows]]:
    code = module.function(name, pointers=3)
    point, constants, _ = code.arguments
    known = {place: point[row] for row, place in enumerate([*equations.state, equations.time])}
    for row, place in enumerate(equations.parameters, start=equations.dimension):
        known[place] = constants[row]
    return Evaluation(code, equations.tape, known), code.arguments


def _write_rates(module: Module, name: str, equations: Equations, rows: range) -> None:
    evaluation, (_, _, rates) = _begin(module, name, equations)
    for row in rows:
        rates[row] = evaluation.of(equations.field[row])


def _write_surface(module: Module, equations: Equations) -> None:
    """The surface function, its rate of change along the flow, and its size."""
    evaluation, (_, scales, reading) = _begin(module, "surface", equations)
    if equations.surface is None:
        return
    *by_variable, by_time = equations.surface_gradient
    pairs = zip(by_variable, equations.field, strict=True)
    reading[0] = evaluation.of(equations.surface)
    reading[1] = sum(
        (evaluation.of(s) * evaluation.of(rate) for s, rate in pairs if equations.tape.form(s)),
        start=evaluation.of(by_time),
    )
    reading[2] = surface_size(equations, evaluation.of, scales.__getitem__)
