"""A planner's own tables of streets and nodes, as one instance."""

from collections import Counter
from dataclasses import replace
from typing import Any

from deap_mcgrp.formats.instances import street_classes, street_columns
from deap_mcgrp.formats.instances.driving_times import read_driving_times
from deap_mcgrp.formats.instances.edge_list import Edge, pair_costs, read_edges
from deap_mcgrp.formats.instances.guidance import read_guidance
from deap_mcgrp.formats.instances.load_columns import convert_loads
from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.resources import read_resources
from deap_mcgrp.formats.instances.sites import Sites
from deap_mcgrp.formats.instances.time_columns import TimeColumns, time_unit
from deap_mcgrp.formats.instances.town_draft import TownDraft, required_rows, says_what_to_serve
from deap_mcgrp.formats.instances.town_terms import needs_times, read_terms
from deap_mcgrp.formats.instances.town_units import convert, stated_unit, stated_units
from deap_mcgrp.formats.instances.turns import read_turns
from deap_mcgrp.formats.instances.twin_rows import one_row_a_street
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.model.amounts.quantities import METRES, SECONDS
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.limits import MOST, check_size

_STATING_TIME = "state it in a heading of the streets, as in `time (min)`, or `cost (min)`"


def street_instance(
    name: str,
    streets: Sheet,
    nodes: Sheet | None,
    turns: Sheet | None,
    fleet: Sheet | None,
    options: Options,
    lost_share: float,
) -> Instance:
    pair_costs(streets)
    drop_sums_row(streets)
    convert_loads(filter(None, (streets, nodes)), fleet)
    street_columns.recognise(streets)
    for sheet in (streets, nodes, turns):
        if sheet is not None:
            sheet.tell_of_columns()
    street_columns.tell_of_doubts(streets, is_layer=False)
    if not streets.rows:
        raise streets.error(None, "there are no streets under the header")
    if nodes:
        drop_sums_row(nodes, {*streets.texts("from"), *streets.texts("to")})
    units = stated_units(streets, nodes)
    convert(units, filter(None, (streets, nodes, turns)))
    required, points = _work(streets, nodes)
    # Before the shapes are parsed. Two rows may yet turn out to be one street.
    if sum(required) // 2 + sum(points) > MOST["tasks"]:
        check_size("tasks", sum(required) + sum(points), streets.source)
    names = NodeNames(streets)
    edges = one_row_a_street(streets, read_edges(streets, names, required))
    _warn_of_classes(streets, edges)
    town = TownDraft(streets, names, edges)
    sites = Sites(nodes, names)
    if nodes:
        town.add_nodes(nodes, points)
    town.place_shapes()
    town.add_streets()
    if "cost" not in streets and town.is_geographic:
        units = units._replace(cost=METRES)
    resources = read_resources(streets, sites, fleet, options, town.has_demand, units)
    guidance = read_guidance(streets, edges, sites, town.point_notes)
    fields: dict[str, Any] = {
        "name": name,
        "units": units,
        "lost_share": lost_share,
        "guidance": guidance,
    }
    tables = [sheet for sheet in (streets, nodes, turns, fleet) if sheet]
    times = TimeColumns(time_unit(_driving_unit(streets), units.cost, tables), _STATING_TIME)
    fields |= read_terms(town, sites, (streets, nodes, fleet), resources, times)
    driving = read_driving_times(streets, town.edges, times, units.cost, needs_times(fields))
    if turns:
        listed, own = read_turns(turns, names, town.links), times.read(turns, "time")
        timed = [
            one._replace(cost=time) for at, one in listed.items() if (time := own[at]) is not None
        ]
        fields["turns"], driving = tuple(listed.values()), replace(driving, turns=timed)
    return town.instance(fields | resources[0] | {"times": driving}, options)


def _driving_unit(streets: Sheet) -> str:
    """Times that are all written as clocks can be counted in any unit."""
    unit = stated_unit(streets, "time")
    cells = [cell for cell in streets.remarks("time") if cell]
    return SECONDS if cells and all(":" in cell for cell in cells) and unit in ("", "h") else unit


def _work(streets: Sheet, nodes: Sheet | None) -> tuple[list[bool], list[bool]]:
    """Which rows of each table are required."""
    found = []
    for sheet in (streets, nodes):
        found.append(required_rows(sheet) if sheet else [])
    if not any(sheet and says_what_to_serve(sheet) for sheet in (streets, nodes)):
        streets.warn(None, "there is no demand or required column, so every street is served")
        return [True] * len(streets), found[1]
    return found[0], found[1]


def _warn_of_classes(sheet: Sheet, edges: list[Edge]) -> None:
    """A table may be meant for walking, so its rows stay. `convert` has judged its own."""
    if all(name in sheet for name in ("credit", "cost_unit", "demand_unit")):
        return
    cells, odd = sheet.texts("highway"), dict[int, str]()
    for edge in edges if "highway" in sheet else ():
        for word in street_columns.listed(cells[edge.row]):
            kind = street_classes.class_of(word) or "road"
            has_no_doors = kind.startswith("motorway") and edge.is_required
            if kind not in street_classes.ROADS or has_no_doors:
                odd[edge.row] = word
    if odd:
        classes = street_columns.shown(Counter(odd.values()))
        cause = f"rows of the classes {classes} are driven and served like any other"
        sheet.warn(min(odd), f"{cause}; delete those that your vehicles may not use")
