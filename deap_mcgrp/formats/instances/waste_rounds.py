"""Lee, Han and Kim's rounds of waste collection, with tips, a shift and turn costs by angle.

A header has no colon. A row is from, to, service cost, travel cost, volume, weight and shape.
"""

import re
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.town.streets import Node, Place
from deap_mcgrp.model.town.terms import Duty, Terms
from deap_mcgrp.model.town.turns import TurnCosts

SIGNATURE = re.compile(r"^[^\S\n]*\"?(turn_penalty\b|req_edges[^\w\n:]+\d)", re.I | re.M)

_COUNTS = {"REQ_EDGES": "E", "NOREQ_EDGES": "NrE", "REQ_ARCS": "A", "NOREQ_ARCS": "NrA"}
_OTHERS = ("CAPACITY", "DUMPING_COST", "MAX_DURATION", "DEPOT", "DUMPING_SITES", "TURN_PENALTY")
_KEYS = ("NAME", "NODES", *_COUNTS, *_OTHERS)
_HEADER = re.compile(rf"({'|'.join(_KEYS)})\b[\s,]*(.*)", re.I)
_SECTION = re.compile(rf"LIST_({'|'.join(_COUNTS)})\b", re.I)
_FIGURES = 6  # in a row, before its shape


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, dict.fromkeys(_KEYS, ()), "NODES", first_node=None)
    for line, content in listing.rows:
        if header := _HEADER.fullmatch(content):
            if header[1].upper() in listing:
                raise listing.error(line, f"'{header[1]}' is given twice")
            listing.state(header[1].upper(), line, header[2])
    listing.check_sizes(tasks=["REQ_EDGES", "REQ_ARCS"], streets=list(_COUNTS))
    shapes: dict[str, list[Place]] = {}
    weights, kind, last_row = [], "", 0
    for line, content in listing.rows:
        if section := _SECTION.match(content):
            kind = _COUNTS[section[1].upper()]
        if not (kind and re.match(r"-?\d", content)):
            continue
        words, last_row = content.replace(",", " ").split(), line
        if len(words) < _FIGURES + 4 or len(words) % 2:
            raise listing.bad_row(line, "expected six figures, then a shape of two points or more")
        name = listing.next_name(kind)
        link = listing.add_link(line, name, [*words[:2], words[3]], kind.endswith("E"))
        shapes[name] = _shape(listing, line, words[_FIGURES:])
        if not kind.startswith("Nr"):
            listing.add_street_task(line, link, words[4], words[2])
            weights.append(listing.amount(line, words[5], f"the weight of {name}"))
    listing.check_counts({key: listing.named(kind) for key, kind in _COUNTS.items()}, last_row)
    coordinates: dict[Node, Place] = {}
    for link in listing.draft.links:
        coordinates |= {link.start: shapes[link.id][0], link.end: shapes[link.id][-1]}
    return listing.finish(
        "DEPOT",
        "CAPACITY",
        **_loads(listing, weights),
        coordinates=coordinates,
        shapes=shapes,
        counts_service=True,
        turn_costs=_turn_costs(listing),
        tips=listing.tips("DUMPING_SITES", "DUMPING_COST"),
        max_route_cost=listing.header_amount("MAX_DURATION"),
    )


def _shape(listing: Listing, line: int, words: list[str]) -> list[Place]:
    values = [numeral(word).value(".") for word in words]
    if None in values:
        raise listing.error(line, f"the shape has {words[values.index(None)]!r} for a number")
    axes = [float(value or 0) for value in values]
    return list(zip(axes[::2], axes[1::2], strict=True))


def _loads(listing: Listing, weights: list[Amount]) -> dict[str, Any]:
    """As arguments of Instance. The weight is a further load, where it could bind at all."""
    capacities = listing.header_amounts("CAPACITY")
    if len(capacities) != 2:
        raise listing.error(listing.line_of("CAPACITY"), "expected a volume and a weight")
    volume, weight = capacities
    pairs = list(zip(listing.draft.tasks, weights, strict=True))
    if sum(weights) <= weight or all(own * volume <= task.demand * weight for task, own in pairs):
        return {"capacity": volume}
    return {
        "capacity": volume,
        "terms": {task.id: Terms(demands={"weight": own}) for task, own in pairs},
        "duties": {"": Duty(capacities={"weight": weight})},
    }


def _turn_costs(listing: Listing) -> TurnCosts:
    costs = listing.header_amounts("TURN_PENALTY", mark=".")
    if len(costs) != len(TurnCosts._fields):
        cause = "expected four turn costs: straight, right, left and U"
        raise listing.error(listing.line_of("TURN_PENALTY"), cause)
    return TurnCosts(*costs)
