"""The Störmer-Verlet method or leapfrog, for H = T(p) + V(q): a drift between two half kicks."""

from texham._numeric.fixed_step.schemes import Splitting

METHOD = Splitting(order=2, kicks=(1 / 2, 1 / 2), drifts=(1, 0))
