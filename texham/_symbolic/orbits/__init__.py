"""Periodic orbits, as critical points of a normal form on its reduced space."""
