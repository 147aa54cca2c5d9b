"""Fronts and plans in files."""
