"""Sections beside heyoka and scipy, in single-thread CPU time with compilation included.

Every run is a fresh process, on the same starts. texham goes through its public function, so its
time holds reading the formula and checking the energy at every point. heyoka works at the same
tolerance, in its quickest configuration: batch sizes, AVX-512 and two forms of the equations
are tried first. Its disk cache is off, since texham has none.
"""

from __future__ import annotations

import json
import math
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import measure
import numpy as np

ORBITS = 64
REPEATS = 3
ROUNDS = 9


@dataclass(frozen=True)
class Problem:
    """Two degrees of freedom, cut where q1 rises through 0. `m` is a module with sin and cos."""

    title: str
    formula: str
    hamiltonian: Callable
    field: Callable
    starts: Callable[[int], np.ndarray]
    time: float
    with_events_target: float


def henon_heiles(m, q1, q2, p1, p2):
    return (p1**2 + p2**2 + q1**2 + q2**2) / 2 + q1**2 * q2 - q2**3 / 3


def henon_heiles_field(m, q1, q2, p1, p2):
    return [p1, p2, -q1 - 2 * (q1 * q2), -q2 - q1**2 + q2**2]


def henon_heiles_starts(count):
    """At the energy 1/8, where regular and chaotic orbits mix."""
    q2, zero = np.linspace(-0.4, 0.6, count), np.zeros(count)
    p1 = np.sqrt(2 * (1 / 8 - henon_heiles(np, zero, q2, zero, zero)))
    return np.column_stack([zero, q2, p1, zero])


def double_pendulum(m, q1, q2, p1, p2):
    kinetic = (p1**2 + 2 * p2**2 - 2 * p1 * p2 * m.cos(q1 - q2)) / (2 + 2 * m.sin(q1 - q2) ** 2)
    return kinetic - 2 * m.cos(q1) - m.cos(q2) + 3


def double_pendulum_field(m, q1, q2, p1, p2):
    sine, cosine = m.sin(q1 - q2), m.cos(q1 - q2)
    inertia = 1 + sine**2
    v1, v2 = (p1 - cosine * p2) / inertia, (2 * p2 - cosine * p1) / inertia
    coupling = v1 * v2 * sine
    return [v1, v2, -coupling - 2 * m.sin(q1), coupling - m.sin(q2)]


def double_pendulum_starts(count):
    """At the energy 1.5, where the inner arm cannot go over the top."""
    q2, zero = np.linspace(-1.5, 1.5, count), np.zeros(count)
    p1 = np.sqrt(2 * (1 + np.sin(q2) ** 2) * (0.5 + np.cos(q2)))
    return np.column_stack([zero, q2, p1, zero])


PROBLEMS = {
    "henon-heiles": Problem(
        "Hénon-Heiles",
        r"\frac12(p_1^2+p_2^2+q_1^2+q_2^2)+q_1^2q_2-\frac13q_2^3",
        henon_heiles,
        henon_heiles_field,
        henon_heiles_starts,
        time=1e5,
        with_events_target=10,
    ),
    "double-pendulum": Problem(
        "Double pendulum",
        r"\frac{p_1^2+2p_2^2-2p_1p_2\cos(q_1-q_2)}{2+2\sin^2(q_1-q_2)}-2\cos q_1-\cos q_2+3",
        double_pendulum,
        double_pendulum_field,
        double_pendulum_starts,
        time=1e4,
        with_events_target=4,
    ),
}
NAMES = ("q_1", "q_2", "p_1", "p_2")


# Each solver imports its library, and returns the work to be timed. That work returns states.


def with_texham(problem, method="taylor", step=None, jobs=1):
    import texham

    warnings.simplefilter("ignore")  # The table gives the energy error.
    # The engine is imported on first use. This system shares no compiled code with the others.
    keys = {"method": method, "jobs": jobs} | ({"step": step} if step else {})
    texham.section(H="p^2+q^2", plane="q=0", start={"q": 0.0, "p": 1.0}, crossings=1, **keys)

    def work(starts, end):
        given = [dict(zip(NAMES, start, strict=True)) for start in starts.tolist()]
        return texham.section(
            H=problem.formula, plane="q_1=0", start=given, time=end, **keys
        ).points

    return work


def with_heyoka(problem, events, batch, avx512, derived):
    import heyoka as hy

    hy.set_nthreads(1)
    hy.llvm_state.set_diskcache_enabled(False)
    points = []

    def keep(integrator, time, _sign, lane):
        if time > 0:
            points.append(integrator.update_d_output(time)[:, lane].tolist())

    def work(starts, end):
        x = hy.make_vars(*NAMES)
        if derived:
            system = hy.hamiltonian(problem.hamiltonian(hy, *x), x[:2], x[2:])
        else:
            system = list(zip(x, problem.field(hy, *x), strict=True))
        watched = [hy.nt_event_batch(x[0], keep, direction=hy.event_direction.positive)]
        integrator = hy.taylor_adaptive_batch(
            system, np.zeros((4, batch)), nt_events=watched if events else [], force_avx512=avx512
        )
        for first in range(0, len(starts), batch):
            integrator.set_time(0.0)
            integrator.state[:] = starts[first : first + batch].T
            integrator.propagate_until(end)
            if not events:
                points.extend(integrator.state.T.tolist())
        return np.array(points)

    return work


def with_scipy(problem):
    from scipy.integrate import solve_ivp

    def plane(_time, state):
        return state[0]

    plane.direction = 1

    def field(_time, state):
        return problem.field(math, *state.tolist())

    def work(starts, end):
        options = {"method": "DOP853", "rtol": 1e-10, "atol": 1e-12, "events": plane, "t_eval": []}
        runs = [solve_ivp(field, (0, end), start, **options) for start in starts]
        return np.concatenate([run.y_events[0][run.t_events[0] > 0] for run in runs])

    return work


SOLVERS = {"texham": with_texham, "heyoka": with_heyoka, "scipy": with_scipy}


def solve(name, solver, orbits, end, options, figure=None):
    """The work of a child process, which prints what it measured."""
    problem = PROBLEMS[name]
    starts = problem.starts(orbits)
    work = SOLVERS[solver](problem, **options)
    began, began_wall = time.process_time(), time.perf_counter()
    states = work(starts, end)
    seconds, wall = time.process_time() - began, time.perf_counter() - began_wall
    columns = [states[name] for name in NAMES] if states.dtype.names else states.T
    if figure:
        from matplotlib.figure import Figure

        page = Figure()
        page.subplots().plot(columns[1], columns[3], ".", markersize=1)
        page.savefig(figure)
        return
    energies = problem.hamiltonian(np, *columns) / problem.hamiltonian(np, *starts[0])
    error = np.abs(energies - 1).max()
    print(json.dumps({"seconds": seconds, "wall": wall, "points": len(states), "error": error}))


@dataclass(frozen=True)
class Result:
    seconds: float
    wall: float
    points: int
    error: float
    process: measure.Usage


def run(name, solver, share=1.0, orbits=ORBITS, repeats=REPEATS, **options):
    """`share` is of the problem's time."""
    request = json.dumps([name, solver, orbits, share * PROBLEMS[name].time, options])
    usages = [measure.python(__file__, request) for _ in range(repeats)]
    results = [Result(**json.loads(usage.output), process=usage) for usage in usages]
    return min(results, key=lambda result: result.seconds)


@cache
def quickest_heyoka(name, events):
    """One full run for each choice of vector code, and then the other form of the equations."""

    def seconds(options):
        return run(name, "heyoka", repeats=1, **options).seconds

    vectors = product((4, 8, 16, 32), (False, True))
    tried = [
        {"events": events, "batch": batch, "avx512": avx512, "derived": False}
        for batch, avx512 in vectors
        if batch > 4 or not avx512
    ]
    least, best = min(((seconds(options), options) for options in tried), key=lambda x: x[0])
    derived = best | {"derived": True}
    return derived if seconds(derived) < least else best


def side_by_side(name, contenders):
    """In turns, so that a busy spell of the machine does not fall on one of them alone."""
    rounds = [
        [run(name, solver, repeats=1, **options) for solver, options in contenders]
        for _ in range(ROUNDS)
    ]
    return [
        min(results, key=lambda result: result.seconds) for results in zip(*rounds, strict=True)
    ]


def compare(name):
    problem = PROBLEMS[name]
    watching, blind = (quickest_heyoka(name, events) for events in (True, False))
    ours, *theirs = side_by_side(name, [("texham", {}), ("heyoka", watching), ("heyoka", blind)])

    def row(label, result, target="", factor=1):
        seconds = result.seconds * factor
        whole = result.process.cpu if factor == 1 else ""
        ratio = seconds / ours.seconds
        goal = measure.at_least(target, ratio) if target else ""
        return [label, seconds, whole, f"{result.points:,}", f"{result.error:.1e}", ratio, goal]

    rows = [
        row("texham", ours),
        row(f"heyoka, events, batch {watching['batch']}", theirs[0], problem.with_events_target),
        row(f"heyoka, no events, batch {blind['batch']}", theirs[1], 1.5),
    ]
    rows[0][-1] = f"error {measure.at_most(1e-11, ours.error)}"
    scipy = run(name, "scipy", share=0.01, orbits=4, repeats=1)
    rows.append(row("scipy DOP853, rtol 1e-10, 1/1600 scaled up", scipy, factor=100 * ORBITS / 4))
    measure.print_table(
        f"{problem.title}: {ORBITS} orbits to t = {problem.time:g}",
        ["Solver", "CPU s", "Whole process", "Points", "Energy error", "Ratio", "Target"],
        rows,
    )


def growth():
    rows = []
    for name, problem in PROBLEMS.items():
        # Ten times the whole Hénon-Heiles load would exceed the limit on points.
        small, large = run(name, "texham", share=0.4), run(name, "texham", share=4)
        ratio = large.seconds / small.seconds
        gain = large.wall / run(name, "texham", share=4, jobs=2).wall
        target = measure.at_most(11, ratio)
        rows.append(
            [
                problem.title,
                small.seconds,
                large.seconds,
                ratio,
                target,
                gain,
                large.process.megabytes,
            ]
        )
    header = ["Problem", "CPU s", "At 10 times", "Ratio", "Target", "Gain from 2 cores", "Peak MB"]
    measure.print_table("Ten times the work", header, rows)


def fixed_steps():
    rows = []
    for method in ("euler", "verlet", "yoshida4", "rk4", "gauss4", "gauss6"):
        result = run("henon-heiles", "texham", share=0.01, method=method, step=0.01)
        rows.append([method, result.seconds, result.seconds / 6.4e6 * 1e9, f"{result.error:.1e}"])
    title = f"Fixed steps of 0.01: Hénon-Heiles, {ORBITS} orbits to t = 1000"
    measure.print_table(title, ["Method", "CPU s", "ns a step", "Energy error"], rows)


def cold_figure(orbits=48, end=3e3):
    """From nothing to the files of a figure. Neither side runs TeX."""
    name = "henon-heiles"
    starts = ", ".join(
        "{" + ", ".join(f"{n}={x:.17f}" for n, x in zip(NAMES, start, strict=True)) + "}"
        for start in PROBLEMS[name].starts(orbits)
    )
    call = f"H={{{PROBLEMS[name].formula}}}, plane={{q_1=0}}, start={{{starts}}}, time={end:g}"
    preamble = r"\documentclass{article}\usepackage{texham}"

    def ours():
        with tempfile.TemporaryDirectory() as folder:
            body = rf"\begin{{document}}\hamsection<{call}>\end{{document}}"
            Path(folder, "figure.tex").write_text(f"{preamble}\n{body}\n", encoding="utf-8")
            return measure.run([measure.TEXHAM, "-q", "-j", 1, "figure.tex"], Path(folder))

    def theirs(batch):
        options = {"events": True, "batch": batch, "avx512": False, "derived": False}
        with tempfile.TemporaryDirectory() as folder:
            request = [name, "heyoka", orbits, end, options, str(Path(folder, "figure.pdf"))]
            return measure.python(__file__, json.dumps(request))

    texham = measure.best_of(5, ours)
    peer = min((theirs(batch) for batch in (4, 8, 16) * 2), key=lambda usage: usage.cpu)
    ratio = texham.cpu / peer.cpu
    measure.print_table(
        f"A cold figure: {orbits} orbits to t = {end:g}, whole process",
        ["texham, CPU s", "heyoka and matplotlib", "Ratio", "Target"],
        [[texham.cpu, peer.cpu, ratio, measure.at_most(0.5, ratio)]],
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        solve(*json.loads(sys.argv[1]))
    else:
        for name in PROBLEMS:
            compare(name)
        cold_figure()
        growth()
        fixed_steps()
