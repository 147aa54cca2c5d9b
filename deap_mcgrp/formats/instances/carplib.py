"""The CARPLIB format of the Universitat de València: two-way streets only."""

import re
from pathlib import Path

from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.streets import Link, Task

SIGNATURE = re.compile(r"^[^\S\n]*\"?(nombre|vertices|aristas_req|capacidad)\s*:", re.I | re.M)

_KEYS = ("NOMBRE", "VERTICES", "ARISTAS_REQ", "ARISTAS_NOREQ", "CAPACIDAD", "DEPOSITO")
_ROW = re.compile(
    r"\(\s*([^\s,]+)[\s,]+([^\s)]+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.I
)


def parse(path: Path, text: str) -> Instance:
    listing = Listing(path, text, _KEYS, "VERTICES")
    listing.check_sizes(tasks=["ARISTAS_REQ"], streets=["ARISTAS_REQ", "ARISTAS_NOREQ"])
    last_row = 0
    for line, content in listing.rows:
        if not content.startswith("("):
            continue
        row, last_row = _ROW.fullmatch(content), line
        if not row:
            raise listing.bad_row(line, "expected '( from, to) coste C', then 'demanda D' if any")
        required = row[4] is not None
        others = len(listing.links) - len(listing.tasks)
        name = f"E{len(listing.tasks) + 1}" if required else f"NrE{others + 1}"
        start, end = listing.node(line, row[1], name), listing.node(line, row[2], name)
        link = Link(name, start, end, listing.amount(line, row[3], f"the cost of {name}"), True)
        listing.links.append(link)
        if required:
            demand = listing.amount(line, row[4], f"the demand of {name}")
            listing.add_task(line, Task(*link, demand))
    tasks = len(listing.tasks)
    counts = {"ARISTAS_REQ": tasks, "ARISTAS_NOREQ": len(listing.links) - tasks}
    listing.check_counts(counts, last_row)
    # By custom, VEHICULOS is no limit.
    return listing.instance("DEPOSITO", "CAPACIDAD", None, {})
