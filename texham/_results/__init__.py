"""What the engines return, as plain data."""
