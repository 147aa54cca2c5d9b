"""Maps in, tables of streets out.

`osm` and `layers` read a map into a `StreetMap`, and `converting` makes a town of that.
"""
