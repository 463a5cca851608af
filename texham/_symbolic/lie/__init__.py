"""Lie series: Poisson brackets, the homological equation, and the three schemes."""
