"""Exact results, as sympy expressions. sympy is loaded when one is first asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from texham._api.arguments import argument_of
from texham._api.running import notes_of, run_macro
from texham._diagnostics import Source
from texham._document.reading import preamble_scope
from texham._formula.plain import plain
from texham._formula.tree import Expr
from texham._keys.request import Request
from texham._keys.settings import own_settings
from texham._macros.formula import FormulaPlan
from texham._macros.hamiltonian import SYSTEM_KEYS, H
from texham._macros.normal_form import NormalFormPlan
from texham._macros.panels import refuse_sweeps
from texham._macros.plan import Results
from texham._render.display.notebook import normal_form_latex, values_latex
from texham._results.formulas import Named, Series

if TYPE_CHECKING:
    import sympy


def _sympy(expr: Expr) -> sympy.Expr:
    from texham._formula.conversion import to_sympy

    return to_sympy(expr)


def _by_name(named: Named) -> dict[str, sympy.Expr]:
    return {name: _sympy(expr) for name, expr in named}


class NormalForm:
    """What `normal_form` returns. Symbols have their plain names, such as `p_x` and `rho_1`."""

    def __init__(self, plan: NormalFormPlan, results: Results) -> None:
        self._plan = plan
        self._form = results(plan.job)
        self.notes = notes_of(plan, results)
        """What the command would note, such as the conditions under which the result holds."""

    @cached_property
    def terms(self) -> dict[int, sympy.Expr]:
        """By power of `small`, or by degree, in the chosen variables."""
        return self._by_power(self._form.terms)

    @cached_property
    def definitions(self) -> dict[str, sympy.Expr]:
        """The chosen variables, in the author's."""
        return _by_name(self._form.definitions)

    @cached_property
    def relations(self) -> list[sympy.Expr]:
        """Each equals zero."""
        return [_sympy(expr) for expr in self._form.relations]

    @cached_property
    def excluded(self) -> list[sympy.Expr]:
        """A symbolic result fails where one of these vanishes."""
        return [_sympy(expr) for expr in self._form.excluded]

    @cached_property
    def generator(self) -> dict[int, sympy.Expr]:
        """Needs `show="generator"`."""
        self._require("generator")
        return self._by_power(self._form.generator)

    @cached_property
    def transformation(self) -> dict[str, dict[int, sympy.Expr]]:
        """Each old variable in terms of the new ones. Needs `show="transformation"`."""
        self._require("transformation")
        return {name: self._by_power(series) for name, series in self._form.transformation}

    @cached_property
    def integral(self) -> dict[int, sympy.Expr]:
        """The formal integral, in the author's variables. Needs `show="integral"`."""
        self._require("integral")
        return self._by_power(self._form.integral)

    @cached_property
    def orbits(self) -> list[dict[str, Any]]:
        """Moser's critical points, each with `invariants` and `stable`. Needs `show="orbits"`."""
        self._require("orbits")
        return [
            {"invariants": _by_name(point.invariants), **point.flags} for point in self._form.orbits
        ]

    def _by_power(self, series: Series) -> dict[int, sympy.Expr]:
        return {power: _sympy(expr) for power, expr in self._plan.selected(series)}

    def _require(self, extra: str) -> None:
        if self._plan.job.extra != extra:
            raise AttributeError(f'`{extra}` is worked out only with show="{extra}"')

    def _repr_latex_(self) -> str:
        plan = self._plan
        return normal_form_latex(self._form, plan.show, plan.job.small, plan.term, plan.style)

    def __repr__(self) -> str:
        job = self._plan.job
        return f"<texham.NormalForm through {'order' if job.small else 'degree'} {job.order}>"


class Formula:
    """What `formula` returns."""

    def __init__(self, plan: FormulaPlan, results: Results) -> None:
        self._plan = plan
        self._rows = results(plan.job)
        self.notes = notes_of(plan, results)
        """What the command would note, such as the conditions under which the result holds."""

    @cached_property
    def values(self) -> list[sympy.Expr]:
        """One for each row, coordinates before momenta."""
        return [_sympy(expr) for expr in self._rows.values]

    def _repr_latex_(self) -> str:
        return values_latex(self._rows, self._plan.job.show, self._plan.names, self._plan.style)

    def __repr__(self) -> str:
        return f"<texham.Formula: {', '.join(map(plain, self._rows.values))}>"


def normal_form(*, jobs: int | None = None, preamble: str = "", **keys: object) -> NormalForm:
    """Compute a normal form, as `\\hamnormalform` does. The arguments are as for `section`.

    >>> normal_form(H="(p^2+q^2)/2 + a*q^3", small="a", order=2).terms[1]
    0
    """
    return NormalForm(*run_macro("hamnormalform", NormalFormPlan, keys, preamble, jobs))


def formula(*, jobs: int | None = None, preamble: str = "", **keys: object) -> Formula:
    """Evaluate a formula, as `\\hamformula` does. The key `for` is written `for_`.

    >>> formula(H="p^2/2 - cos(q)", show="equations").values
    [p, -sin(q)]
    """
    return Formula(*run_macro("hamformula", FormulaPlan, keys, preamble, jobs))


def parse(
    text: str,
    where: str | Iterable[str] | Mapping[Any, object] | None = None,
    preamble: str = "",
    *,
    pairs: object = None,
) -> sympy.Expr:
    """Read LaTeX or plain text as texham reads a Hamiltonian, or raise `TexhamError`.

    `where` holds definitions, and `preamble` those of TeX macros. `pairs` tells, where it is
    needed, that a velocity or a name with an upper index is a variable.

    >>> parse(r"\\frac{p^2}{2} + V(q)", where=["V(q) = q^4"])
    p**2/2 + q**4
    """
    argument = argument_of({"H": text, "where": where, "pairs": pairs}, preamble_scope(preamble))
    settings, _ = own_settings("parse", {key.name: key for key in SYSTEM_KEYS}, argument.entries)
    request = Request("`parse`", Source("<call>", "").whole(), settings)
    refuse_sweeps(request)
    return _sympy(request[H])
