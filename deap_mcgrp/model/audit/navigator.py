"""An instance as the audit drives it: where each task is entered and left, and the ways between."""

from collections.abc import Iterable
from functools import cache

from deap_mcgrp.model.audit.pricing import TIME_BITS, Distance, Passage, weighed
from deap_mcgrp.model.audit.routers import MatrixRouter, StreetRouter
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import LARGEST_TOTAL
from deap_mcgrp.model.town.streets import Node, Task


class Navigator:
    """A row is a state of the graph. A column is a set of states, each with a turn to pay.

    Figures are in ticks.
    """

    longest_legal = 2 * LARGEST_TOTAL

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        self.instance, graph = instance, instance.graph
        self._counts_service = counts_service or instance.counts_service
        self._ticks = ticks = instance.cost_unit.ticks
        self._columns: list[dict[int, int]] = []
        self.ends = {
            (start, end): self._place(end, start, ticks(instance.fixed_cost))
            for start, end in instance.places.ends
        }
        self.stops = {
            node: self._place(node, node, ticks(facility.cost))
            for node, facility in instance.facilities.items()
        }
        self.router = (
            MatrixRouter(instance, instance.matrix, self._columns)
            if instance.matrix
            else StreetRouter(instance, self._columns, len(self._columns))
        )
        self.passages: dict[tuple[str, Node], list[Passage]] = {}
        column_of = cache(self._add_column)  # tasks that share one also share its distances
        for task in instance.tasks:
            for arc, entries, state in graph.modes(task):
                start, turns = arc.start if arc else task.start, []
                for source, cost in entries:
                    weight = ticks(cost)
                    if instance.has_clock:
                        weight = weighed(weight, instance.clock.entering(source, arc, cost))
                    turns.append((source, weight))
                passage = Passage(column_of(tuple(turns)), state, self.serving(task, start), arc)
                self.passages.setdefault((task.id, start), []).append(passage)
        self.distance: Distance = self._cost if instance.has_clock else self.router.weight

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        service = self._ticks(task.service_cost) if self._counts_service else 0
        return self._ticks(self.instance.cost_from(start, task)) + service

    def duration(self, row: int, column: int) -> int:
        return self.router.weight(row, column) % (1 << TIME_BITS)

    def _cost(self, row: int, column: int) -> int:
        return self.router.weight(row, column) >> TIME_BITS

    def _place(self, arrival: Node | None, departure: Node, work: int) -> Passage:
        graph = self.instance.graph
        states = range(len(graph.nodes)) if arrival is None else graph.states_at(arrival)
        column = self._add_column((state, 0) for state in states)
        return Passage(column, graph.setting_out(departure), work)

    def _add_column(self, entries: Iterable[tuple[int, int]]) -> int:
        self._columns.append(dict(entries))
        return len(self._columns) - 1
