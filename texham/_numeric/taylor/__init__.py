"""The default integrator: Taylor series in vector code, one orbit in each lane.

Jorba and Zou, "A software package for the numerical integration of ODEs by means of
high-order Taylor methods" (2005).
"""
