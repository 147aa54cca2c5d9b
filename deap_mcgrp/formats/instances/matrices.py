"""A matrix of costs, one of times, and a table of nodes, as one instance."""

from typing import Any

from deap_mcgrp.formats.instances.guidance import read_guidance
from deap_mcgrp.formats.instances.load_columns import convert_loads
from deap_mcgrp.formats.instances.node_names import NodeNames
from deap_mcgrp.formats.instances.nodes import NODES
from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.formats.instances.resources import read_resources
from deap_mcgrp.formats.instances.sites import Sites, site_rows
from deap_mcgrp.formats.instances.time_columns import TimeColumns, time_unit
from deap_mcgrp.formats.instances.town_draft import TownDraft, required_rows, says_what_to_serve
from deap_mcgrp.formats.instances.town_terms import needs_times, read_terms
from deap_mcgrp.formats.instances.town_units import bracketed, column_unit, convert
from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.square import Square
from deap_mcgrp.formats.text.sums_row import drop_sums_row
from deap_mcgrp.model.amounts.quantities import Units, is_known, is_time
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.matrix import MOST_NODES, Matrix
from deap_mcgrp.model.town.terms import Times

_LABELS = Schema("matrix", {"from": (), "to": ()}, {}, (), MOST_NODES)
_STATING_TIME = "state it in the first cell of the times or the matrix, as in `node (s)`"


def matrix_instance(
    name: str,
    costs: Square,
    durations: Square | None,
    nodes: Sheet | None,
    fleet: Sheet | None,
    options: Options,
) -> Instance:
    labels = costs.labels or _labels_of_array(costs, nodes)
    ways = Sheet(costs.source, _LABELS, ["from", "to"], None, [(x, x) for x in labels], costs.lines)
    if nodes is None:
        nodes = Sheet(costs.source, NODES, ["node"], None, [(x,) for x in labels], costs.lines)
    convert_loads([nodes], fleet)
    nodes.tell_of_columns()
    drop_sums_row(nodes, {*labels})
    units, names = Units(_unit(costs), column_unit(nodes, "demand")), NodeNames(ways)
    convert(units, [nodes])
    town, sites = TownDraft(ways, names, []), Sites(nodes, names)
    town.add_nodes(nodes, _required(nodes, sites, options))
    town.add_streets()
    resources = read_resources(ways, sites, fleet, options, town.has_demand, units)
    unit = time_unit(
        _unit(durations) if durations else "", units.cost, filter(None, (nodes, fleet))
    )
    fields = read_terms(
        town, sites, (ways, nodes, fleet), resources, TimeColumns(unit, _STATING_TIME)
    )
    if needs_times(fields) and unit and units.cost and not (durations or is_time(units.cost)):
        raise ways.error(None, f"the costs are in {units.cost}, so a clock needs times beside them")
    times = durations.ordered(labels, costs.lines, costs.source) if durations else None
    try:
        matrix = Matrix([names[label] for label in labels], costs.cells, times)
    except InputError as error:
        raise InputError.at((durations or costs).source, None, error) from None
    own: dict[str, Any] = {"name": name, "units": units, "matrix": matrix}
    own["times"] = Times(unit=unit * (unit != units.cost))
    own["guidance"] = read_guidance(ways, [], sites, town.point_notes)
    return town.instance(fields | resources[0] | own, options)


def _labels_of_array(costs: Square, nodes: Sheet | None) -> list[str]:
    """Its rows are those of the nodes if they are as many, and else are counted from 0."""
    listed = list(dict.fromkeys(nodes.texts("node"))) if nodes else []
    counted = list(map(str, range(len(costs.cells))))
    return listed if len(listed) == len(counted) and {*listed} != {*counted} else counted


def _unit(square: Square) -> str:
    return square.corner if is_known(square.corner) else bracketed(square.corner)


def _required(nodes: Sheet, sites: Sites, options: Options) -> list[bool]:
    if says_what_to_serve(nodes):
        return required_rows(nodes)
    nodes.warn(None, "there is no demand or required column, so all but depots and tips are served")
    depot = None if options.depot is None else sites.find(options.depot)
    rows = zip(nodes.texts("node"), site_rows(nodes), strict=True)
    return [not is_site and (depot is None or sites.nodes.find(x) != depot) for x, is_site in rows]
