"""Finding instances, solving them and keeping the results."""
