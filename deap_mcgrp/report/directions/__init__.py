"""A route in the words that a driver needs, for sheets, GPX and the workbook."""
