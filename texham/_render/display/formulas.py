"""What each `show` looks like on the page."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_DOWN, Context
from fractions import Fraction
from typing import TypeVar

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Number, Sum, Symbol, substitute, symbols
from texham._render.display.commands import typeset
from texham._render.display.decimals import decimal_tex
from texham._render.display.layouts import Formula, Layout, System, words
from texham._render.display.orbits import orbit_table
from texham._render.display.pieces import GAP, Break, Math, atom, enclosed, join, separated
from texham._render.display.printer import accented, partial
from texham._render.display.style import DisplayStyle
from texham._render.display.terms import Term, raised, terms_of
from texham._render.display.writer import Writer
from texham._render.rendered import Rendered
from texham._results.formulas import NormalForm, Series, Values

K = TypeVar("K")

_VALUE_DIGITS = 2
_ROOT_DIGITS = 8


def show_normal_form(
    result: NormalForm, show: str, small: str | None, term: int | None, style: DisplayStyle
) -> Rendered:
    return typeset(normal_form_layout(result, show, small, term, style), style)


def show_values(result: Values, show: str, names: Sequence[str], style: DisplayStyle) -> Rendered:
    return typeset(values_layout(result, show, names, style), style)


def normal_form_layout(
    result: NormalForm, show: str, small: str | None, term: int | None, style: DisplayStyle
) -> Layout:
    if style.digits is not None and result.roots:
        result = _with_roots_as_numbers(result)
    match show:
        case "definitions":
            return _definitions(result, style)
        case "relations":
            return _relations(result.relations, style)
        case "excluded":
            return _excluded(result.excluded, style)
        case "transformation":
            return _transformation(result.transformation, small, term, style)
        case "orbits":
            return orbit_table(result, style)
    name, series = {
        "form": ("N", result.terms),
        "generator": ("W", result.generator),
        "integral": (r"\Phi", result.integral),
    }[show]
    series = _selected(series, term)
    writer = Writer.of((expr for _, expr in series), style)
    if term is None:
        return writer.formula(name, writer.series(series, small))
    return writer.formula(f"{name}_{{{term}}}", writer.series(series, None))


def values_layout(result: Values, show: str, names: Sequence[str], style: DisplayStyle) -> Layout:
    values = result.values
    writer = Writer.of(values, style)
    variables = [writer.symbol(name) for name in names]
    match show:
        case "equations":
            velocities = (accented(r"\dot", variable) for variable in variables)
            return System(list(zip(velocities, map(writer.expression, values), strict=True)))
        case "field":
            return writer.formula("X_H", _field(values, variables, writer))
        case "flow":
            return _flow(values, variables, writer)
        case "momentum":
            return writer.formula(variables[0], _roots(values, writer))
    name = {"value": "", "period": "T", "evolution": "f(t)"}[show]
    return writer.formula(name, writer.expression(values[0]))


def show_number(value: int | float, digits: int | None, round_up: bool = False) -> Rendered:
    """A count in full, or a measurement to two digits. A bound is rounded up to stay one."""
    if not math.isfinite(value):
        raise JobError("this value is not a finite number", "see the warnings of that call", "of")
    if isinstance(value, int) and digits is None:
        tex = str(value)
    else:
        # The shortest decimal, since the binary 0.1 is a little more and would round up.
        tex = decimal_tex(Fraction(str(value)), digits or _VALUE_DIGITS, round_up)
    return Rendered(f"\\ensuremath{{{tex}}}")


def _with_roots_as_numbers(result: NormalForm) -> NormalForm:
    """The relations keep the names, since they define them."""
    values = dict(result.roots)

    def rows(pairs: Sequence[tuple[K, Expr]]) -> tuple[tuple[K, Expr], ...]:
        return tuple((key, substitute(expr, values)) for key, expr in pairs)

    return replace(
        result,
        terms=rows(result.terms),
        definitions=rows(result.definitions),
        excluded=tuple(substitute(expr, values) for expr in result.excluded),
        generator=rows(result.generator),
        transformation=tuple((name, rows(series)) for name, series in result.transformation),
        integral=rows(result.integral),
        orbits=tuple(replace(point, invariants=rows(point.invariants)) for point in result.orbits),
    )


def _selected(series: Series, term: int | None) -> Series:
    return tuple((power, expr) for power, expr in series if term in (None, power))


def _definitions(result: NormalForm, style: DisplayStyle) -> Layout:
    writer = Writer.of((expr for _, expr in result.definitions), style)
    rows = [(writer.symbol(name), writer.expression(expr)) for name, expr in result.definitions]
    if style.digits is None:
        rows += [(writer.symbol(name), _leading_digits(value)) for name, value in result.roots]
    return System(rows) if rows else words("no new variables")


def _leading_digits(root: Expr) -> Math:
    assert isinstance(root, Number)
    cut = Context(_ROOT_DIGITS, ROUND_DOWN).divide(root.value.numerator, root.value.denominator)
    return atom(rf"{cut:f}\ldots")


def _relations(relations: Sequence[Expr], style: DisplayStyle) -> Layout:
    writer = Writer.of(relations, style)
    if not relations:
        return words("no relations")
    return System([("", join(writer.expression(expr), "=0")) for expr in relations])


def _excluded(excluded: Sequence[Expr], style: DisplayStyle) -> Layout:
    writer = Writer.of(excluded, style)
    if not excluded:
        return words("no resonance is excluded")
    members = separated(map(writer.expression, excluded), f",{GAP}", Break.MEMBER)
    return Formula(None, members)


def _transformation(
    rows: Sequence[tuple[str, Series]], small: str | None, term: int | None, style: DisplayStyle
) -> Layout:
    exprs = [expr for _, series in rows for _, expr in _selected(series, term)]
    writer = Writer.of(exprs, style)
    old = {name: writer.symbol(name) for name, _ in rows}
    in_use = {*map(writer.printer.symbol, symbols(*exprs).values()), *old.values()}
    writer = writer.respelled(_new_variables(old, in_use | set(writer.printer.spelling.values())))
    if term is not None:
        return System(
            [
                (f"[{old[name]}]_{{{term}}}", writer.series(_selected(series, term), None))
                for name, series in rows
            ]
        )
    # Unlike a truncated normal form, these equations are false without their remainder.
    remainder = r"+\dotsb"
    if small is not None:
        last = max(power for _, series in rows for power, _ in series)
        remainder = f"+O({writer.printer.slashed(raised(Symbol(small), last + 1))})"
    return System(
        [
            (old[name], join(writer.series(series, small), Break.TERM, remainder))
            for name, series in rows
        ]
    )


def _new_variables(old: dict[str, str], in_use: set[str]) -> dict[str, str]:
    """Capitals, as in (q, p) → (Q, P), where they are free; otherwise tildes."""
    capitals = {name: tex[0].upper() + tex[1:] for name, tex in old.items()}
    if in_use.isdisjoint(capitals.values()):
        return capitals
    accent = r"\hat" if any(re.search(r"\\(wide)?tilde", tex) for tex in in_use) else r"\tilde"
    return {name: accented(accent, tex) for name, tex in old.items()}


def _field(components: Sequence[Expr], variables: Sequence[str], writer: Writer) -> Math:
    parts: list[Math] = []
    for component, variable in zip(components, variables, strict=True):
        negative, size = _sign_and_size(writer.tidied(component))
        if not terms_of(size):
            continue
        coefficient = _as_factor(size, writer)
        if coefficient.tex == "1":
            coefficient = atom("")
        sign = "-" if negative else "+" if parts else ""
        parts.append(join(sign, coefficient, partial(variable)))
    return separated(parts, Break.GROUP) if parts else atom("0")


def _flow(values: Sequence[Expr], variables: Sequence[str], writer: Writer) -> Layout:
    printed = [writer.expression(value) for value in values]
    rows = [(f"{variable}(t)", right) for variable, right in zip(variables, printed, strict=True)]
    point = enclosed(separated(printed, r",\ ", Break.MEMBER))
    if writer.style.name is not None:
        return writer.formula("", point)
    return System(rows, bare=point)


def _roots(roots: Sequence[Expr], writer: Writer) -> Math:
    """Two roots that differ in the sign of one term are written with ±."""
    if len(roots) == 2:
        first, second = map(terms_of, roots)
        shared = [term.tree() for term in second if term in first]
        match [term for term in first if term not in second], [t for t in second if t not in first]:
            case [one], [other] if one == _negated(other):
                _, size = _sign_and_size(writer.tidied(other.tree()))
                spread = join(r"\pm", _as_factor(size, writer))
                if not shared:
                    return spread
                return join(writer.expression(Sum(tuple(shared))), Break.GROUP, spread)
    return separated(map(writer.expression, roots), rf"{GAP}\text{{or}}{GAP}", Break.MEMBER)


def _negated(term: Term) -> Term:
    return Term(-term.coefficient, term.above, term.below)


def _sign_and_size(expr: Expr) -> tuple[bool, Expr]:
    """Whether the first term is negative, and the expression without that sign."""
    terms = terms_of(expr)
    if terms and terms[0].coefficient < 0:
        return True, Sum(tuple(_negated(term).tree() for term in terms))
    return False, expr


def _as_factor(expr: Expr, writer: Writer) -> Math:
    return (
        writer.printer.factor(expr) if len(terms_of(expr)) > 1 else writer.printer.expression(expr)
    )
