"""The solution format of Vidal's HGS-CARP."""

import re
from pathlib import Path

from deap_mcgrp.formats.text.decoding import read_text
from deap_mcgrp.formats.text.numerals import numeral
from deap_mcgrp.model.audit.claims import ClaimedPlan, ClaimedRoute
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.town.streets import Node

_VISIT = re.compile(
    r"\(\s*([DS])\s+([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*\)", re.I
)


def read_solution(path: Path, instance: Instance) -> ClaimedPlan:
    figures: list[float] = []
    routes: list[ClaimedRoute] = []
    nodes = {number: node for node, number in _node_numbers(instance).items()}
    text = read_text(path).replace(";", " ").replace('"', " ")
    for line, padded in enumerate(text.split("\n"), 1):
        content = padded.strip().rstrip(", \t")
        is_number = numeral(content).value() is not None
        try:
            if "(" in content and figures:
                routes.append(_route(content, instance, nodes))
            elif is_number and len(figures) == 2:
                continue  # a timing
            elif is_number or (content and figures):
                figures.append(_figure(content))
        except ValueError as error:
            raise InputError.at(path, line, error) from None
    if len(figures) < 2:
        raise InputError.at(
            path, None, "not a solution: it must start with a cost and a route count"
        )
    if figures[1] != len(routes):
        cause = f"it announces {figures[1]} routes, but lists {len(routes)}"
        raise InputError.at(path, None, cause)
    return ClaimedPlan(routes, figures[0])


def render_solution(instance: Instance, plan: Plan, seconds: float) -> str:
    nodes = _node_numbers(instance)
    tasks = {task.id: number for number, task in enumerate(instance.tasks, 1)}
    depot = f"(D 0,{nodes[instance.depot]},{nodes[instance.depot]})"
    lines = [plan.cost, len(plan.routes), seconds, seconds]
    rows = []
    for number, route in enumerate(plan.routes, 1):
        visits = [f"(S {tasks[task.id]},{nodes[a]},{nodes[b]})" for task, a, b in route.visits]
        head = f"0 1 {number} {route.load} {route.cost} {len(visits) + 2}"
        rows.append(" ".join([head, depot, *visits, depot]))
    return "".join(f"{line}\n" for line in [*lines, *rows])


def _node_numbers(instance: Instance) -> dict[Node, int]:
    """The format knows only numbers. Other names are counted from the depot on."""
    numbers = {node: node for node in instance.nodes if isinstance(node, int) and node >= 0}
    if len(numbers) == len(instance.nodes):
        return dict(numbers.items())
    return {node: number for number, node in enumerate(instance.nodes, 1)}


def _figure(word: str) -> float:
    number = numeral(word)
    if (value := number.value()) is None:
        raise ValueError(f"expected a number, not {word[:40]!r}")
    if number.is_ambiguous and "," in word:  # the point is this format's own decimal mark
        raise ValueError(f"{word!r} could mean {number.with_point} or {number.with_comma}")
    return value


def _route(content: str, instance: Instance, nodes: dict[int, Node]) -> ClaimedRoute:
    stops = _VISIT.findall(content)
    words = _VISIT.sub(" ", content).split()
    if len(words) != 6:
        raise ValueError("expected '0 1 number load cost visits', then visits such as '(S 2,4,5)'")
    load, cost, count = map(_figure, words[3:])
    if count != len(stops):
        raise ValueError(f"the route announces {count} visits, but lists {len(stops)}")
    # Depot visits are passed over: some writers put node 1 there, whatever the depot.
    visits = [
        (_task_id(instance, int(number)), nodes.get(int(start), start), nodes.get(int(end), end))
        for kind, number, start, end in stops
        if kind in "Ss"
    ]
    return ClaimedRoute(tuple(visits), cost, load)


def _task_id(instance: Instance, number: int) -> str:
    return instance.tasks[number - 1].id if 1 <= number <= len(instance.tasks) else f"#{number}"
