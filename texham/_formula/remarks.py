"""Which remarks beside a formula define its parts, and which only say what a variable is.

Beside `p_r`, the remark `r = \\sqrt{x^2+y^2}` must not replace r. Beside `p_x` it must.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from texham._diagnostics import TexhamError, error
from texham._formula.definitions import Definition
from texham._formula.items import Items, flattened, shown
from texham._formula.names import is_letter
from texham._formula.pairs import VARIABLE_LETTERS, infer_pairs
from texham._formula.tree import Expr, Symbol, symbols

if TYPE_CHECKING:
    from texham._formula.parser import Parser


def true_definitions(
    parser: Parser, remarks: Sequence[Definition], body: Items
) -> list[Definition]:
    remarks = [each for each in remarks if each.name.plain != "t"]
    doubtful = [d for d in remarks if not d.parameters and d.name.head in VARIABLE_LETTERS]
    counters = [each for each in remarks if each.statement.stray]
    if not doubtful and not counters:
        return remarks
    formula = _read_with(parser, [each for each in remarks if each not in doubtful], body)
    if formula is None:
        return remarks
    _refuse_unwritten_sum(formula, counters)
    if parser.definitions.variables:
        return remarks
    try:
        pairs = infer_pairs(formula)
    except TexhamError:
        return remarks
    present = symbols(formula)
    return [
        each
        for each in remarks
        if each not in doubtful
        or not any(_explains(each, q, p, q.name in present) for q, p in pairs)
    ]


def _read_with(parser: Parser, remarks: Sequence[Definition], body: Items) -> Expr | None:
    """A trial, which leaves no trace but its cost. Its faults show again in the real reading."""
    real = parser.progress
    trial = replace(
        real, open_definitions=[*real.open_definitions], values={}, repeated={}, ranges=set()
    )
    definitions = parser.definitions.copy()
    for each in remarks:
        definitions.add(each)
    try:
        return replace(
            parser, definitions=definitions, progress=trial, spent_indices=set()
        ).expression(body)
    except TexhamError:
        return None
    finally:
        parser.spend(trial.items_read - real.items_read)


def _refuse_unwritten_sum(formula: Expr, counters: Sequence[Definition]) -> None:
    for each in counters:
        if any(name.endswith(f"_{each.name.plain}") for name in symbols(formula)):
            message = f"`{each.name.tex}` takes several values, but the formula has no sum over it"
            raise error(message, each.name.span, r"write the `\sum`")


def _explains(remark: Definition, coordinate: Symbol, momentum: Symbol, is_present: bool) -> bool:
    letters = [item.text.lstrip("\\") for item in flattened(remark.body)]
    letters = [text for text in letters if is_letter(text) and text != "pi"]
    if _names(remark, momentum):
        # `p_\phi = L` fixes the momentum of a coordinate that H lacks.
        return is_present or len(letters) > 1
    if not _names(remark, coordinate):
        return False
    if letters and not momentum.name.endswith(f"_{coordinate.name}"):
        raise error(
            f"`{remark.name.tex}` may be a canonical variable, or stand for `{shown(remark.body)}`",
            remark.name.span,
            "name the variables in `pairs`",
        )
    return True


def _names(remark: Definition, symbol: Symbol) -> bool:
    is_member = bool(remark.index_letters) and symbol.name.startswith(f"{remark.name.head}_")
    return is_member or remark.name.plain == symbol.name
