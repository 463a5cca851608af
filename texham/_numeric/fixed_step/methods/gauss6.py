"""Collocation at three Gauss-Legendre points: implicit, and symplectic for any H."""

from texham._numeric.fixed_step.schemes import RungeKutta

ROOT = 15**0.5

METHOD = RungeKutta(
    order=6,
    matrix=(
        (5 / 36, 2 / 9 - ROOT / 15, 5 / 36 - ROOT / 30),
        (5 / 36 + ROOT / 24, 2 / 9, 5 / 36 - ROOT / 24),
        (5 / 36 + ROOT / 30, 2 / 9 + ROOT / 15, 5 / 36),
    ),
    weights=(5 / 18, 4 / 9, 5 / 18),
)
