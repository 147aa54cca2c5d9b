"""The best order of one route's tasks."""
