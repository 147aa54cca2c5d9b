"""Split, the route crossover and the annealer."""
