"""One plan in the files that drivers and other programs use."""
