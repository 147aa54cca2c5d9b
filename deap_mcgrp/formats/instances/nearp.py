"""The NEARP format of the MCGRP benchmarks, with an optional last section of coordinates.

The MCGRPTW files (Ciancio, Laganà and Vocaturo 2018) add times at the end of each row.
"""

import re
from collections import Counter
from pathlib import Path

from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.listing import Listing
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Link, Node, Task
from deap_mcgrp.model.town.terms import Terms, Times

SIGNATURE = re.compile(
    r"^[^\S\n]*\"?(#\s*(nodes|required)|depot\s*node|optimal\s*value)", re.I | re.M
)

_KEYS = (
    "Name",
    "Optimal value",
    "#Vehicles",
    "Capacity",
    "Depot Node",
    "#Nodes",
    "#Edges",
    "#Arcs",
    "#Required N",
    "#Required E",
    "#Required A",
)
_TITLES = {
    "N": "ReN.\tDEMAND\tS. COST",
    "E": "ReE.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST",
    "NrE": "EDGE\tFROM N.\tTO N.\tT. COST",
    "A": "ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST",
    "NrA": "ARC\tFROM N.\tTO N.\tT. COST",
    "XY": "NODE\tX\tY",
}
# Of driving, of serving with the driving, and when that may start.
_TIMES = {"N": 3, "E": 4, "A": 4, "NrE": 1, "NrA": 1, "XY": 0}
_HAS_TIMES = re.compile(r"\b[BE]\.\s*TIME\b", re.I)
_KINDS = {kind.casefold(): kind for kind in _TITLES}
_LABEL = re.compile(rf"({'|'.join(_TITLES)})(-?[0-9]+)", re.I | re.A)


def parse(path: Path, text: str) -> Draft:
    listing = Listing(path, text, dict.fromkeys(_KEYS, ()), "#Nodes")
    listing.check_sizes(tasks=_KEYS[-3:], streets=("#Edges", "#Arcs"))
    coordinates: dict[Node, tuple[float, float]] = {}
    count: Counter[str] = Counter()
    last_row, has_times = 0, bool(_HAS_TIMES.search(text))
    times: dict[str, Amount] = {}
    terms: dict[str, Terms] = {}
    for line, content in listing.rows:
        has_commas = _LABEL.fullmatch(content.partition(",")[0].strip())
        first, *words = (content.replace(",", " ") if has_commas else content).split()
        label = _LABEL.fullmatch(first)
        if not label:
            continue  # A title or prose. A damaged row is caught by the counts.
        kind, last_row = _KINDS[label[1].casefold()], line
        name, expected = kind + label[2], _TITLES[kind].count("\t") + _TIMES[kind] * has_times
        count[kind] += 1
        if len(words) != expected:
            raise listing.bad_row(line, f"{name} has {len(words)} values, not {expected}")
        if kind == "XY":
            coordinates[listing.node(line, label[2], name)] = place_of(listing, line, words)
        elif kind == "N":
            node = listing.node(line, label[2], name)
            _add_task(listing, line, Link(name, node, node, 0, False), words)
        else:
            link = listing.add_link(line, name, words, two_way=kind.endswith("E"))
            if kind in ("E", "A"):
                _add_task(listing, line, link, words[3:])
        if has_times and _TIMES[kind]:
            own = [listing.amount(line, x, f"a time of {name}") for x in words[-_TIMES[kind] :]]
            driving = 0 if kind == "N" else times.setdefault(name, own.pop(0))
            if own:
                terms[name] = listing.terms(line, round(own[0] - driving, 9), *own[1:])
    listing.check_counts(_counts(count), last_row)
    fields = {"coordinates": coordinates, "terms": terms, "times": Times(links=times)}
    return listing.finish("Depot Node", "Capacity", vehicles=fleet_of(listing), **fields)


def fleet_of(listing: Listing) -> int | None:
    vehicles = listing.header("#Vehicles", default=-1, least=-1)
    if vehicles == 0:
        raise listing.error(listing.line_of("#Vehicles"), "'#Vehicles' is 0; write -1 for no limit")
    return vehicles if vehicles > 0 else None


def _add_task(listing: Listing, line: int, link: Link, words: list[str]) -> None:
    demand = listing.amount(line, words[0], f"the demand of {link.id}")
    total = listing.amount(line, words[1], f"the service cost of {link.id}")
    # The file's S. COST includes the traversal.
    listing.add_task(line, Task(*link, demand, max(0, round(total - link.cost, 9))))


def place_of(listing: Listing, line: int, words: list[str]) -> tuple[float, float]:
    x, y = (numeral(word).value("," if "," in word else ".") for word in words)
    if x is None or y is None:
        raise listing.error(line, f"coordinates must be numbers, not {' '.join(words)!r}")
    return float(x), float(y)


def _counts(count: Counter[str]) -> dict[str, int]:
    return {
        "#Required N": count["N"],
        "#Required E": count["E"],
        "#Required A": count["A"],
        "#Edges": count["E"] + count["NrE"],
        "#Arcs": count["A"] + count["NrA"],
    }


def render(instance: Instance) -> str:
    """The text of an instance whose nodes and ids follow the format, as generated ones do."""
    rows: dict[str, list[tuple[object, ...]]] = {kind: [] for kind in _TITLES}
    tasks = {task.id: task for task in instance.tasks}
    for link in instance.links:
        row: tuple[object, ...] = link[:4]
        kind = "E" if link.two_way else "A"
        if task := tasks.pop(link.id, None):
            rows[kind].append((*row, task.demand, task.cost + task.service_cost))
        else:
            rows["Nr" + kind].append(row)
    rows["N"] = [(task.id, task.demand, task.service_cost) for task in tasks.values()]
    rows["XY"] = [
        (f"XY{node}", f"{x:g}", f"{y:g}") for node, (x, y) in instance.coordinates.items()
    ]
    ends = [instance.depot, *(end for link in instance.links for end in (link.start, link.end))]
    header = {
        "Name": instance.name,
        "Optimal value": -1,
        "#Vehicles": instance.vehicles or -1,
        "Capacity": instance.capacity,
        "Depot Node": instance.depot,
        "#Nodes": max(map(int, [*ends, *instance.coordinates])),
        **_counts(Counter({kind: len(rows[kind]) for kind in rows})),
    }
    lines = [f"{key}:\t{header[key]}" for key in _KEYS]
    for kind, title in _TITLES.items():
        lines += ["", title, *("\t".join(map(str, row)) for row in rows[kind])]
    return "\n".join(lines) + "\n"
