"""Text as people save it and as we write it: encodings, numbers, tables, TOML and JSON."""
