"""`\\hamnormalform`: exact normal forms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args

from texham import _limits
from texham._diagnostics import Remark, did_you_mean, error
from texham._formula.plain import plain
from texham._formula.tree import Expr, Symbol, symbols
from texham._jobs import Job
from texham._keys import mathematics, numbers, words
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.data import json_file
from texham._macros.display import DISPLAY_KEYS, VARIABLES, read_display_style, read_variables
from texham._macros.hamiltonian import (
    SYSTEM_KEYS,
    H,
    PhaseSpace,
    read_phase_space,
    refuse_undefined_parts,
    without_zero_terms,
)
from texham._macros.macro import JSON_DATA, Macro, Others
from texham._macros.panels import refuse_sweeps
from texham._macros.plan import Plan, Results
from texham._render.display.formulas import show_normal_form
from texham._render.display.style import DisplayStyle
from texham._render.rendered import Rendered
from texham._results.formulas import Named, Series
from texham._symbolic.jobs import Extra, NormalFormJob, Scheme

Shown = Literal["form", "definitions", "relations", "excluded", Extra]

SMALL = Key("small", mathematics.SYMBOL, "The parameter in which H is expanded.", r"\varepsilon")
ORDER = Key(
    "order",
    numbers.count(0, _limits.ORDER),
    "The last power of `small`. Terms are plain coefficients, with no factorials.",
    "2",
)
DEGREE = Key(
    "degree",
    numbers.count(2, _limits.ORDER),
    "Instead: expand about an equilibrium, through this polynomial degree.",
    "6",
    conflicts=("small", "order"),
)
ABOUT = Key(
    "about",
    mathematics.ASSIGNMENTS,
    "The equilibrium. A variable that is not named is 0 there.",
    "{x=1, p_y=1}",
)
TERM = Key("term", numbers.count(0, _limits.ORDER), "Only this power, or this degree.", "2")
RESONANCE = Key(
    "resonance",
    numbers.RATIO,
    "Keep this resonance's terms, although the frequencies are detuned or symbolic.",
    "1:2",
)
SCHEME: Key[Scheme] = Key(
    "scheme",
    words.choice(*get_args(Scheme)),
    "The Lie series, always with generators of zero average. Default `deprit`.",
    "hori",
)
SHOW: Key[Shown] = Key(
    "show",
    words.choice(*get_args(Shown)),
    "The normal form (default); the definitions of its variables; their relations; the resonances"
    " at which it fails; the generator; the transformation; the formal integral; or Moser's"
    " periodic orbits.",
    "definitions",
)


@dataclass(frozen=True)
class NormalFormPlan(Plan):
    job: NormalFormJob
    show: Shown
    term: int | None
    style: DisplayStyle

    def jobs(self) -> tuple[Job[Any], ...]:
        return (self.job,)

    def render(self, results: Results, stem: str) -> Rendered:
        return show_normal_form(results(self.job), self.show, self.job.small, self.term, self.style)

    def selected(self, series: Series) -> Series:
        return tuple((power, expr) for power, expr in series if self.term in (None, power))

    def data(self, results: Results) -> bytes:
        def by_power(series: Series) -> dict[str, str]:
            return {str(power): plain(expr) for power, expr in self.selected(series)}

        form = results(self.job)
        extras: dict[Extra, object] = {
            "generator": by_power(form.generator),
            "transformation": {name: by_power(series) for name, series in form.transformation},
            "integral": by_power(form.integral),
            "orbits": [
                {"invariants": _by_name(point.invariants), **point.flags} for point in form.orbits
            ],
        }
        return json_file(
            terms=by_power(form.terms),
            definitions=_by_name(form.definitions),
            relations=[plain(expr) for expr in form.relations],
            excluded=[plain(expr) for expr in form.excluded],
            **({"roots": _by_name(form.roots)} if form.roots else {}),
            **{str(name): value for name, value in extras.items() if name == self.job.extra},
        )

    def remarks(self, results: Results) -> tuple[Remark, ...]:
        return results(self.job).remarks


def _by_name(named: Named) -> dict[str, str]:
    return {name: plain(expr) for name, expr in named}


def plan_normal_form(request: Request, others: Others) -> NormalFormPlan:
    hamiltonian = request[H]
    refuse_sweeps(request)
    about = request.value_or(ABOUT, [])
    space = read_phase_space(request, hamiltonian, [symbol for symbol, _ in about])
    refuse_undefined_parts(hamiltonian, space)
    live = without_zero_terms(hamiltonian)
    if (time := symbols(live).get("t")) and "t" not in space.variables:
        hint = "a normal form needs an autonomous system; if `t` is a constant, rename it"
        raise error("H depends on the time `t`", time.span, hint)
    for symbol, _ in about:
        space.require_variable(symbol)

    small = _small(request, hamiltonian, space)
    order = request[ORDER] if small else request[DEGREE]
    if (term := request.get(TERM)) is not None and term > order:
        last = ORDER if small else DEGREE
        message = f"`term={term}` lies beyond `{last.name}={order}`"
        raise error(message, request.place(TERM), f"raise `{last.name}`")
    if (resonance := request.get(RESONANCE)) and len(resonance) != len(space.pairs):
        message = f"`resonance` needs one number for each of the {len(space.pairs)} frequencies"
        raise error(message, request.place(RESONANCE), f"the pairs are {space}")

    show = request.get(SHOW) or "form"
    job = NormalFormJob(
        live,
        space.coordinates,
        space.momenta,
        order,
        small=small.name if small else None,
        about=tuple(sorted((symbol.name, value) for symbol, value in about)),
        variables=read_variables(request),
        resonance=resonance,
        scheme=request.get(SCHEME) or "deprit",
        extra=next((extra for extra in get_args(Extra) if extra == show), None),
    )
    formulas = (hamiltonian, *space.symbols, *(value for _, value in about))
    return NormalFormPlan(job, show, term, read_display_style(request, formulas, show != "form"))


def _small(request: Request, hamiltonian: Expr, space: PhaseSpace) -> Symbol | None:
    if DEGREE in request:
        return None
    if SMALL not in request:
        raise request.missing(
            "`degree`, or `small` with `order`",
            r"add `degree=4` to expand about an equilibrium, or `small=\varepsilon, order=2`",
        )
    small, present = request[SMALL], symbols(hamiltonian)
    parameters = [name for name in present if name not in space.variables]
    if small.name in parameters:
        return small
    if request.reader().defines(small.name):
        raise error(
            f"`where` gives `{small.tex}` a value, so H cannot be expanded in it",
            small.span,
            "remove it from `where`, or use `degree` in place of `small` and `order`",
        )
    raise error(
        f"`{small.tex}` is not a parameter of H",
        small.span,
        did_you_mean(small.name, parameters)
        or f"its parameters are: {', '.join(parameters) or 'none, so use `degree`'}",
    )


NORMAL_FORM = Macro(
    "hamnormalform",
    "An exact normal form. In text it is a whole display; in math mode, the bare expression.",
    {
        "System": (*SYSTEM_KEYS, JSON_DATA),
        "Normal form": (SMALL, ORDER, DEGREE, ABOUT, TERM, VARIABLES, RESONANCE, SCHEME, SHOW),
        "Display": DISPLAY_KEYS,
    },
    plan_normal_form,
)
