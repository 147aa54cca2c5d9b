"""Reads routes that are given street by street, as `export` writes them in routes.csv."""

from collections import defaultdict
from pathlib import Path

from deap_mcgrp.formats.text.sheet import Schema, Sheet
from deap_mcgrp.formats.text.sheet_source import read_sheet
from deap_mcgrp.model.instance import Instance
from deap_mcgrp.model.itinerary import Leg, with_turns
from deap_mcgrp.model.streets import Arc, arcs

ROUTES = Schema(
    "routes",
    required={"route": (), "action": (), "id": (), "from": (), "to": ()},
    optional={},
    numeric=(),
    most_rows=2_000_000,
)


class UndrivableError(ValueError):
    """The table can be read, but no vehicle could follow it."""


def read_routes(path: Path, instance: Instance) -> list[list[Leg]]:
    sheet = read_sheet(path, ROUTES)
    streets: dict[tuple[str, ...], list[Arc]] = defaultdict(list)
    for arc in arcs(instance.links):
        streets[str(arc.link.id), str(arc.start), str(arc.end)].append(arc)
    tasks = {str(task.id): task for task in instance.tasks}
    routes: dict[str, list[Leg]] = defaultdict(list)
    for row, cells in enumerate(zip(*map(sheet.texts, ROUTES.required), strict=True)):
        route, action, name, start, end = cells
        if action.lower() not in ("serve", "drive"):
            raise sheet.error(row, f"the action must be serve or drive, not {action!r}")
        legs, task = routes[route], tasks.get(name) if action.lower() == "serve" else None
        position = legs[-1].end if legs else instance.depot
        if action.lower() == "serve" and not task:
            raise _fault(sheet, row, f"the instance has no task {name}")
        if start != str(position):
            raise _fault(sheet, row, f"route {route} jumps from {position} to {start}")
        if found := streets.get((name, start, end)):
            legs.append(Leg(found[0], task))
        elif task and start == end == str(task.start) == str(task.end):
            legs.append(Leg(None, task))
        else:
            raise _fault(sheet, row, f"no street {name} may be driven from {start} to {end}")
    for route, legs in routes.items():
        if legs[-1].end != instance.depot:
            raise UndrivableError(f"route {route} ends at {legs[-1].end}, not at the depot")
    return [_loops_turned_best(instance, legs) for legs in routes.values()]


def _loops_turned_best(instance: Instance, legs: list[Leg]) -> list[Leg]:
    """A row cannot say which way round a two-way loop is driven."""

    def price(legs: list[Leg]) -> tuple[int, float]:
        costs = [leg.turn_cost for leg in with_turns(instance, legs)]
        return costs.count(None), sum(filter(None, costs))

    for at, leg in enumerate(legs if instance.has_turns else ()):
        if leg.link and leg.start == leg.end:
            ways = ([*legs[:at], Leg(arc, leg.task), *legs[at + 1 :]] for arc in arcs([leg.link]))
            legs = min(ways, key=price)
    return legs


def _fault(sheet: Sheet, row: int, cause: str) -> UndrivableError:
    return UndrivableError(f"line {sheet.lines[row]}: {cause}")
