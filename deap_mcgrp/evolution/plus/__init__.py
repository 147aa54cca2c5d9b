"""`plus`: the same loop, with simulated annealing aimed at each child's part of the front."""
