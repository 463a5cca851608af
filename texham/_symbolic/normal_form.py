"""From a job to its normal form: expand H, find its modes, run a Lie series, write the result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Symbol, number, substitute, symbols
from texham._results.formulas import NormalForm, Series
from texham._symbolic.algebra.polynomial import Polynomial, imaginary_unit
from texham._symbolic.jobs import NormalFormJob
from texham._symbolic.lie.brackets import brackets_for
from texham._symbolic.lie.schemes import SCHEMES, LieSeries
from texham._symbolic.modes import Modes
from texham._symbolic.resonance import Resonance
from texham._symbolic.rewriting import Rewriter
from texham._symbolic.space import Space
from texham._symbolic.validity import excluded, with_conditions
from texham._symbolic.variables.choice import family_for


def compute_normal_form(job: NormalFormJob) -> NormalForm:
    space = Space(job.coordinates + job.momenta, [job.hamiltonian], job.about)
    if job.small is None:
        constant, linear, *terms = space.by_degree(job.hamiltonian, job.order)
        space.require_equilibrium(linear)
        form = _Normalisation(job, space, terms).result()
        if constant:
            form = replace(form, terms=((0, space.tree(constant)), *form.terms))
        return with_conditions(form, space.field)
    if job.small in symbols(*(value for _, value in job.about)):
        hint = f"give the equilibrium at {job.small} = 0; the normal form accounts for its drift"
        raise JobError(f"`about` depends on the small parameter `{job.small}`", hint, "about")
    powers = space.by_power(job.hamiltonian, job.small, job.order)
    if powers is None or max(powers[0].split(sum), default=0) > 2:
        return _averaged(job, job.small, space)
    if not powers[0].split(sum).get(2):
        raise JobError(
            f"at {job.small} = 0, H has no quadratic part, so nothing oscillates",
            "keep the oscillators outside the small parameter",
            "small",
        )
    space.require_equilibrium(powers[0])
    return with_conditions(_Normalisation(job, space, powers).result(), space.field)


def _averaged(job: NormalFormJob, small: str, space: Space) -> NormalForm:
    """By the two averaging operators, which need neither polynomials nor a constant frequency."""
    from texham._symbolic.calculus.averaging import averaged_terms

    if job.extra:
        raise JobError(
            f"`show={job.extra}` needs H to be quadratic at {small} = 0, with a polynomial at each"
            f" power of `{small}`",
            f"expand about an equilibrium instead, with `degree` and a value for `{small}`",
            "show",
        )
    if job.resonance:
        raise JobError(
            f"`resonance` needs H to be quadratic at {small} = 0, with a polynomial at each power"
            f" of `{small}`",
            f"make the frequencies resonant, and put the detuning among the terms in `{small}`",
            "resonance",
        )
    form = averaged_terms(job)
    if job.variables == "canonical":
        return form
    unperturbed = substitute(job.hamiltonian, {small: number(0)})
    rewriter = Rewriter(space, unperturbed, job.variables, job.resonance)
    form = replace(
        form,
        terms=tuple((power, rewriter.rewrite(term)) for power, term in form.terms),
        definitions=rewriter.family.definitions(),
        relations=tuple(rewriter.family.relations()),
    )
    return with_conditions(form, space.field)


class _Normalisation:
    """`terms[k]` is the coefficient of small^k, or the part of degree k + 2."""

    def __init__(self, job: NormalFormJob, space: Space, terms: Sequence[Polynomial]) -> None:
        self._job = job
        self._space = space
        self._terms = terms
        self._modes = Modes(space, terms[0], job.resonance)
        self._resonance = Resonance(self._modes, job.resonance)
        # Faults in the author's invariants show before the long work.
        self._family = family_for(job.variables, self._resonance, job.small)
        self._lie = self._lie_series(terms, job.extra not in (None, "orbits"))
        self._brackets = self._lie.brackets

    def _lie_series(self, terms: Sequence[Polynomial], transforming: bool) -> LieSeries[Any]:
        complex_ = [self._modes.complex(term) for term in terms]
        mapped = self._space.displacements if transforming else []
        brackets = brackets_for(self._resonance, [*complex_, *map(self._modes.complex, mapped)])
        return SCHEMES[self._job.scheme](
            brackets, [*map(brackets.function, complex_)], transforming
        )

    def result(self) -> NormalForm:
        family = self._family
        terms = [self._brackets.polynomial(term) for term in self._lie.normal_form]
        # The generator's brackets need the field as it is, and writing may enlarge it.
        extra = self._extra(terms)
        form = replace(
            extra,
            terms=self._series(map(family.write, terms), 0, 2),
            relations=tuple(family.relations()),
            excluded=excluded(self._resonance, self._terms),
        )
        return replace(
            form, definitions=tuple(dict(family.definitions() + form.definitions).items())
        )

    def _extra(self, terms: Sequence[Polynomial]) -> NormalForm:
        match self._job.extra:
            case "generator":
                return NormalForm((), generator=self._generator())
            case "transformation":
                rows = zip(self._space.names, self._space.displacements, strict=True)
                return NormalForm((), transformation=tuple(self._old(*row) for row in rows))
            case "integral":
                return NormalForm((), integral=self._integral())
            case "orbits":
                from texham._symbolic.orbits.moser import periodic_orbits

                return periodic_orbits(
                    self._job, self._resonance, self._family, terms, self._further
                )
        return NormalForm(())

    def _further(self, orders: int) -> list[Polynomial]:
        """The normal form with more orders."""
        job, space = self._job, self._space
        if job.small:
            terms = space.by_power(job.hamiltonian, job.small, job.order + orders) or self._terms
        else:
            terms = space.by_degree(job.hamiltonian, job.order + orders)[2:]
        lie = self._lie_series(terms, transforming=False)
        return [lie.brackets.polynomial(term) for term in lie.normal_form]

    def _series(self, trees: Iterable[Expr], first_power: int, first_degree: int) -> Series:
        return tuple(enumerate(trees, first_power if self._job.small else first_degree))

    def _real(self, functions: Iterable[object]) -> list[Polynomial]:
        return [self._modes.real(self._brackets.polynomial(each)) for each in functions]

    def _generator(self) -> Series:
        unit = imaginary_unit(self._space.field)
        trees = (self._space.tree(term * unit) for term in self._real(self._lie.generator[1:]))
        return self._series(trees, self._lie.first_power, 3)

    def _old(self, name: str, displacement: Polynomial) -> tuple[str, Series]:
        images = self._lie.forward(self._brackets.function(self._modes.complex(displacement)))
        corrections = map(self._space.tree, self._real(images[1:]))
        return name, self._series([Symbol(name), *corrections], 0, 1)

    def _integral(self) -> Series:
        """What the normal form conserves, carried back to the author's variables."""
        resonance = self._resonance
        is_periodic = resonance.ratio is not None and self._space.freedom > 1
        kept = (
            resonance.periodic_part() if is_periodic else resonance.conserved(resonance.weights[0])
        )
        series = self._real(self._lie.backward(self._brackets.function(kept)))
        if is_periodic:
            # That integral starts as H does. The difference shows what is new in it.
            series = [h - h.constant() - term for h, term in zip(self._terms, series, strict=True)]
        return self._series(map(self._space.tree, series), 0, 2)
