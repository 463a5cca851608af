"""Crossings beside those of a many-digit integration."""

import math

import numpy as np
import pytest

from tests.integration.systems import TAYLOR, job, name_of
from tests.support.formulas import formula
from tests.support.reference import reference
from texham._jobs import InThisThread
from texham._numeric.arrays import evaluate
from texham._numeric.system import Method

REFERENCE = reference("sections.json")


def variables_of(case):
    return tuple(formula(name).name for name in case["variables"])


def constant(text):
    return text and float(evaluate(formula(text), {}))


@pytest.mark.parametrize("method", [TAYLOR, Method("gauss6", 0.001)], ids=name_of)
@pytest.mark.parametrize("case", REFERENCE["sections"], ids=lambda case: case["name"])
def test_section(case, method):
    cut = case.get("surface") or constant(case["stroboscopic_period"])
    keys = {"crossings": len(case["crossings"]), "method": method}
    period = constant(case.get("surface_period"))
    tracer = job(case["H"], variables_of(case), cut, case["start"], surface_period=period, **keys)
    orbits = tracer.run(InThisThread())

    assert orbits.direction.tolist() == [point["direction"] for point in case["crossings"]]
    expected = np.array([[point["t"], *point["state"]] for point in case["crossings"]])
    tolerance = 1e-14 * case["amplification"] * np.abs(expected).max(axis=1, initial=1)
    errors = np.abs(np.column_stack([orbits.t, orbits.states]) - expected).max(axis=1)
    assert (errors < tolerance).all()


@pytest.mark.parametrize("case", REFERENCE["periodic_orbits"], ids=lambda case: case["name"])
def test_monodromy_of_a_periodic_orbit(case):
    start = [*case["state"], *np.eye(4).flat]
    tracer = job(
        case["H"], variables_of(case), case["surface"], start, "up", crossings=1, tangents=4
    )
    orbits = tracer.run(InThisThread())

    monodromy = orbits.states[0, 4:].reshape(4, 4).T
    assert orbits.t[0] == pytest.approx(case["period"], abs=1e-12)
    # The two trivial multipliers are 1.
    assert np.trace(monodromy) - 2 == pytest.approx(case["trace"], abs=1e-10)
    assert math.isclose(np.linalg.det(monodromy), 1, abs_tol=1e-12)
