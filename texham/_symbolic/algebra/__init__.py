"""Exact numbers, and polynomials over them, on python-flint. Knows nothing of mechanics."""
