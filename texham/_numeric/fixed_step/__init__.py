"""Integrators with a fixed step, in numba, one orbit at a time.

numba compiles one loop, once for each installation. That loop reads its method from a table
of coefficients, and calls a vector field that is generated for each Hamiltonian.
"""
