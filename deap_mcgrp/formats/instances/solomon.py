"""Solomon's own layout of the VRPTW, which Gehring and Homberger's files have too."""

import re
from pathlib import Path

from deap_mcgrp.formats.instances import point_sets
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.model.town.matrix import Matrix
from deap_mcgrp.model.town.terms import Duty

SIGNATURE = re.compile(r"^\W{0,9}CUST\s*NO\b.{0,20}XCOORD", re.I | re.M)

_COLUMNS = ("x", "y", "the demand", "the ready time", "the due date", "the service time")


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, {"Name": ()}, "")
    titles = next((line for line, content in listing.rows if SIGNATURE.match(content)), 0)
    numeric = [row for row in listing.rows if re.match(r"\d[\d.]*[\s,]+[-\d]", row[1])]
    if not (above := [row for row in numeric if row[0] < titles]):
        raise listing.error(titles, "the vehicles' NUMBER and CAPACITY are missing above this line")
    count, capacity = listing.figures(*above[-1], ("the number of vehicles", "the capacity"))
    below = [row for row in listing.rows if row[0] > titles and row[1][0].isdigit()]
    point_sets.check_count(listing, titles, len(below))
    rows = point_sets.numbered_rows(listing, below, _COLUMNS)
    depot, terms, duties = next(iter(rows)), {}, {}
    for node, (line, (_, _, demand, earliest, latest, takes)) in rows.items():
        own = listing.terms(line, takes, earliest, latest)
        if node == depot:
            duties[""] = Duty(earliest=earliest, latest=latest)
        else:
            terms[point_sets.add_point(listing, line, node, demand)] = own
    places = {node: (figures[0], figures[1]) for node, (_, figures) in rows.items()}
    return point_sets.drafted(
        listing,
        places,
        lambda: Matrix([*rows], point_sets.to_tenths(point_sets.straight([*places.values()]))),
        depot=depot,
        capacity=capacity,
        vehicles=count,
        terms=terms,
        duties=duties,
    )
