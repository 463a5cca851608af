"""Where a result holds: the resonances that it excludes, and what was assumed on the way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from texham._diagnostics import Remark
from texham._formula.plain import plain
from texham._formula.tree import Expr, Symbol, number
from texham._results.formulas import NormalForm
from texham._symbolic.algebra.field import Field, moved
from texham._symbolic.algebra.polynomial import Polynomial, generator
from texham._symbolic.algebra.printing import expanded_tree, oriented
from texham._symbolic.algebra.signs import can_vanish, decimal
from texham._symbolic.resonance import Resonance


def excluded(resonance: Resonance, terms: Sequence[Polynomial]) -> tuple[Expr, ...]:
    """The small divisors by rising order, then whatever else H and its modes divide by."""
    modes, field = resonance.modes, resonance.modes.field
    divisors = sorted(
        resonance.divisors.items(), key=lambda item: (sum(map(abs, item[0])), item[0])
    )
    factors = [
        factor
        for _, divisor in divisors
        if divisor.is_symbolic()
        for factor, _ in divisor.numerator.factor()[1]
    ]
    scalars = (*terms, *modes.frequencies, *(entry for mode in modes.each for entry in mode.form))
    places = sorted({place for scalar in scalars for place in scalar.denominator})
    factors += [moved(field.factors[place], field.context(0)) for place in places]
    trees = (expanded_tree(field, oriented(field, f)) for f in factors if can_vanish(field, f))
    return tuple(dict.fromkeys(trees))


def with_conditions(form: NormalForm, field: Field) -> NormalForm:
    """With notes on the signs that were assumed, and on the roots that have only a name."""
    remarks = list(form.remarks)
    if conditions := [f"{plain(tree)} > 0" for tree in dict.fromkeys(field.assumptions)]:
        message = f"the result assumes that {' and '.join(conditions)}"
        hint = "for another case, give the parameters values in `where`"
        remarks.append(Remark(message, hint, "H", "note"))
    roots, relations = [], list(form.relations)
    for index, each in enumerate(field.generators):
        if each.branch is not None and each.minimal is not None:
            assert isinstance(each.tree, Symbol)
            value = decimal(generator(field, index))
            roots.append((each.tree.name, number(value)))
            relations.append(expanded_tree(field, moved(each.minimal, field.context(0))))
            message = (
                f"`{each.tree.name}` is the root {float(value):.12g} of {plain(relations[-1])}"
            )
            remarks.append(Remark(message, "for decimals, add `digits=6`", "H", "note"))
    return replace(form, relations=tuple(relations), roots=tuple(roots), remarks=tuple(remarks))
