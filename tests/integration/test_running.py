"""The same bytes however the work is shared out; short bursts; little memory; one compilation."""

import json
import os
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from tests.integration.systems import (
    DOUBLE_PENDULUM,
    HENON_HEILES,
    LINE,
    ONE_OF_EACH,
    PLANE,
    SWING,
    as_bytes,
    job,
    name_of,
    trace,
)
from tests.support.reference import ROOT
from texham._jobs import InThisThread
from texham._numeric.codegen.machine import Library
from texham._numeric.system import Method

every_family = pytest.mark.parametrize("method", ONE_OF_EACH, ids=name_of)

# Regular, chaotic and escaping orbits, so that lanes fall free at different times.
STARTS = [(0, y, 0.45, 0.3 * y) for y in np.linspace(-0.4, 0.6, 37)]


class Threads(InThisThread):
    def __init__(self, workers):
        self.workers = workers
        self.done = []

    def map(self, parts):
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(lambda part: part.run(self), parts))

    def progress(self, share):
        self.done.append(share)


@every_family
def test_the_same_bytes_for_any_number_of_threads(method):
    tracer = job(HENON_HEILES, PLANE, "x", STARTS, crossings=20, method=method)
    alone = tracer.run(InThisThread())
    assert {"done", "escaped"} <= set(alone.fates)
    for context in (Threads(2), Threads(7)):
        assert as_bytes(tracer.run(context)) == as_bytes(alone)
        assert sum(context.done) == pytest.approx(1)


@pytest.mark.parametrize("cut", ["x", "x^2+y-0.1", 3.0])
@pytest.mark.parametrize("hamiltonian", [HENON_HEILES, DOUBLE_PENDULUM], ids=["cubic", "pendulum"])
def test_the_same_bytes_in_any_lane_and_any_company(hamiltonian, cut):
    tracer = job(hamiltonian, PLANE, cut, STARTS, time=500, conditions=["p_y"] * (cut == "x"))
    together = tracer.run(InThisThread())
    for row in (3, 17, 30, 36):
        alone = replace(tracer, starts=tracer.starts[[row]]).run(InThisThread())
        assert alone.states.tobytes() == together.states[together.orbit == row].tobytes()
        assert alone.end_times[0] == together.end_times[row]


@pytest.mark.parametrize("method", [Method(), Method("rk4", 0.001)], ids=name_of)
def test_a_sweep_compiles_once(method, monkeypatch):
    compilations = []
    compile_module = Library.__init__

    def counted(*arguments):
        compilations.append(compile_module(*arguments))

    monkeypatch.setattr(Library, "__init__", counted)
    for stiffness in (1.0, 4.0, 9.0):
        keys = {"parameters": (("k", stiffness), ("c", 0.5)), "crossings": 1, "method": method}
        orbits = trace("p^2/2+k(q-c)^2/2", LINE, "q-c", (1, 0), **keys)
        assert orbits.t == pytest.approx([np.pi / 2 / np.sqrt(stiffness)], abs=1e-11)
    assert len(compilations) == 1


def test_a_swept_exponent_may_meet_a_negative_base():
    swept = trace("p^2/2+q^n", LINE, "q", (-1, 0), parameters=(("n", 4.0),))
    assert as_bytes(swept) == as_bytes(trace("p^2/2+q^4", LINE, "q", (-1, 0)))


class Impatient(InThisThread):
    checks = 0

    def check(self):
        self.checks += 1
        if self.checks == 5:
            raise KeyboardInterrupt


@every_family
@pytest.mark.parametrize("cut", ["x-2", 1e6])
def test_a_long_orbit_without_points_can_be_interrupted(cut, method):
    tracer = job(HENON_HEILES, PLANE, cut, (0, 0.1, 0.3, 0), time=1e8, method=method)
    with pytest.raises(KeyboardInterrupt):
        tracer.run(Impatient())


@pytest.mark.parametrize("method", [Method(), Method("verlet", 0.2)], ids=name_of)
def test_memory_follows_the_points_kept_and_not_the_steps(method):
    def peak(skip):
        tracemalloc.start()
        trace("(p_x^2+p_y^2+x^2+y^2)/2", PLANE, "x", SWING, skip=skip, crossings=10, method=method)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(0)
    assert peak(100_000) < 1.1 * peak(5_000)


IN_A_FRESH_PROCESS = """
import json, sys
from tests.integration.systems import *
trace(PENDULUM, LINE, "q", (1, 0))
heavy = sorted({"numba", "sympy"} & set(sys.modules))
orbits = trace(PENDULUM, LINE, "q", (1, 0), method=Method("verlet", 0.01))
from texham._numeric.fixed_step.stepper import _loop
import numba
loaded = bool(_loop(None).stats.cache_hits)
print(json.dumps([heavy, loaded, numba.config.CACHE_DIR, orbits.t[-1]]))
"""


def test_compiled_code_is_kept_in_the_users_cache_alone_and_damage_is_a_miss(tmp_path):
    document, cache = tmp_path / "document", tmp_path / "cache"
    document.mkdir()
    environment = os.environ | {"XDG_CACHE_HOME": str(cache), "PYTHONPATH": str(ROOT)}
    environment.pop("NUMBA_CACHE_DIR", None)

    def run():
        command = [sys.executable, "-c", IN_A_FRESH_PROCESS]
        return json.loads(subprocess.check_output(command, cwd=document, env=environment))

    heavy, loaded, setting, time = run()
    assert (heavy, loaded, setting) == ([], False, "")
    assert run() == [[], True, "", time]
    assert not list(document.iterdir()) and not list((ROOT / "texham").rglob("*.nb[ic]"))

    (code,) = (cache / "texham").rglob("*.nbc")
    code.write_bytes(code.read_bytes()[:-2])
    assert run() == [[], False, "", time]


def test_a_cache_folder_that_cannot_be_made_is_done_without(tmp_path, monkeypatch):
    from texham._numeric.fixed_step.compiling import entry_point

    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    double = entry_point(lambda x: 2 * x, 1.0)
    assert (double(2.0), double.stats.cache_path) == (4.0, None)
