"""The allowed region of a section, and starts that fill it."""
