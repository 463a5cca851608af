"""Orbits. Knows nothing of TeX, files or the terminal."""
