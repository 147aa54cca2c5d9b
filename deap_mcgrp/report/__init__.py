"""Results for people: plots, the HTML page and exports."""
