"""The features of the report's map: every street, and every task at a point."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from deap_mcgrp.formats.results.route_table import IN_ORDER, LOCKED
from deap_mcgrp.model.audit.itinerary import Leg
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.start import Start
from deap_mcgrp.model.town.streets import Link, Task
from deap_mcgrp.report.page.drawing import Drawing

Line = tuple[tuple[int, int], ...]


class MapFeatures:
    def __init__(
        self, navigator: Navigator, drawing: Drawing, routes: Iterable[Iterable[Leg]]
    ) -> None:
        instance, self._navigator = navigator.instance, navigator
        self._tasks = {task.link: task for task in instance.tasks}
        # A matrix has no streets, but only the ways that its routes take.
        ways = [leg.link for legs in routes for leg in legs if leg.link] if instance.matrix else ()
        self._lines: dict[Link, Line] = {
            link: tuple(drawing.line(link)) for link in ways or instance.links if drawing.has(link)
        }
        for link in self._tasks:
            if link not in self._lines and drawing.has(link):
                self._lines[link] = (drawing.point(link.start),)
        self._indices = {link: index for index, link in enumerate(self._lines)}

    def index(self, leg: Leg) -> int:
        link = leg.link or (leg.task and leg.task.link)
        assert link is not None
        return self._indices[link]

    def position(self, link: Link) -> int | None:
        """None if it cannot be drawn, as no street leads to it and it has no coordinates."""
        return self._indices.get(link)

    def described(self, start: Start | None) -> list[dict[str, Any]]:
        names, lanes, today = self._navigator.instance.names, dict(self._lanes()), _in_start(start)
        features = []
        for link, line in self._lines.items():
            feature: dict[str, Any] = {"id": str(link.id), "name": names.get(link.id, "")}
            feature["line"] = line
            feature |= {"isWay": True} if self._navigator.instance.matrix and not link.id else {}
            if task := self._tasks.get(link):
                feature |= {"lane": lanes[link], "task": self._task(task) | today.get(task.id, {})}
            features.append(feature)
        return features

    def _task(self, task: Task) -> dict[str, Any]:
        instance = self._navigator.instance
        cost = instance.cost_unit.amount(self._navigator.serving(task, task.start))
        facts = {"ends": (str(task.start), str(task.end)), "demand": task.demand, "cost": cost}
        facts |= {"penalty": instance.penalties[task.id]} if task.id in instance.penalties else {}
        return facts | ({"passes": passes} if (passes := instance.passes(task.id)) > 1 else {})

    def _lanes(self) -> Iterator[tuple[Link, float]]:
        """Tasks that lie on each other, such as a street's two kerbs, are drawn side by side.

        A lane counts line widths to the right of the task's own direction.
        """
        groups: dict[Line, list[tuple[int, Link]]] = defaultdict(list)
        for link, line in self._lines.items():
            if link in self._tasks:
                common = min(line, line[::-1])
                groups[common].append((1 if line == common else -1, link))
        for group in groups.values():
            for at, (heading, link) in enumerate(sorted(group, key=lambda one: one[0])):
                yield link, heading * (at - (len(group) - 1) / 2)


def _in_start(start: Start | None) -> dict[str, dict[str, Any]]:
    """For each task, the indices of its routes there, and its lock."""
    facts: dict[str, dict[str, Any]] = {}
    for at, route in enumerate(start.routes if start else ()):
        for task in route.tasks:
            facts.setdefault(task, {"homes": []})["homes"].append(at)
        ordered = dict(route.in_order)
        for task in route.locked:
            facts[task]["lock"] = IN_ORDER if task in ordered else LOCKED
    return facts
