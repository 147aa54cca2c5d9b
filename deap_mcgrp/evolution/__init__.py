"""The search: DEAP toolboxes, and the generational loop that runs them."""
