"""Normal forms through order 2 by the operators ⟨·⟩ and S, as Takato and Vallejo compute them.

The flow of H₀ may have a frequency that varies, and the perturbation need not be a polynomial.
With plain coefficients, {q, p} = 1 and W = S(H₁)/w,

    N₁ = ⟨H₁⟩,    N₂ = ⟨H₂⟩ + ⟨{H₁, W}⟩/2.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import factorial

import sympy

from texham._diagnostics import JobError
from texham._results.formulas import NormalForm
from texham._symbolic.calculus.motion import Motion
from texham._symbolic.calculus.system import System
from texham._symbolic.calculus.tidying import Tidier
from texham._symbolic.jobs import NormalFormJob

LAST_ORDER = 2


def averaged_terms(job: NormalFormJob) -> NormalForm:
    """The form in the author's own variables, and the resonances at which it fails."""
    assert job.small is not None
    if job.order > LAST_ORDER:
        raise JobError(
            "beyond order 2, a normal form needs a quadratic H₀ and a polynomial perturbation",
            "ask for `order=2`, or expand about an equilibrium with `degree`",
            "order",
        )
    _, parts = _by_power(job, job.small, positive=())
    system, parts = _by_power(job, job.small, positive=[x.name for x in parts[0].free_symbols])
    motion = Motion(replace(system, hamiltonian=parts[0]))
    terms = [parts[0], *map(motion.average, parts[1:])]
    if job.order == 2:
        terms[2] -= motion.mean_bracket(parts[1], parts[1]) / 2
    tidier = Tidier(system.variables)
    written = tidier.tree if job.variables == "canonical" else tidier.invariant
    return NormalForm(
        tuple(enumerate(map(written, terms))),
        excluded=tuple(map(tidier.tree, motion.resonances())),
        remarks=tuple(system.remarks),
    )


def _by_power(
    job: NormalFormJob, name: str, positive: Sequence[str]
) -> tuple[System, list[sympy.Expr]]:
    system = System.of([job.hamiltonian], job.coordinates, job.momenta, positive)
    hamiltonian, small = system.read(job.hamiltonian), system.symbols[name]
    parts = [hamiltonian.diff(small, n).subs(small, 0) / factorial(n) for n in range(job.order + 1)]
    if any(part.has(sympy.nan, sympy.zoo, sympy.oo) for part in parts):
        message = f"H is not a power series in `{small.name}`"
        raise JobError(message, "write H so that it is smooth where that is 0", "small")
    return system, parts
