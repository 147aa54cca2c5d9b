"""Judges a plan from its instance alone. It may import nothing of the search."""
