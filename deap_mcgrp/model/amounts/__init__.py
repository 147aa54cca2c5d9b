"""Amounts: their exact sums, their units, and checks of single values."""
