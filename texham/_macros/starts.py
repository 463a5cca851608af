"""From the families of `start` to the starts of one panel."""

from __future__ import annotations

from collections.abc import Mapping

from texham._diagnostics import did_you_mean, error
from texham._formula.tree import Expr, symbols
from texham._keys.key import Key
from texham._keys.starts import STARTS, StartFamily
from texham._macros.hamiltonian import PhaseSpace
from texham._macros.panels import Panel
from texham._numeric.jobs import Start

START = Key(
    "start",
    STARTS,
    "One start, or several in braces. With `energy`, one momentum may be left out or given as a"
    " sign, and is solved for. `j=1..10` or a list of values makes a family.",
    "{x=0, y=j/20, p_y=0, p_x>0, j=1..8}",
    conflicts=("orbits",),
)


def family_starts(
    family: StartFamily, space: PhaseSpace, on_plane: Mapping[str, Expr], panel: Panel
) -> list[Start]:
    """`on_plane` is what a plane such as `x=0` says of a variable that the start leaves out."""
    _require_variables(family, space)
    signs = {symbol.name: sign for symbol, sign in family.signs}
    implied = {name: value for name, value in on_plane.items() if name not in signs}
    given = {*implied, *(symbol.name for symbol in family.named)} - set(signs)
    _require_enough(family, [name for name in space.variables if name not in given], space, panel)
    starts = []
    for member in family.members():
        values = implied | member
        known = tuple(
            (name, panel.number(values[name])) for name in space.variables if name in given
        )
        starts.append(Start(known, sum(signs.values())))
    return starts


def _require_variables(family: StartFamily, space: PhaseSpace) -> None:
    for symbol, _ in (*family.values, *family.signs):
        space.require_variable(symbol)
    used = symbols(*(expr for _, expr in family.values))
    for index, _ in family.indices:
        if index.name not in used and index.name not in space.variables:
            raise error(
                f"nothing in this start depends on `{index.tex}`",
                index.span,
                did_you_mean(index.name, space.variables)
                or f"use it in a value, as in `{space.coordinates[0]}={index.tex}/10`",
            )
    for symbol, _ in family.signs:
        if symbol.name not in space.momenta:
            message = f"only a momentum is solved for, and `{symbol.tex}` is a coordinate"
            raise error(message, symbol.span, "give its value")


def _require_enough(
    family: StartFamily, missing: list[str], space: PhaseSpace, panel: Panel
) -> None:
    solvable = len(missing) == 1 and missing[0] in space.momenta
    if missing and not (solvable and panel.energy):
        raise error(
            f"this start has no value for {' and '.join(f'`{name}`' for name in missing)}",
            family.span,
            "give it, or give `energy` to have it solved for"
            if solvable
            else "give every variable; with `energy`, one momentum may be left out",
        )
