"""Maps in, tables of streets out."""
