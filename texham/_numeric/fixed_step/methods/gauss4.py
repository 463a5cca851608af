"""Collocation at two Gauss-Legendre points: implicit, and symplectic for any H."""

from texham._numeric.fixed_step.schemes import RungeKutta

ROOT = 3**0.5

METHOD = RungeKutta(
    order=4,
    matrix=((1 / 4, 1 / 4 - ROOT / 6), (1 / 4 + ROOT / 6, 1 / 4)),
    weights=(1 / 2, 1 / 2),
)
