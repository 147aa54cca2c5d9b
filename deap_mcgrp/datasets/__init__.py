"""Instances by name: finding, fetching and generating them, and their reference values."""
