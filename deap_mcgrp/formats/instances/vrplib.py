"""VRPLIB: points with demands, windows and prizes, and one kind of vehicle or several."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from deap_mcgrp.formats.instances import point_sets
from deap_mcgrp.formats.instances.draft import Draft
from deap_mcgrp.formats.instances.vrplib_sections import Sections
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.fleet import ANYWHERE, VehicleType
from deap_mcgrp.model.town.matrix import Cells, Matrix
from deap_mcgrp.model.town.streets import Place
from deap_mcgrp.model.town.terms import Duty, Terms

SIGNATURE = re.compile(r"^[#\" \t]{0,9}(node_coord|edge_weight|demand)_section", re.I | re.M)

_OF_VEHICLES = (
    *("CAPACITY", "VEHICLES_DEPOT", "VEHICLES_MAX_DISTANCE", "VEHICLES_FIXED_COST"),
    "VEHICLES_MAX_DURATION",
)
_ALLOWED = "VEHICLES_ALLOWED_CLIENTS"
_KEYS = (
    *("NAME", "TYPE", "DIMENSION", "VEHICLES", "SERVICE_TIME", "DISTANCE", *_OF_VEHICLES),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = (
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "SERVICE_TIME", "TIME_WINDOW"),
    *("PRIZE", "DEPOT", *_OF_VEHICLES, _ALLOWED),
)
_MOST_LISTED = 100_000  # vehicles
_ONE_TOUR = ("TSP", "ATSP", "TSPTW")
_WHOLE = ("CVRP", "ACVRP", "TSP")  # whose distances are rounded to whole numbers
_TYPES = (
    *dict.fromkeys((*_WHOLE, *_ONE_TOUR, "VRP", "DCVRP", "OVRP", "HFVRP", "MDVRP")),
    *("VRPTW", "CVRPTW", "MDVRPTW", "SDVRPTW", "PCVRPTW"),
)
_ROUNDINGS: dict[str, Callable[[Cells], Cells]] = {
    "FLOOR_2D": np.floor,
    "CEIL_2D": np.ceil,
    "EXACT_2D": lambda cells: cells.round(3),
}
# Each triangle by its side, and by how far it stays off the diagonal.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
}


def parse(path: Path, text: str) -> Draft:
    file = Sections(path, text, _KEYS, _SECTIONS)
    listing, kind = file.listing, file.word("TYPE", _TYPES, "CVRP")
    size = listing.header("DIMENSION")
    point_sets.check_count(listing, listing.line_of("DIMENSION"), size)
    shown = file.table(
        "NODE_COORD" if "NODE_COORD" in file.rows else "DISPLAY_DATA", size, "x", "y"
    )
    demands = file.table("DEMAND", size, "the demand")
    services = file.table("SERVICE_TIME", size, "the service time")
    windows = file.table("TIME_WINDOW", size, "the earliest start", "the latest start")
    prizes = file.table("PRIZE", size, "the prize")
    nodes = [*(shown or demands or range(1, size + 1))]
    if not demands and kind not in _ONE_TOUR:
        raise listing.error(None, "the DEMAND_SECTION is missing; is the file cut off?")
    if not windows and kind.endswith("TW"):
        raise listing.error(None, "the TIME_WINDOW_SECTION is missing; is the file cut off?")
    for name, needing in ("PRIZE", "PCVRPTW"), (_ALLOWED, "SDVRPTW"):
        if kind == needing and name not in file.rows:
            raise listing.error(None, f"the {name}_SECTION is missing; is the file cut off?")
    for table in demands, services, windows, prizes:
        for node in sorted(table.keys() - nodes):
            raise listing.error(table[node][0], f"there is no node {node}")
    depots, terms, hours = _depots(file, nodes), {}, {}
    for node in nodes:
        line, (demand,) = demands.get(node, (listing.line_of("DIMENSION"), [0]))
        line, (earliest, latest) = windows.get(node, (line, [None, None]))
        takes = services[node][1][0] if services else file.amount("SERVICE_TIME")
        own = listing.terms(line, takes, earliest, latest)
        if node in depots:
            hours[node] = own
        else:
            own = _with_prize(file, own, *prizes[node]) if prizes else own
            terms[node] = point_sets.add_point(listing, line, node, demand), own
    fields, clients = _fleet(file, kind, {node: hours[node] for node in depots}, {*nodes})
    fields["terms"] = {
        key: replace(own, vehicles=[x for x in clients if node in clients[x]]) if clients else own
        for node, (key, own) in terms.items()
    }
    places = {node: (x, y) for node, (_, (x, y)) in shown.items()}
    with np.errstate(all="ignore"):
        costs = _costs(file, kind, size, [*places.values()])
    return point_sets.drafted(listing, places, lambda: Matrix(nodes, costs), **fields)


def _with_prize(file: Sections, terms: Terms, line: int, figures: list[Amount]) -> Terms:
    """To forgo a prize is to pay a penalty."""
    try:
        return replace(terms, penalty=figures[0])
    except InputError as error:
        raise file.listing.error(line, error) from None


def _depots(file: Sections, nodes: list[int]) -> list[int]:
    listing, depots = file.listing, []
    for line, content in file.rows.get("DEPOT", ()):
        for node in (listing.number(line, word, "a depot", -1) for word in content.split()):
            if node != -1 and node not in nodes:
                raise listing.error(line, f"the depot {node} is no node")
            depots += [node] * (node != -1)
    return depots or nodes[:1]


def _costs(file: Sections, kind: str, size: int, places: list[Place]) -> Cells:
    known = "EUC_2D", *_ROUNDINGS, "MAN_2D", "EXPLICIT"
    how = file.word(
        "EDGE_WEIGHT_TYPE", known, "EXPLICIT" if "EDGE_WEIGHT" in file.rows else "EUC_2D"
    )
    if how == "EXPLICIT":
        return _listed_costs(file, size)
    if not places:
        raise file.listing.error(None, "the NODE_COORD_SECTION is missing")
    if how == "MAN_2D":
        return np.floor(point_sets.along_axes(places) + 0.5)
    cells = point_sets.straight(places)
    if rounded := _ROUNDINGS.get("EXACT_2D" if (how, kind) == ("EUC_2D", "SDVRPTW") else how):
        return rounded(cells)
    return np.floor(cells + 0.5) if kind in _WHOLE else point_sets.to_tenths(cells)


def _listed_costs(file: Sections, size: int) -> Cells:
    layout = file.word("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES), "FULL_MATRIX")
    values = []
    for line, content in file.rows.get("EDGE_WEIGHT", ()):
        try:
            values += list(map(float, content.split()))
        except ValueError:
            raise file.listing.error(line, "the edge weights must be numbers") from None
    cells, (indices, offset) = (
        np.zeros((size, size)),
        _TRIANGLES.get(layout, (np.tril_indices, size)),
    )
    rows, columns = indices(size, offset)
    if len(values) != len(rows):
        cause = f"a {layout} of {size} nodes has {len(rows)} edge weights, not {len(values)}"
        raise file.listing.error(file.lines.get("EDGE_WEIGHT"), cause)
    cells[columns, rows] = values
    cells[rows, columns] = values
    np.fill_diagonal(cells, 0)  # which some files fill with a large number
    return cells


def _fleet(
    file: Sections, kind: str, depots: Mapping[int, Terms], nodes: set[int]
) -> tuple[dict[str, Any], dict[str, frozenset[int]]]:
    """As arguments of Instance, and with each kind's clients if they are listed.

    Like vehicles in a row are a kind, named after the first.
    """
    listing, is_listed = file.listing, any(x in file.rows for x in (*_OF_VEHICLES, _ALLOWED))
    count = listing.header("VEHICLES", None if is_listed else int(kind in _ONE_TOUR)) or None
    if kind not in _ONE_TOUR and "CAPACITY" not in (*file.words, *file.rows):
        raise listing.error(None, "the CAPACITY is missing")
    listed = min(count, _MOST_LISTED) if count and is_listed else 1
    rows = zip(*(file.by_vehicle(name, listed) for name in _OF_VEHICLES), strict=True)
    clients: dict[str, frozenset[int]] = {}
    fleet, duties, first = [], {}, 1
    for (row, allowed), own in groupby(zip(rows, file.lists(_ALLOWED, listed, nodes), strict=True)):
        (capacity, depot, shift, fixed_cost, max_time), alike = row, len([*own])
        if depot is not None and depot not in depots:
            raise listing.error(file.lines.get("VEHICLES_DEPOT"), f"node {depot} is no depot")
        for start in depots if depot is None else [int(depot)]:
            name = f"V{first}" + f" at {start}" * (depot is None and len(depots) > 1)
            end, limit = ANYWHERE if kind == "OVRP" else None, alike if is_listed else count
            fleet.append(
                VehicleType(name, limit, capacity or 0, start, end, shift, fixed_cost or 0)
            )
            longest = file.amount("DISTANCE") if max_time is None else max_time
            hours = depots[start]
            duties[name] = Duty(earliest=hours.earliest, latest=hours.latest, max_time=longest)
            clients |= {} if allowed is None else {name: allowed}
        first += alike
    fields = {"capacity": max(one.capacity or 0 for one in fleet), "vehicles": count}
    if len(fleet) == 1 and not (any(fleet[0][4:]) or clients):
        return fields | {"depot": fleet[0].start, "duties": {"": duties[fleet[0].name]}}, {}
    return fields | {"depot": fleet[0].start, "fleet": fleet, "duties": duties}, clients
