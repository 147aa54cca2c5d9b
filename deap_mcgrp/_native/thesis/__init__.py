"""The thesis's decoder and local search."""
