"""Three Verlet steps, the middle one backwards, for H = T(p) + V(q). Yoshida (1990)."""

from texham._numeric.fixed_step.schemes import Splitting

OUTER = 1 / (2 - 2 ** (1 / 3))
INNER = 1 - 2 * OUTER

METHOD = Splitting(
    order=4,
    kicks=(OUTER / 2, (OUTER + INNER) / 2, (INNER + OUTER) / 2, OUTER / 2),
    drifts=(OUTER, INNER, OUTER, 0),
)
