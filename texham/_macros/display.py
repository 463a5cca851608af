"""The keys that `\\hamnormalform` and `\\hamformula` share."""

from __future__ import annotations

from collections.abc import Iterable

from texham import _limits
from texham._formula.tree import Expr
from texham._keys import mathematics, numbers, words
from texham._keys.key import Key
from texham._keys.request import Request
from texham._macros.labels import spelling
from texham._render.display.style import DisplayStyle
from texham._symbolic.jobs import Variables

VARIABLES = Key(
    "variables",
    mathematics.VARIABLES,
    "What the result is written in: the author's own variables (default), actions with resonant"
    " angles, Hopf invariants, or invariants defined here or by `\\eqref`.",
    "hopf",
)
NAME = Key("name", words.TEX, "The left side of the display, in math mode.", r"\bar H")
LABEL = Key("label", words.NAME, "Number the display, and label it for `\\eqref`.", "eq:nf")
DIGITS = Key(
    "digits",
    numbers.count(1, _limits.DIGITS),
    "Print decimals, to so many significant digits.",
    "4",
)

DISPLAY_KEYS = (NAME, LABEL, DIGITS)


def read_variables(request: Request) -> Variables:
    variables = request.get(VARIABLES) or "canonical"
    if isinstance(variables, str):
        return variables
    return tuple((symbol.name, expr) for symbol, expr in variables)


def read_display_style(request: Request, formulas: Iterable[Expr], aside: bool) -> DisplayStyle:
    """`formulas` show how the author spells each symbol. `aside` is for all but the main result."""
    variables = request.get(VARIABLES)
    invariants = [part for row in variables for part in row] if isinstance(variables, list) else []
    # The name of a normal form, taken by `use`, is not that of its generator.
    names_another = aside and request.owns("show") and not request.owns(NAME.name)
    name = None if names_another else request.get(NAME)
    return DisplayStyle(
        spelling(*formulas, *invariants),
        name and name.strip("$"),
        request.get(LABEL),
        request.get(DIGITS),
    )
