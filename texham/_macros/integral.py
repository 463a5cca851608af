"""The key `integral`: level curves of a normal form's formal integral, on a section."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from texham._diagnostics import Source, error
from texham._formula.tokens import tokenize
from texham._formula.tree import Expr, Power, Product, Sum, Symbol, number, substitute, symbols
from texham._jobs import Context, Job
from texham._keys import words
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.macro import Others
from texham._macros.normal_form import NormalFormPlan
from texham._macros.panels import Panel
from texham._numeric.jobs import SectionJob
from texham._results.formulas import Named
from texham._results.pictures import LevelCurves
from texham._symbolic.jobs import NormalFormJob

INTEGRAL = Key(
    "integral",
    words.NAME,
    "The `id` of a `\\hamnormalform`: draw the level curves of its formal integral, at the levels"
    " of the plotted orbits.",
    "nf",
)


@dataclass(frozen=True)
class IntegralCurvesJob(Job[LevelCurves]):
    engines = ("_numeric", "_symbolic", "_macros")
    cooperative = True

    section: SectionJob
    normal_form: NormalFormJob
    order: int
    """As the author gave it. `normal_form` may go one further."""
    values: Named
    """What the section gives to the parameters that the normal form leaves symbolic."""

    def needs(self) -> tuple[Job[Any], ...]:
        return (self.section, self.normal_form)

    def run(self, context: Context) -> LevelCurves:
        from texham._numeric.integral import integral_curves

        small = Symbol(self.normal_form.small) if self.normal_form.small else number(1)
        form = context.result(self.normal_form)
        # If the next term is zero, the same normal form fixes one more term of the integral.
        goes_on = form.terms[-1][1] == number(0)
        series = [(power, term) for power, term in form.integral if goes_on or power <= self.order]
        terms = (Product((Power(small, number(power)), term)) for power, term in series)
        integral = substitute(Sum(tuple(terms)), dict(self.values))
        return integral_curves(self.section, context.result(self.section), integral)


def integral_job(
    request: Request, others: Others, section: SectionJob, panel: Panel
) -> IntegralCurvesJob:
    plan, place = others(INTEGRAL), request.place(INTEGRAL)
    if not isinstance(plan, NormalFormPlan):
        message = f"`{request[INTEGRAL]}` is not the `id` of a \\hamnormalform"
        raise error(message, place, "the integral comes from a normal form of this system")
    job, system = plan.job, section.system
    if (job.coordinates, job.momenta) != (system.coordinates, system.momenta):
        raise error(
            f"the normal form `{request[INTEGRAL]}` has other variables than this section",
            place,
            "give both the same `H` and `pairs`, for example by `use`",
        )
    parameters = symbols(job.hamiltonian, *(value for _, value in job.about))
    values = tuple(
        (name, _value_in_section(request, symbol, panel))
        for name, symbol in parameters.items()
        if name not in system.variables
    )
    order = job.order if job.small else job.order | 1
    further = replace(job, order=order, variables="canonical", extra="integral")
    return IntegralCurvesJob(section, further, job.order, values)


def _value_in_section(request: Request, parameter: Symbol, panel: Panel) -> Expr:
    spelled = tokenize(Source(request.span.source.name, parameter.tex or parameter.name).whole())
    value = panel.fixed(request.reader().formula(spelled))
    if symbols(value):
        raise error(
            f"the formal integral depends on `{parameter.tex}`, which has no value here",
            request.place(INTEGRAL),
            f"add `where={{{parameter.tex}=...}}` to this call",
        )
    return value
