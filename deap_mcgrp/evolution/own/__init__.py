"""A researcher's own operators and algorithms: naming, loading and running them, and their kit."""
