"""From a job to its normal form: expand H, find its modes, run a Lie series, write the result."""

from __future__ import annotations

from texham._results.formulas import NormalForm
from texham._symbolic.jobs import NormalFormJob
from texham._symbolic.lie.brackets import brackets_for
from texham._symbolic.lie.schemes import SCHEMES
from texham._symbolic.modes import Modes
from texham._symbolic.resonance import Resonance
from texham._symbolic.space import Space
from texham._symbolic.variables.actions import Actions
from texham._symbolic.variables.family import Canonical


def compute_normal_form(job: NormalFormJob) -> NormalForm:
    space = Space(job.coordinates + job.momenta, [job.hamiltonian], job.about)
    if job.small:
        terms = space.by_power(job.hamiltonian, job.small, job.order)
        space.require_equilibrium(terms[0])
    else:
        constant, linear, *terms = space.by_degree(job.hamiltonian, job.order)
        space.require_equilibrium(linear)
    modes = Modes(space, terms[0], job.resonance)
    resonance = Resonance(modes, job.resonance)
    terms = [modes.complex(term) for term in terms]
    brackets = brackets_for(resonance, terms)
    lie = SCHEMES[job.scheme](brackets, [brackets.function(term) for term in terms], False)
    family = Actions(resonance) if job.variables == "actions" else Canonical(modes)
    form = [family.write(brackets.polynomial(term)) for term in lie.normal_form]
    return NormalForm(tuple(enumerate(form, 0 if job.small else 2)), family.definitions())
