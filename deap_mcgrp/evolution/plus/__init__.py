"""`plus`: NSGA-II in which each child is annealed for its own part of the front.

A run has three stages, each in its module: `initialisation`, `cost_phase` and `front_phase`.
"""
