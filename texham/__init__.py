"""Poincaré sections and exact normal forms, computed from the equations of a LaTeX paper."""
