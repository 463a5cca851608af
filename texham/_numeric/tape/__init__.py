"""Hamilton's equations as a list of elementary operations, which every integrator compiles."""
