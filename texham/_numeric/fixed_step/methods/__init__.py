"""One file for each method, named as authors name it, which defines `METHOD`."""
