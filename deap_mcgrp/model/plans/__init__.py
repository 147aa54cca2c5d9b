"""Routes, plans and fronts, and the rules that they must keep."""
