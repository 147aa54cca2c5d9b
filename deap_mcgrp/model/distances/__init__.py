"""The search's table of distances, and what is worked out from it."""
