"""CARP files of bare numbers, with nodes from 0 and the depot at 0.

A line each for the numbers of nodes and edges; a row an edge; then a line each for the vehicles,
the capacity, and a lower and an upper bound.
"""

import re
from pathlib import Path

from deap_mcgrp.formats.instances.carp_columns import add_edges
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing

_ALONE = r"[ \t\"]*\d+[ \t,;\"]*\n[\s,;]*"
SIGNATURE = re.compile(rf"\A(?:[^\d\n]*\n){{0,9}}{_ALONE}{_ALONE}\"?\d+([ \t,;\"]+\d[\d.]*){{3}}")

_LINE = re.compile(r"[-+]?\d")
_KEYS = dict.fromkeys(("name", "nodes", "edges", "capacity", "depot"), ())


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, _KEYS, "nodes", first_node=0)
    rows = [row for row in listing.rows if _LINE.match(row[1])]
    if len(rows) < 3:
        raise listing.error(None, "expected the numbers of nodes and of edges, and then the edges")
    listing.state("nodes", *rows[0])
    listing.state("edges", *rows[1])
    listing.check_sizes(streets=["edges"])
    stop = next((at for at in range(2, len(rows)) if rows[at][1].isdecimal()), len(rows))
    last_row = add_edges(listing, rows[2:stop])
    for line, word in rows[stop + 1 : stop + 2]:
        listing.state("capacity", line, word)
        listing.state("depot", line, "0")
    last_needed = rows[-1][0] if len(rows) == stop + 2 else last_row
    listing.check_counts({"edges": len(listing.draft.links)}, last_needed)
    if len(rows) > stop + 4:
        raise listing.error(rows[stop + 4][0], "more follows the vehicles, capacity and bounds")
    return listing.finish("depot", "capacity")
