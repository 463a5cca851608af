"""The keys that `\\hamsection` and `\\hamorbit` share: what moves, from where, and how."""

from __future__ import annotations

from functools import cached_property
from typing import get_args

from texham._diagnostics import error
from texham._formula.pairs import require_known
from texham._formula.tree import Expr, Operator, Symbol, symbols, walk
from texham._keys import mathematics, numbers, words
from texham._keys.key import Key
from texham._keys.numbers import Typed
from texham._keys.request import Request
from texham._macros.hamiltonian import H, read_phase_space, with_hamiltonian, without_zero_terms
from texham._macros.panels import Panel, read_panels
from texham._macros.starts import START, family_starts
from texham._macros.window import window_ends
from texham._numeric.jobs import Start
from texham._numeric.system import Direction, Method, MethodName, Surface, System

PLANE = Key(
    "plane",
    mathematics.PLANE,
    "The surface: any smooth equation, with optional side conditions. For an angle it holds"
    " modulo the period.",
    "{x=0, p_x>0}",
)
DIRECTION: Key[Direction] = Key(
    "direction",
    words.choice(*get_args(Direction)),
    "The sign of d/dt(left − right) at a kept crossing. Default `up`; with a side condition,"
    " `both`.",
    "both",
)
PERIOD = Key(
    "period",
    numbers.NUMBER,
    "A stroboscopic map at this period, in place of `plane`.",
    r"2\pi/\omega",
    conflicts=("plane", "direction"),
)
TIME = Key("time", numbers.NUMBER, "Stop each orbit at this time.", "1000")
AXES = Key(
    "axes",
    mathematics.FORMULAS,
    "What is plotted: any formulas in the variables, `t` and `H`. On a section, by default the"
    " pair that the plane leaves free.",
    "{y, p_y}",
)
ANGLES = Key(
    "angles",
    mathematics.SYMBOLS,
    "The coordinates that wrap; `{}` for none. By default, those in which H is periodic.",
    r"{\theta}",
)
METHOD: Key[MethodName] = Key(
    "method",
    words.choice(*get_args(MethodName)),
    "`taylor` (default) is adaptive, at full precision. The others need a `step`, and all but"
    " `rk4` are symplectic.",
    "rk4",
)
STEP = Key("step", numbers.NUMBER, "The fixed time step.", "0.01")


class Dynamics:
    """A call's system, checked: its formulas hold only variables, time and swept parameters."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.space = read_phase_space(request, request[H], self._mentions())
        self.hamiltonian = without_zero_terms(request[H])
        self._known = {*self.space.variables, "t", *(s.symbol.name for s in request.sweeps)}
        require_known(self.hamiltonian, self._known)

    @cached_property
    def panels(self) -> list[Panel]:
        request = self.request
        formulas = [request[H], *self._mentions(), *window_ends(request)]
        formulas += [request[key].expr for key in (PERIOD, TIME, STEP) if key in request]
        formulas += [x for family in request.value_or(START, []) for _, x in family.values]
        return read_panels(request, formulas)

    def system(self, panel: Panel) -> System:
        return System(
            panel.with_fixed_exponents(self.hamiltonian),
            self.space.coordinates,
            self.space.momenta,
            tuple(sorted(panel.parameters.items())),
        )

    def formula(self, expr: Expr, panel: Panel) -> Expr:
        """An axis, a surface or a side condition, ready for the engine."""
        expr = with_hamiltonian(expr, self.hamiltonian)
        require_known(expr, self._known)
        return panel.with_fixed_exponents(expr)

    def surface(self, panel: Panel) -> Surface:
        plane = self.request[PLANE]
        function = self.formula(plane.function, panel)
        conditions = tuple(self.formula(condition, panel) for condition in plane.conditions)
        if not symbols(function).keys() & {*self.space.variables, "t"}:
            raise error(
                "the equation of `plane` holds no variable",
                self.request.place(PLANE),
                f"the variables are {', '.join(self.space.variables)}",
            )
        for node in (node for formula in (function, *conditions) for node in walk(formula)):
            if isinstance(node, Operator):
                self.space.require_variable(*symbols(node).values())
        direction = self.request.get(DIRECTION) or ("both" if conditions else "up")
        return Surface(function, direction, conditions)

    def starts(self, panel: Panel) -> tuple[Start, ...]:
        families = self.request.value_or(START, [])
        on_plane = self._on_plane()
        return tuple(s for f in families for s in family_starts(f, self.space, on_plane, panel))

    def energy(self, panel: Panel) -> float | None:
        return panel.number(panel.energy) if panel.energy else None

    def positive(self, key: Key[Typed], panel: Panel) -> float:
        value = panel.number(self.request[key])
        if value <= 0:
            message = f"`{key.name}` must be positive, found {value:g}"
            raise error(message, self.request.place(key), f"as in `{key.usage}`")
        return value

    def method(self, panel: Panel) -> Method:
        name = self.request.get(METHOD) or "taylor"
        if name == "taylor":
            self.request.refuse(STEP, unless="a fixed-step `method`, such as `rk4`")
            return Method()
        if STEP not in self.request:
            message = f"`method={name}` needs a `step`"
            raise error(message, self.request.place(METHOD), f"add it, as in `{STEP.usage}`")
        return Method(name, self.positive(STEP, panel))

    def angles(self) -> tuple[str, ...] | None:
        if ANGLES not in self.request:
            return None
        for symbol in self.request[ANGLES]:
            self.space.require_variable(symbol)
            if symbol.name not in self.space.coordinates:
                message = f"`{symbol.tex}` is a momentum, and only coordinates wrap"
                raise error(message, symbol.span, "remove it from `angles`")
        return tuple(sorted({symbol.name for symbol in self.request[ANGLES]}))

    def _mentions(self) -> list[Expr]:
        """Where a variable that H lacks, such as a cyclic coordinate, may be named."""
        request, mentions = self.request, list[Expr]()
        # A fault in one of these keys must not hide those of H.
        with request.noting_faults():
            mentions += [axis.expr for axis in request.value_or(AXES, [])]
        with request.noting_faults():
            if plane := request.get(PLANE):
                mentions += [plane.function, *plane.conditions]
        with request.noting_faults():
            for family in request.value_or(START, []):
                mentions += [symbol for symbol, _ in (*family.values, *family.signs)]
        return mentions

    def _on_plane(self) -> dict[str, Expr]:
        if plane := self.request.get(PLANE):
            left, right = plane.equation.left, plane.equation.right
            is_constant = not symbols(right).keys() & {*self.space.variables, "t"}
            if isinstance(left, Symbol) and left.name in self.space.variables and is_constant:
                return {left.name: right}
        return {}
