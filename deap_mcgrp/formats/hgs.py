"""The solution format of Vidal's HGS-CARP."""

import re
from pathlib import Path

from deap_mcgrp.formats.text import read_text
from deap_mcgrp.model.audit import ClaimedPlan, ClaimedRoute
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instance import Instance

_FIGURE = re.compile(r"[0-9]{1,30}(\.[0-9]+)?(e[-+]?[0-9]+)?", re.I)
_VISIT = re.compile(
    r"\(\s*([DS])\s+([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*\)", re.I
)


def read_solution(path: Path, instance: Instance) -> ClaimedPlan:
    figures: list[float] = []
    routes: list[ClaimedRoute] = []
    for line, content in enumerate(read_text(path).split("\n"), 1):
        try:
            if "(" in content and figures:
                routes.append(_route(content, instance))
            elif content.strip() and (figures or _FIGURE.match(content.strip())):
                figures.append(_figure(content.strip()))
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


def _figure(word: str) -> float:
    if not _FIGURE.fullmatch(word):
        raise ValueError(f"expected a number, not {word[:40]!r}")
    return int(word) if word.isdigit() else float(word)


def _route(content: str, instance: Instance) -> ClaimedRoute:
    stops = _VISIT.findall(content)
    words = _VISIT.sub(" ", content).split()
    if len(words) != 6:
        raise ValueError("expected '0 1 number load cost visits', then visits such as '(S 2,4,5)'")
    load, cost, count = map(_figure, words[3:])
    if count != len(stops):
        raise ValueError(f"the route announces {count} visits, but lists {len(stops)}")
    # Depot visits are passed over: some writers put node 1 there, whatever the depot.
    visits = [
        (_task_id(instance, int(number)), int(start), int(end))
        for kind, number, start, end in stops
        if kind in "Ss"
    ]
    return ClaimedRoute(visits, cost, load)


def _task_id(instance: Instance, number: int) -> str:
    return instance.tasks[number - 1].id if 1 <= number <= len(instance.tasks) else f"#{number}"
