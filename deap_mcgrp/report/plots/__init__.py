"""Fronts and sweeps as PNG."""
