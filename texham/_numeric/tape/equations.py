"""From the trees of H and of the surface to the equations of motion on a tape."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from texham._diagnostics import JobError
from texham._formula import tree
from texham._formula.tree import Expr
from texham._numeric.system import System
from texham._numeric.tape.calculus import gradient, variations
from texham._numeric.tape.forms import Form, Tape
from texham._numeric.tape.functions import ELEMENTARY, call
from texham._numeric.tape.nodes import Call, Linear


@dataclass(frozen=True)
class Formulas:
    """All that decides the equations, and so the key to compiled code."""

    hamiltonian: Expr
    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    surface: Expr | None
    tangents: int

    @classmethod
    def of(cls, system: System, surface: Expr | None = None, tangents: int = 0) -> Formulas:
        """A parameter in an exponent is replaced by its value: x^n for x < 0 needs a whole n."""
        hamiltonian = system.hamiltonian
        if system.parameters:
            roots = [hamiltonian] if surface is None else [hamiltonian, surface]
            powers = (n for root in roots for n in tree.walk(root) if isinstance(n, tree.Power))
            in_exponents = tree.symbols(*(power.exponent for power in powers))
            values = {
                name: tree.number(Fraction(value))
                for name, value in system.parameters
                if name in in_exponents
            }
            hamiltonian = tree.substitute(hamiltonian, values)
            surface = surface and tree.substitute(surface, values)
        names = tuple(name for name, _ in system.parameters)
        return cls(hamiltonian, system.variables, names, surface, tangents)


class Equations:
    """d`state`/dt = `field`, as places on a tape.

    The state is the coordinates and momenta, which number `dimension`, then each tangent vector.
    """

    def __init__(self, formulas: Formulas) -> None:
        self.tape = tape = Tape()
        self.dimension = len(formulas.variables)
        variables = [tape.input() for _ in formulas.variables]
        tangents = [[tape.input() for _ in variables] for _ in range(formulas.tangents)]
        time = tape.input()
        parameters = [tape.input(fixed=True) for _ in formulas.parameters]
        names = ("t", *formulas.parameters, *formulas.variables)
        inputs = dict(zip(names, (time, *parameters, *variables), strict=True))

        hamiltonian = _record(formulas.hamiltonian, tape, inputs, "H")
        slopes = gradient(hamiltonian, variables)
        half = self.dimension // 2
        field = [*slopes[half:], *(-slope for slope in slopes[:half])]
        fields = [
            field,
            *(variations(field, dict(zip(variables, v, strict=True))) for v in tangents),
        ]

        self.hamiltonian = hamiltonian.place()
        self.state = [form.place() for vector in (variables, *tangents) for form in vector]
        self.field = [form.place() for vector in fields for form in vector]
        self.time = time.place()
        self.parameters = [form.place() for form in parameters]
        self.surface: int | None = None
        self.surface_gradient: list[int] = []
        """By the coordinates, the momenta, and then the time."""
        if formulas.surface is not None:
            surface = _record(formulas.surface, tape, inputs, "plane")
            self.surface = surface.place()
            self.surface_gradient = [s.place() for s in gradient(surface, [*variables, time])]
        _require_floats(tape)

    @property
    def outputs(self) -> list[int]:
        """What an integrator must know at a point."""
        surface = [] if self.surface is None else [self.surface]
        return [*self.field, *surface, *self.surface_gradient]

    @property
    def autonomous(self) -> bool:
        return not self._depend(self.outputs, on=[self.time])

    @property
    def separable(self) -> bool:
        """Whether H = T(p, t) + V(q, t)."""
        half = self.dimension // 2
        return not self._depend(self.field[:half], on=self.state[:half])

    @property
    def surface_turn(self) -> float:
        """By how much the surface function jumps at the cut of a polar angle; 0 if it has none."""
        terms = () if self.surface is None else self.tape.form(self.surface).terms
        nodes = [(self.tape.nodes[place], abs(coefficient)) for place, coefficient in terms]
        factors = {c for node, c in nodes if isinstance(node, Call) and node.name == "atan2"}
        return math.tau * factors.pop() if len(factors) == 1 else 0

    def smooth(self, place: int) -> bool:
        tape = self.tape
        moving = (tape.nodes[at] for at in tape.needed_by([place]) if not tape.fixed[at])
        return all(ELEMENTARY[node.name].smooth for node in moving if isinstance(node, Call))

    def _depend(self, places: Iterable[int], on: Iterable[int]) -> bool:
        return not set(on).isdisjoint(self.tape.needed_by(places))


def _record(formula: Expr, tape: Tape, inputs: Mapping[str, Form], key: str) -> Form:
    # A definition that is used many times is one shared subtree.
    seen: dict[int, Form] = {}

    def form_of(expr: Expr) -> Form:
        if id(expr) not in seen:
            seen[id(expr)] = _apply(expr, [form_of(child) for child in expr.children], tape, inputs)
        return seen[id(expr)]

    try:
        return form_of(formula)
    except (ArithmeticError, ValueError):
        raise JobError(
            f"a constant part of `{key}` is not a finite real number",
            "look for a division by zero, or a root or logarithm of a negative number",
            key,
        ) from None
    except NotImplementedError:
        raise JobError(
            f"`{key}` holds notation that cannot be integrated",
            "write it with the variables, numbers and elementary functions alone",
            key,
        ) from None


def _apply(expr: Expr, operands: list[Form], tape: Tape, inputs: Mapping[str, Form]) -> Form:
    match expr:
        case tree.Number(value=value):
            return tape.number(value)
        case tree.Constant(name="pi"):
            return tape.number(math.pi)
        case tree.Symbol(name=name) if name in inputs:
            return inputs[name]
        case tree.Sum():
            return tape.sum(operands)
        case tree.Product():
            # Parameters first: their product is computed once, and scales the rest for free.
            moving = sorted(operands, key=lambda form: not tape.fixed[form.place()])
            return math.prod(moving, start=tape.number(1))
        case tree.Power():
            base, exponent = operands
            if exponent.terms:
                return call("exp", exponent * call("log", base))
            return base**exponent.constant
        case tree.Function(name=name) if name in tree.FUNCTIONS:
            return call(name, *operands)
    raise NotImplementedError


def _require_floats(tape: Tape) -> None:
    for node in tape.nodes:
        if isinstance(node, Linear):
            numbers = (node.constant, *(coefficient for _, coefficient in node.terms))
            if any(abs(number) > 1e300 for number in numbers):
                raise JobError(
                    "the equations of motion hold a number beyond 1e300",
                    "choose units in which the constants are nearer to 1",
                    "H",
                )
