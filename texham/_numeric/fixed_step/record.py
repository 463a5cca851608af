"""The memory of the numba loop: one record, which Python shares."""

from __future__ import annotations

from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np

from texham import _limits
from texham._numeric.fixed_step.field import FUNCTIONS

MOST_STAGES = 16
_LENGTH = 2 * _limits.DEGREES_OF_FREEDOM + 1


class Family(IntEnum):
    EXPLICIT = 0
    IMPLICIT = 1
    SPLITTING = 2


_METHOD = [
    ("family", np.int64),
    ("stages", np.int64),
    ("step", np.float64),
    ("matrix", np.float64, (MOST_STAGES, MOST_STAGES)),
    ("weights", np.float64, (MOST_STAGES,)),
    ("kicks", np.float64, (MOST_STAGES,)),
    ("drifts", np.float64, (MOST_STAGES,)),
]
_PROBLEM = [
    *((function, np.uint64) for function in FUNCTIONS),
    ("constants", np.uint64),  # An address, since there may be any number of them.
    ("dimension", np.int64),
    ("per_scale", np.float64, (_LENGTH,)),
    ("smooth", np.int64),
    ("autonomous", np.int64),
    ("stroboscopic", np.int64),
    ("period", np.float64),  # Of the stroboscope or of the surface; 0 if it has none.
    ("rejected_direction", np.float64),
]
_ORBIT = [
    ("start_time", np.float64),
    ("end_time", np.float64),
    ("bounds", np.float64, (_LENGTH,)),
    ("status", np.int64),
    ("steps", np.int64),
    ("point", np.float64, (_LENGTH,)),  # The state, then the time.
    ("remainders", np.float64, (_LENGTH,)),  # What the floats of the state cannot hold.
    ("rates", np.float64, (_LENGTH,)),  # The field at the point.
    ("speeds", np.float64),  # The sum of its norms over the steps so far.
    ("next_strobe", np.float64),
    ("value", np.float64),  # These three are the surface's reading at the point.
    ("rate", np.float64),
    ("size", np.float64),
    ("side", np.float64),  # Where the orbit last was for certain, or 0.
    ("left_surface", np.int64),
    ("way_in_surface", np.float64),
]
_BURST = [
    ("found", np.int64),
    ("effort", np.float64),
    ("change", np.float64, (_LENGTH,)),  # Of the state, over the latest step or part of one.
    ("trial", np.float64, (_LENGTH,)),  # A point within or at the end of the step.
    ("rates_at_end", np.float64, (_LENGTH,)),
    ("slopes", np.float64, (MOST_STAGES + 1, _LENGTH)),
    ("reading", np.float64, (3,)),
]

RUN = np.dtype([*_METHOD, *_PROBLEM, *_ORBIT, *_BURST], align=True)
Run: TypeAlias = Any
"""A record of that type. Compiled code reads its fields as attributes."""
