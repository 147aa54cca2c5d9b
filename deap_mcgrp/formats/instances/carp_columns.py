"""CARP files whose rows are four numbers: from, to, cost and demand, which is 0 if not required.

The keys are in English or Portuguese.
"""

import re
from collections.abc import Iterable
from pathlib import Path

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.town.streets import Task

SIGNATURE = re.compile(r"^[^\S\n]*\"?(required\s+edges|arestas\s+requeridas)\s*:", re.I | re.M)

_KEYS = {
    "NAME": ("NOME",),
    "VERTICES": (),
    "DEPOT": ("DEPOSITO", "DEPÓSITO"),
    "REQUIRED EDGES": ("ARESTAS REQUERIDAS",),
    "NON-REQUIRED EDGES": ("ARESTAS NAO REQUERIDAS", "ARESTAS NÃO REQUERIDAS"),
    "CAPACITY": ("CAPACIDADE",),
}
_COUNTS = {"REQUIRED EDGES": "E", "NON-REQUIRED EDGES": "NrE"}
_ROW = re.compile(r"[-+]?\d")


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, _KEYS, "VERTICES", first_node=0)
    listing.check_sizes(tasks=["REQUIRED EDGES"], streets=list(_COUNTS))
    last_key = max((listing.line_of(key) for key in _COUNTS if key in listing), default=0)
    last_row = add_edges(listing, (r for r in listing.rows if r[0] > last_key and _ROW.match(r[1])))
    listing.check_counts({key: listing.named(kind) for key, kind in _COUNTS.items()}, last_row)
    return listing.finish("DEPOT", "CAPACITY")


def add_edges(listing: Listing, rows: Iterable[tuple[int, str]]) -> int:
    """Returns the last row's line."""
    line = 0
    for line, content in rows:
        words = content.split() if len(content.split()) > 1 else content.split(",")
        if len(words) != 4:
            raise listing.bad_row(line, "expected four numbers: from, to, cost and demand")
        demand = listing.amount(line, words[3], "the demand")
        link = listing.add_link(line, listing.next_name("E" if demand else "NrE"), words, True)
        if demand:
            listing.add_task(line, Task(*link, demand))
    return line
