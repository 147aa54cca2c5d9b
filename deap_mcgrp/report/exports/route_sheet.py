"""The route sheet: every street in order, served or only driven, and every stop."""

from collections.abc import Iterator, Sequence

from deap_mcgrp.formats.results.route_table import BREAK, IN_ORDER, LOCKED
from deap_mcgrp.formats.text.table import render_table
from deap_mcgrp.model.audit.itinerary import Leg, progress
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Route
from deap_mcgrp.model.plans.start import Start, key_of
from deap_mcgrp.model.plans.timetable import Slot
from deap_mcgrp.report.days import WorkingDay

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


def route_sheet(
    navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]], start: Start | None = None
) -> str:
    return render_table(*route_rows(navigator, plan, routes, start))


def route_rows(
    navigator: Navigator, plan: Plan, routes: Sequence[Sequence[Leg]], start: Start | None = None
) -> tuple[list[str], list[dict[str, object]]]:
    """With the columns. It repeats the start's locks, so that they hold when it is read back."""
    locks: dict[tuple[str, tuple[int, int]], str] = {}  # by task and route
    for today in start.routes if start else ():
        own_locks = dict.fromkeys(today.locked, LOCKED) | {x: IN_ORDER for x, _ in today.in_order}
        locks |= {(task, key_of(today)): lock for task, lock in own_locks.items()}
    numbers, names, rows = plan.numbers, plan.names, list[dict[str, object]]()
    for at in sorted(range(len(routes)), key=lambda at: (plan.routes[at].day, numbers[at])):
        route, legs = plan.routes[at], routes[at]
        own = {"vehicle": route.vehicle, "route_name": names[at], "day": route.day}
        listed: list[dict[str, object]] = [
            dict(zip(_COLUMNS, row, strict=True), **own)
            | {"locked": leg.task and locks.get((leg.id, key_of(route))), "pass": leg.which_pass}
            for leg, row in zip(legs, _rows(navigator, numbers[at], route, legs), strict=True)
        ]
        day = WorkingDay.of(navigator.instance, route, legs)
        rows += _with_times(listed, day) if day else listed
    uses: dict[str, object] = {
        "vehicle": navigator.instance.fleet,
        "route_name": start,
        "locked": locks,
    }
    uses |= dict.fromkeys(Slot._fields, navigator.instance.has_times)
    uses |= {"pass": navigator.instance.has_passes, "day": plan.days}
    return _COLUMNS + [column for column, is_used in uses.items() if is_used], rows


def _with_times(rows: list[dict[str, object]], day: WorkingDay) -> list[dict[str, object]]:
    rows = [row | slot._asdict() for row, slot in zip(rows, day.slots, strict=True)]
    if day.rest and (at := day.break_before) is not None:
        node = rows[at - 1]["to"] if at else rows[0]["from"]
        last = rows[at - 1] if at else rows[0] | {"cumulative_cost": 0, "cumulative_load": 0}
        rest = {"action": BREAK, "from": node, "to": node, **day.rest._asdict()}
        rest |= dict.fromkeys(("id", "name", "turn", "locked", "pass"))
        rows.insert(at, last | rest | dict.fromkeys(("cost", "demand", "turn_cost"), 0))
    return [row | {"step": step} for step, row in enumerate(rows, 1)]


def _rows(
    navigator: Navigator, number: int, route: Route, legs: Sequence[Leg]
) -> Iterator[tuple[object, ...]]:
    instance = navigator.instance
    costs, demands = instance.cost_unit, instance.demand_unit
    for step, (leg, cost, total, load, _) in enumerate(progress(navigator, legs), 1):
        action = instance.stop_kind if leg.facility else "serve" if leg.task else "drive"
        name = leg.facility.name if leg.facility else instance.names.get(leg.id)
        yield (
            *(number, step, action, leg.id, name, leg.start, leg.end, costs.amount(cost)),
            demands.amount(instance.demand_ticks[leg.id] if leg.task else 0),
            costs.amount(total + costs.ticks(route.fixed_cost)),
            demands.amount(load),
            *(leg.turn, costs.amount(costs.ticks(leg.turn_cost or 0))),
        )
