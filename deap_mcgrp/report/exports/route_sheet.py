"""The route sheet: every street in order, served or only driven."""

from collections.abc import Iterator, Sequence

from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.itinerary import Leg, leg_cost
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
    "turn",
    "turn_cost",
]


def route_sheet(network: Network, routes: Sequence[Sequence[Leg]]) -> str:
    rows = (row for number, legs in enumerate(routes, 1) for row in _rows(network, number, legs))
    return render_table(_COLUMNS, (dict(zip(_COLUMNS, row, strict=True)) for row in rows))


def _rows(network: Network, number: int, legs: Sequence[Leg]) -> Iterator[tuple[object, ...]]:
    instance = network.instance
    costs, demands = instance.cost_unit, instance.demand_unit
    total, load = network.fixed_cost, 0
    for step, leg in enumerate(legs, 1):
        cost, turn_cost = leg_cost(network, leg), costs.ticks(leg.turn_cost or 0)
        demand = network.demands[leg.id] if leg.task else 0
        total, load = total + cost + turn_cost, load + demand
        yield (
            *(number, step, "serve" if leg.task else "drive"),
            *(leg.id, instance.names.get(leg.id), leg.start, leg.end),
            *(
                costs.amount(cost),
                demands.amount(demand),
                costs.amount(total),
                demands.amount(load),
            ),
            *(leg.turn, costs.amount(turn_cost)),
        )
