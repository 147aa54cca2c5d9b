"""Sheets for drivers: pages to print, each with a map and its directions."""
