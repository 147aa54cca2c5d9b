"""The CARPLIB format of the Universitat de València, in Spanish or English, and its mixed kind.

That one, of Belenguer, Benavent, Lacomme and Prins, adds one-way streets, service costs that count,
and the cost of dumping at the end of each route. Willemse and Joubert's adds tips and a shift.
"""

import re
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing

SIGNATURE = re.compile(
    r"^[^\S\n]*\"?(nombre|vertices|aristas_req|capacidad|edges_req|req_edges)\s*:", re.I | re.M
)

_KEYS = {
    "NOMBRE": ("NAME",),
    "VERTICES": ("NODES",),
    "ARISTAS_REQ": ("EDGES_REQ", "REQ_EDGES"),
    "ARISTAS_NOREQ": ("EDGES_NOREQ", "NOREQ_EDGES"),
    "REQ_ARCS": (),
    "NOREQ_ARCS": (),
    "CAPACIDAD": ("CAPACITY",),
    "DUMPING_COST": (),
    "MAX_TRIP": ("MAX_DURATION",),
    "DEPOSITO": ("DEPOT",),
    "DUMPING_SITES": (),
}
_COUNTS = {"ARISTAS_REQ": "E", "ARISTAS_NOREQ": "NrE", "REQ_ARCS": "A", "NOREQ_ARCS": "NrA"}
_SECTION = re.compile(r"list\w*?(edges|arcs)\b", re.I)
_ROW = re.compile(
    r"\(\s*([^\s,]+)[\s,]+([^\s)]+)\s*\)\s*(?:serv_cost\s+(\S+)\s+trav_)?coste?\s+(\S+)"
    r"(?:\s+demanda?\s+(\S+))?",
    re.I,
)


def parse(path: Path, text: str) -> Draft:
    """By custom, the number of vehicles is no limit."""
    listing = Listing(path, text, _KEYS, "VERTICES", first_node=0)
    if "DUMPING_SITES" in listing or "MAX_TRIP" in listing:
        listing.first_node = None
    listing.check_sizes(tasks=["ARISTAS_REQ", "REQ_ARCS"], streets=list(_COUNTS))
    last_row, two_way, counts_service = 0, True, False
    for line, content in listing.rows:
        if section := _SECTION.match(content):
            two_way = section[1].lower() == "edges"
        if not content.startswith("("):
            continue
        row, last_row = _ROW.fullmatch(content), line
        if not row or (row[3] and not row[5]):
            raise listing.bad_row(line, "expected '( from, to) cost C', then 'demand D' if any")
        name = listing.next_name(("" if row[5] else "Nr") + ("E" if two_way else "A"))
        link = listing.add_link(line, name, row.group(1, 2, 4), two_way)
        if row[5]:
            listing.add_street_task(line, link, row[5], row[3] or row[4])
            counts_service |= bool(row[3])
    is_mixed = "REQ_ARCS" in listing or listing.named("A") or listing.named("NrA")
    counted = list(_COUNTS)[: 4 if is_mixed else 2]
    listing.check_counts({key: listing.named(_COUNTS[key]) for key in counted}, last_row)
    return listing.finish(
        "DEPOSITO", "CAPACIDAD", counts_service=counts_service, **_resources(listing)
    )


def _resources(listing: Listing) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "MAX_TRIP" in listing:
        fields["max_route_cost"] = listing.header_amount("MAX_TRIP")
    if "DUMPING_SITES" in listing:
        fields["tips"] = listing.tips("DUMPING_SITES", "DUMPING_COST")
    elif "MAX_TRIP" in listing:  # the sites come last
        raise listing.error(None, "the 'DUMPING_SITES' line is missing; is the file cut off?")
    elif "DUMPING_COST" in listing:
        fields["fixed_cost"] = listing.header_amount("DUMPING_COST")
    return fields
