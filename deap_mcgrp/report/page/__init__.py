"""The report: one HTML page, and the style and scripts that go into it."""
