"""One file per macro: its keys, its jobs and its output."""
