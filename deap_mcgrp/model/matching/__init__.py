"""Which streets and points of a changed town are those of the town before."""
