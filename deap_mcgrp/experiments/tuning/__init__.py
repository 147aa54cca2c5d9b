"""Searches parameter ranges with Optuna, for the most hypervolume at a fixed budget."""
