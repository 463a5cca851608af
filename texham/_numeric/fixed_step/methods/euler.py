"""The symplectic Euler method, for H = T(p) + V(q): a kick, and then a drift."""

from texham._numeric.fixed_step.schemes import Splitting

METHOD = Splitting(order=1, kicks=(1,), drifts=(1,))
