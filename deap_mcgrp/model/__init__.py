"""Instances, shortest paths, plans and objectives. Knows no DEAP and no files."""
