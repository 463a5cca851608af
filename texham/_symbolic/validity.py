"""Where a result holds: the resonances that it excludes, and what was assumed on the way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from texham._diagnostics import Remark
from texham._formula.plain import plain
from texham._formula.tree import Expr, Sum, Symbol, number
from texham._results.formulas import NormalForm
from texham._symbolic.algebra.field import Field, Generator, moved
from texham._symbolic.algebra.polynomial import Polynomial, generator, without_denominators
from texham._symbolic.algebra.printing import expanded_tree, oriented, polynomial_tree
from texham._symbolic.algebra.signs import can_vanish, decimal, evident_sign
from texham._symbolic.resonance import Resonance


def excluded(resonance: Resonance, terms: Sequence[Polynomial]) -> tuple[Expr, ...]:
    """The small divisors by rising order, then whatever else H and its modes divide by."""
    modes, field = resonance.modes, resonance.modes.field
    harmonics = sorted(resonance.divisors, key=lambda k: (sum(map(abs, k)), k))
    # A divisor with roots in it vanishes only where its norm does, which reads better.
    scalars = [
        resonance.inverse_divisor(harmonic)
        for harmonic in harmonics
        if evident_sign(resonance.divisors[harmonic]) is None
    ]
    if any(entry.denominator for mode in modes.each for entry in mode.form):
        scalars += [modes.real(modes.action(j)) for j in range(modes.freedom)]
    places = [place for scalar in (*scalars, *terms) for place in scalar.denominator]
    factors = [moved(field.factors[place], field.context(0)) for place in dict.fromkeys(places)]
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
            relations.append(_equation(field, each))
            message = (
                f"`{each.tree.name}` is the root {float(value):.12g} of {plain(relations[-1])}"
            )
            remarks.append(Remark(message, "for decimals, add `digits=6`", "H", "note"))
    return replace(form, relations=tuple(relations), roots=tuple(roots), remarks=tuple(remarks))


def _equation(field: Field, root: Generator) -> Expr:
    """Its minimal polynomial, with whole coefficients and by falling powers."""
    assert root.minimal is not None
    context = field.context(1)
    earlier = context.gens()[context.nvars() - root.minimal.context().nvars() + 1 :]
    minimal = root.minimal.compose(context.gen(0), *earlier, ctx=context)
    rising = polynomial_tree(without_denominators(Polynomial(field, 1, minimal)), [root.tree])
    return Sum(rising.children[::-1])
