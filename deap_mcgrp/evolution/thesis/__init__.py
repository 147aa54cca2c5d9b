"""`thesis` and `xnsga2`: Mandal's Memetic NSGA-II, with and without its local search."""
