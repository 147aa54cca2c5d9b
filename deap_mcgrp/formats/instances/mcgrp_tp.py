"""Vidal's MCGRP-TP format: sections of nodes, edges and arcs, and a cost for every turn."""

import re
from collections import Counter
from pathlib import Path

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.formats.instances.nearp import fleet_of, place_of
from deap_mcgrp.model.town.streets import Node, Place, Task
from deap_mcgrp.model.town.turns import Turn

SIGNATURE = re.compile(r"^[^\S\n]*\"?#\s*nb-turns\s*:", re.I | re.M)

_SECTIONS = {"NODES": "#Nodes", "EDGES": "#Edges", "ARCS": "#Arcs", "TURNS": "#Nb-Turns"}
_REQUIRED = {"N": "#Required-N", "E": "#Required-E", "A": "#Required-A"}
_KEYS = ("Name", "#Vehicles", "Capacity", "Depot", *_SECTIONS.values(), *_REQUIRED.values())
_TITLE = re.compile(rf"'?-+ *({'|'.join(_SECTIONS)}) *-+", re.I)
_NOWHERE = -1, -1


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, dict.fromkeys(_KEYS, ()), "#Nodes")
    listing.check_sizes(tasks=list(_REQUIRED.values()), streets=("#Edges", "#Arcs"))
    coordinates: dict[Node, Place] = {}
    turns: dict[tuple[Node, ...], Turn] = {}  # parallel streets repeat them
    section, count, last_row = "", Counter[str](), 0
    for line, content in listing.rows:
        if title := _TITLE.fullmatch(content):
            section = title[1].upper()
        if not (section and content[0].isdecimal()):
            continue
        words = content.split() if len(content.split()) > 1 else content.split(",")
        if len(words) != 5:
            raise listing.bad_row(line, f"a row of {section} has {len(words)} values, not 5")
        count[section], last_row = count[section] + 1, line
        if section == "TURNS":
            nodes = tuple(listing.node(line, word, "a turn") for word in words[:3])
            turns[nodes] = Turn(nodes, listing.amount(line, words[3], "the cost of a turn"))
        elif section == "NODES":
            node = listing.node(line, words[0], "a row")
            coordinates[node] = place_of(listing, line, words[3:])
            if _is_required(listing, line, words[2]):
                listing.next_name("N")
                demand = listing.amount(line, words[1], f"the demand of N{node}")
                listing.add_task(line, Task(f"N{node}", node, node, 0, False, demand))
        else:
            _add_street(listing, line, words, section[0])
    counts = {key: count[name] for name, key in _SECTIONS.items()}
    listing.check_counts(counts | {key: listing.named(n) for n, key in _REQUIRED.items()}, last_row)
    placed = {} if set(coordinates.values()) == {_NOWHERE} else coordinates
    fields = {"vehicles": fleet_of(listing), "coordinates": placed, "turns": tuple(turns.values())}
    return listing.finish("Depot", "Capacity", **fields)


def _add_street(listing: Listing, line: int, words: list[str], kind: str) -> None:
    is_required = _is_required(listing, line, words[3])
    name = listing.next_name(kind if is_required else f"Nr{kind}")
    link = listing.add_link(line, name, [*words[:2], words[4]], two_way=kind == "E")
    if is_required:
        listing.add_task(line, Task(*link, listing.amount(line, words[2], f"the demand of {name}")))


def _is_required(listing: Listing, line: int, word: str) -> bool:
    if (flag := listing.number(line, word, "IS-REQUIRED")) > 1:
        raise listing.error(line, f"IS-REQUIRED must be 0 or 1, not {word!r}")
    return bool(flag)
