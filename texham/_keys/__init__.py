"""Keys and their values: declared once, read with exact positions."""
