"""The kernel on processors other than this one."""

import re

import numpy as np
import pytest

from tests.integration.systems import DOUBLE_PENDULUM, HENON_HEILES, PLANE, as_bytes, job
from texham._jobs import InThisThread
from texham._numeric.codegen.machine import Processor, assembly, this_processor
from texham._numeric.driver import follow
from texham._numeric.tape.equations import Equations, Formulas
from texham._numeric.taylor.kernel import write_kernel
from texham._numeric.taylor.stepper import TaylorStepper

AVX2 = Processor("x86_64-unknown-linux-gnu", "haswell", "+avx,+avx2,+fma")
SSE2 = Processor("x86_64-unknown-linux-gnu", "x86-64", "+sse2")
STARTS = [(0, y, 0.3, 0.1) for y in np.linspace(-0.2, 0.3, 19)]
both_systems = pytest.mark.parametrize(
    "hamiltonian", [HENON_HEILES, DOUBLE_PENDULUM], ids=["cubic", "pendulum"]
)


def orbits_on(hamiltonian, processor=None, width=None):
    tracer = job(hamiltonian, PLANE, "x", STARTS, crossings=10)
    return follow(tracer, TaylorStepper(tracer, processor, width), InThisThread())


def machine_code(processor):
    tracer = job(DOUBLE_PENDULUM + "+e^{y}", PLANE, "x+y^2", STARTS)
    equations = Equations(Formulas.of(tracer.system, tracer.cut.function))
    return assembly(write_kernel(equations, True, processor).module, processor)


def lesser_processors():
    """Those whose code this machine can run."""
    here = this_processor()
    if not here.triple.startswith("x86_64"):
        return [Processor(here.triple, "generic", "")]
    lesser = [SSE2, AVX2] if "+avx2" in here.features and here.fuses else [SSE2]
    return [Processor(here.triple, each.name, each.features) for each in lesser]


@both_systems
@pytest.mark.parametrize("width", [1, 2, 4, 16])
def test_the_same_bytes_for_any_vector_width(hamiltonian, width):
    assert as_bytes(orbits_on(hamiltonian, width=width)) == as_bytes(orbits_on(hamiltonian))


@both_systems
@pytest.mark.parametrize("processor", lesser_processors(), ids=lambda processor: processor.name)
def test_a_lesser_processor_differs_only_if_it_does_not_fuse(hamiltonian, processor):
    here, there = orbits_on(hamiltonian), orbits_on(hamiltonian, processor)
    assert there.states == pytest.approx(here.states, abs=1e-12)
    if processor.fuses == this_processor().fuses:
        assert as_bytes(there) == as_bytes(here)


def test_avx2_code_is_vectorised():
    code = machine_code(AVX2)
    assert "%zmm" not in code
    assert len(re.findall(r"vfn?m(?:add|sub)\d+pd.*%ymm", code)) > 200
    assert not re.search(r"vfn?m(?:add|sub)\d+sd", code)


def test_code_without_fused_instructions_does_not_emulate_them():
    code = machine_code(SSE2)
    assert "mulpd" in code and "fma" not in code


@pytest.mark.parametrize(
    ("triple", "name"),
    [
        ("arm64-apple-darwin", "apple-m1"),
        ("aarch64-unknown-linux-gnu", "generic"),
        ("aarch64-pc-windows-msvc", "generic"),
    ],
)
def test_arm_code_is_vectorised(triple, name):
    code = machine_code(Processor(triple, name, ""))
    assert len(re.findall(r"fml[as].*\.2d", code)) > 200
    assert not re.search(r"fmadd\s+d", code)
