"""Exact algebra. Knows nothing of TeX, files or the terminal."""
