"""`\\hamformula`: brackets, averages, derivatives, integrals, equations of motion and flows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from texham._diagnostics import Remark, error
from texham._formula.plain import plain
from texham._formula.tree import Expr, Operator, walk
from texham._jobs import Job
from texham._keys import mathematics, numbers, words
from texham._keys.key import Key
from texham._keys.request import PAIRS, Request
from texham._macros.data import json_file
from texham._macros.display import DISPLAY_KEYS, VARIABLES, read_display_style, read_variables
from texham._macros.hamiltonian import (
    SYSTEM_KEYS,
    H,
    PhaseSpace,
    read_phase_space,
    refuse_undefined_parts,
    with_hamiltonian,
)
from texham._macros.macro import JSON_DATA, Macro, Others
from texham._macros.panels import refuse_sweeps
from texham._macros.plan import Plan, Results
from texham._render.display.formulas import show_values
from texham._render.display.style import DisplayStyle
from texham._render.rendered import Rendered
from texham._symbolic.jobs import FormulaJob, Quantity

F = Key(
    "f",
    mathematics.CALCULATION,
    "What to evaluate. It may hold `H`, brackets `\\{A,B\\}`, averages `\\langle g\\rangle`,"
    " `\\mathcal{S}(g)`, derivatives and integrals.",
    r"{\{x p_y - y p_x, H\}}",
)
SHOW: Key[Quantity] = Key(
    "show",
    words.choice(*get_args(Quantity)),
    "The value of `f` (default); Hamilton's equations; the vector field; the flow; its least"
    " period; the evolution of `f`; or H = `energy`, solved for the variable `for`.",
    "equations",
)
BRACKET: Key[Literal["qp", "pq"]] = Key(
    "bracket", words.choice("qp", "pq"), "`qp` (default) means {q,p} = 1, `pq` the opposite.", "pq"
)
ENERGY = Key("energy", numbers.NUMBER, "With `show=momentum`: a number or a symbol.", "E")
FOR = Key("for", mathematics.SYMBOL, "With `show=momentum`: the unknown.", "p_x")


@dataclass(frozen=True)
class FormulaPlan(Plan):
    job: FormulaJob
    style: DisplayStyle

    @property
    def names(self) -> tuple[str, ...]:
        """The variables that the rows belong to."""
        if self.job.show in ("equations", "field", "flow"):
            return self.job.coordinates + self.job.momenta
        return (self.job.unknown,) if self.job.unknown else ()

    def jobs(self) -> tuple[Job[Any], ...]:
        return (self.job,)

    def render(self, results: Results, stem: str) -> Rendered:
        return show_values(results(self.job), self.job.show, self.names, self.style)

    def data(self, results: Results) -> bytes:
        return json_file(values=[plain(value) for value in results(self.job).values])

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        return results(self.job).remarks


def plan_formula(request: Request, others: Others) -> FormulaPlan:
    refuse_sweeps(request)
    show = request.get(SHOW) or "value"
    f = request[F] if show in ("value", "evolution") else None
    if f is None:
        request.refuse(F, unless="`show=value` or `show=evolution`")
    job, space = calculation(request, f, show)
    job = replace(job, variables=read_variables(request))
    if show == "momentum":
        space.require_variable(request[FOR])
        job = replace(job, energy=request[ENERGY].expr, unknown=request[FOR].name)
    else:
        request.refuse(ENERGY, FOR, unless="`show=momentum`")
    formulas = (expr for expr in (job.hamiltonian, job.f, job.energy, *space.symbols) if expr)
    return FormulaPlan(job, read_display_style(request, formulas, show != "value"))


def calculation(request: Request, f: Expr | None, show: Quantity) -> tuple[FormulaJob, PhaseSpace]:
    """The job for `f`, with as much of a Hamiltonian system as it calls for."""
    operators = {node.name: node for node in walk(f) if isinstance(node, Operator)} if f else {}
    if H not in request and (along_flow := operators.get("average") or operators.get("S")):
        hint = "add `H`, the Hamiltonian whose flow is meant"
        raise error("this operator acts along a flow, and there is none", along_flow.span, hint)
    hamiltonian = request[H] if show != "value" or VARIABLES in request else request.get(H)
    if hamiltonian:
        space = read_phase_space(request, hamiltonian, [f] if f else [])
        refuse_undefined_parts(hamiltonian, space)
        f = f and with_hamiltonian(f, hamiltonian)
    elif f and ("bracket" in operators or PAIRS in request):
        space = read_phase_space(request, f)
    else:
        space = PhaseSpace(())
    bracket = request.get(BRACKET) or "qp"
    return FormulaJob(show, f, hamiltonian, space.coordinates, space.momenta, bracket), space


FORMULA = Macro(
    "hamformula",
    "A formula in the notation of the field, evaluated exactly. In text it is a whole display; in"
    " math mode, the bare expression.",
    {
        "System": (*SYSTEM_KEYS, JSON_DATA),
        "Formula": (F, SHOW, BRACKET, VARIABLES, ENERGY, FOR),
        "Display": DISPLAY_KEYS,
    },
    plan_formula,
)
