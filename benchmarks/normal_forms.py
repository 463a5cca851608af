"""The normal form of Hénon-Heiles, exact in texham and in floating point in lieops and celmech.

Each program runs in a fresh process, which reports the CPU time from its Hamiltonian to its normal
form, after imports. texham's time includes reading the formula and rewriting in Hopf invariants.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from collections.abc import Callable
from math import isclose, sqrt

import measure

DEGREE = 16
HIGH_DEGREE = 30
HENON_HEILES = "(p_x^2+p_y^2+x^2+y^2)/2 + x^2 y - y^3/3"

CHECKED_DEGREE = 6
"""All three must agree on this term at `POINT`. Later ones depend on the scheme."""
POINT = {"x": 0.3, "y": -0.5, "p_x": 0.7, "p_y": 0.2}
Z = [complex(POINT[q], POINT[f"p_{q}"]) / sqrt(2) for q in "xy"]

Computation = Callable[[int], Callable[[], float]]
"""Normalises through a degree, and returns a way to evaluate the checked term."""


def with_texham() -> Computation:
    import texham

    def compute(degree: int) -> Callable[[], float]:
        form = texham.normal_form(H=HENON_HEILES, degree=degree, variables="hopf", jobs=1)
        return lambda: float(form.terms[CHECKED_DEGREE].subs(form.definitions).subs(POINT))

    return compute


def with_lieops() -> Computation:
    from lieops import create_coords

    warnings.simplefilter("ignore")  # It doubts an orientation, which `main` checks.

    def compute(degree: int) -> Callable[[], float]:
        xi1, xi2, eta1, eta2 = create_coords(2, max_power=degree)
        x, y = (xi1 + eta1) / sqrt(2), (xi2 + eta2) / sqrt(2)
        hamiltonian = xi1 * eta1 + xi2 * eta2 + x**2 * y - y**3 / 3
        result = hamiltonian.bnf(order=degree - 2)
        term = result["Hk"][-1].homogeneous_part(CHECKED_DEGREE)
        # lieops may exchange ξ and η, which negates the frequencies and the whole form.
        return lambda: (term(*Z, *(z.conjugate() for z in Z)) / result["mu"][0]).real

    return compute


def with_celmech() -> Computation:
    from collections import defaultdict

    import numpy as np
    from celmech.poisson_series import PoissonSeries, PSTerm, birkhoff_normalize

    def series(*terms: tuple[float, list[int], list[int]]) -> PoissonSeries:
        return PoissonSeries.from_PSTerms([PSTerm(*term, [], []) for term in terms])

    def compute(degree: int) -> Callable[[], float]:
        first, second, none = [1, 0], [0, 1], [0, 0]
        x, y = (series((sqrt(0.5), k, none), (sqrt(0.5), none, k)) for k in (first, second))
        parts = defaultdict(lambda: PoissonSeries(2, 0))
        parts[2] = series((1, first, first), (1, second, second))
        parts[3] = x * x * y + y * y * y * (-1 / 3)
        _, form = birkhoff_normalize(np.ones(2), parts, degree, kres=[np.array([1, -1])])
        return lambda: form[CHECKED_DEGREE](np.array(Z), [], []).real

    return compute


PROGRAMS = {"texham": with_texham, "lieops": with_lieops, "celmech": with_celmech}
TARGETS = {"lieops": 50, "celmech": 200}


def run_here(name: str, degree: int) -> None:
    compute = PROGRAMS[name]()
    compute(4)  # Whatever is imported on first use is no part of the computation.
    began = time.process_time()
    evaluate = compute(degree)
    seconds = time.process_time() - began
    print(json.dumps([seconds, evaluate()]))


def run_apart(name: str, degree: int, times: int) -> tuple[float, float, measure.Usage]:
    """The least seconds, the checked value, and the whole process."""
    usages = [measure.python(__file__, name, degree) for _ in range(times)]
    runs = [(*json.loads(usage.output.splitlines()[-1]), usage) for usage in usages]
    return min(runs, key=lambda run: run[0])


def main() -> None:
    own, expected, _ = run_apart("texham", DEGREE, times=7)
    rows: list[list[object]] = [["texham (exact, Deprit)", own, "", ""]]
    for name, target in TARGETS.items():
        seconds, value, _ = run_apart(name, DEGREE, times=7 if name == "lieops" else 1)
        if not isclose(value, expected, rel_tol=1e-9):
            sys.exit(f"{name} gives {value} at degree {CHECKED_DEGREE}, and texham {expected}")
        rows.append([name, seconds, seconds / own, measure.at_least(target, seconds / own)])
    header = ["Program", "CPU time (s)", "Times texham's", "Target"]
    measure.print_table(f"Hénon-Heiles through degree {DEGREE}", header, rows)

    seconds, _, usage = run_apart("texham", HIGH_DEGREE, times=1)
    row = [seconds, usage.megabytes, measure.at_most(1000, usage.megabytes)]
    header = ["CPU time (s)", "Peak memory (MB)", "Target"]
    measure.print_table(f"Hénon-Heiles through degree {HIGH_DEGREE}", header, [row])


if __name__ == "__main__":
    if len(sys.argv) > 1:
        run_here(sys.argv[1], int(sys.argv[2]))
    else:
        main()
