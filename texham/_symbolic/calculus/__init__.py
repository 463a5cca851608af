"""Closed forms, through sympy: what `\\hamformula` evaluates, and the method of averaging."""
