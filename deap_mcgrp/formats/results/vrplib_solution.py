"""The solution format of VRPLIB: a line a route, with its clients counted from the depot's 0."""

import re
from itertools import count
from pathlib import Path

from deap_mcgrp.formats.results.route_table import ROUTES, RouteTable, table_of_sheet
from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.formats.text.sheet import Sheet
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan

_ROUTE = re.compile(r"^\W{0,3}route\s*#?\s*([0-9]{1,9})\s*:(.*)", re.I | re.M)
_COST = re.compile(r"\W{0,3}cost\b[\s:=,;]*([^\s;\"]*)", re.I)


def obstacle(instance: Instance) -> str | None:
    """Why the format cannot hold this instance's plans, if so."""
    if not instance.matrix or len({task.start for task in instance.tasks}) < len(instance.tasks):
        return "its format is for a matrix with one task a node"
    if instance.facilities or instance.days:
        return f"its format has no {'days' if instance.days else 'stops'}"
    if any(kind.count is None for kind in instance.vehicle_types[:-1]):
        return "its format tells vehicles by their numbers, so each kind needs a count"
    return None


def is_solution(path: Path) -> bool:
    return path.is_file() and bool(_ROUTE.search(read_text(path)))


def read_solution(path: Path, instance: Instance) -> tuple[RouteTable, Amount | None]:
    """With the cost that it states."""
    if cause := obstacle(instance):
        raise InputError.at(path, None, f"a VRPLIB solution does not fit {instance.name}: {cause}")
    assert instance.matrix is not None
    nodes, ids = instance.matrix.nodes, {task.start: str(task.id) for task in instance.tasks}
    rows, lines, cost = list[list[str]](), [], None
    for line, content in enumerate(read_text(path).split("\n"), 1):
        if found := _ROUTE.match(content):
            for word in re.findall(r"[^\s,;\"]+", found[2]):
                if not (word.isascii() and word.isdigit() and int(word[:9]) < len(nodes)):
                    raise InputError.at(path, line, f"there is no client {word[:20]!r}")
                if (node := nodes[int(word)]) not in ids:
                    raise InputError.at(path, line, f"{word} is node {node}, which has no task")
                rows.append([found[1], str(len(rows)), ids[node], _kind(instance, int(found[1]))])
                lines.append(line)
        elif (found := _COST.match(content)) and (
            cost := numeral(found[1].rstrip(",")).value()
        ) is None:
            raise InputError.at(path, line, f"the cost must be a number, not {found[1][:20]!r}")
    header = ["route", "step", "id", "vehicle"]
    return table_of_sheet(Sheet(str(path), ROUTES, header, None, rows, lines)), cost


def render_solution(instance: Instance, plan: Plan) -> str:
    """With several kinds of vehicle, a route's number is its vehicle's, and some are empty."""
    assert instance.matrix is not None
    index, waiting, lines = instance.matrix.index, list(plan.routes), []
    for number in count(1):
        if not waiting:
            break
        route = next((one for one in waiting if one.vehicle == _kind(instance, number)), None)
        waiting = [one for one in waiting if one is not route]
        clients = (index[visit.start] for visit in (route.visits if route else ()))
        lines.append(" ".join([f"Route #{number}:", *map(str, clients)]))
    return "".join(f"{line}\n" for line in (*lines, f"Cost {plan.cost}"))


def _kind(instance: Instance, number: int) -> str:
    for kind in instance.vehicle_types[:-1]:
        if (number := number - (kind.count or 0)) <= 0:
            return kind.name
    return instance.vehicle_types[-1].name
