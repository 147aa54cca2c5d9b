"""`convert --update`: a changed map, with the ids and the typed values of the town before."""
