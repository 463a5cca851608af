"""The families of variables that a normal form can be written in."""
