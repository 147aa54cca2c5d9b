"""The route sheet: every street in order, served or only driven."""

from collections.abc import Iterator, Sequence

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.itinerary import Leg
from deap_mcgrp.model.network import Network

_COLUMNS = [
    "route",
    "step",
    "action",
    "id",
    "name",
    "from",
    "to",
    "cost",
    "demand",
    "cumulative_cost",
    "cumulative_load",
]


def route_sheet(network: Network, routes: Sequence[Sequence[Leg]]) -> str:
    rows = (row for number, legs in enumerate(routes, 1) for row in _rows(network, number, legs))
    return render_table(_COLUMNS, (dict(zip(_COLUMNS, row, strict=True)) for row in rows))


def _rows(network: Network, number: int, legs: Sequence[Leg]) -> Iterator[tuple[object, ...]]:
    instance = network.instance
    costs, demands = instance.cost_unit, instance.demand_unit
    total, load = network.fixed_cost, 0
    for step, leg in enumerate(legs, 1):
        cost = demand = 0
        if leg.task:
            cost, demand = network.serving(leg.task, leg.start), network.demands[leg.id]
        elif leg.link:
            cost = costs.ticks(instance.cost_from(leg.start, leg.link))
        total, load = total + cost, load + demand
        yield (
            *(number, step, "serve" if leg.task else "drive"),
            *(leg.id, instance.names.get(leg.id), leg.start, leg.end),
            *(
                costs.amount(cost),
                demands.amount(demand),
                costs.amount(total),
                demands.amount(load),
            ),
        )
