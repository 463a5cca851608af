"""From results to TeX."""
