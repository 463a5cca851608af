"""The classical Runge-Kutta method, for any H. It is not symplectic, so the energy drifts."""

from texham._numeric.fixed_step.schemes import RungeKutta

METHOD = RungeKutta(
    order=4,
    matrix=((0, 0, 0, 0), (1 / 2, 0, 0, 0), (0, 1 / 2, 0, 0), (0, 0, 1, 0)),
    weights=(1 / 6, 1 / 3, 1 / 3, 1 / 6),
)
