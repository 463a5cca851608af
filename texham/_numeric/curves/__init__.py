"""Polylines: graphs, level curves and patches of surfaces."""
