"""The tables and figures of the thesis's Part 4, from our runs."""
