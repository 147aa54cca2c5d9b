"""An instance as the audit drives it: where each task is entered and left, and the ways between."""

from collections.abc import Iterable, Sequence
from functools import cache

from deap_mcgrp.model.audit.pricing import TIME_BITS, Passage, Travel, weighed
from deap_mcgrp.model.audit.routers import MatrixRouter, StreetRouter
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.instances.totals import LARGEST_TOTAL
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.graph import Entries, shared_modes, shared_states
from deap_mcgrp.model.town.streets import Arc, Node, Task


class Navigator:
    """A row is a state of the graph. A column is a set of states, each with a turn to pay.

    Figures are in ticks.
    """

    longest_legal = 2 * LARGEST_TOTAL

    def __init__(self, instance: Instance, counts_service: bool = False) -> None:
        self.instance = instance
        self._counts_service = counts_service or instance.counts_service
        self._ticks = ticks = instance.cost_unit.ticks
        self._columns: list[list[dict[int, int]]] = [[] for _ in instance.graphs]  # by profile
        self.ends = {
            (start, end): self._place(end, start, ticks(instance.fixed_cost))
            for start, end in instance.places.ends
        }
        self.stops = {
            node: self._place(node, node, ticks(facility.cost))
            for node, facility in instance.facilities.items()
        }
        self.routers = [
            MatrixRouter(instance, instance.matrix, own)
            if instance.matrix
            else StreetRouter(instance, own, len(own), profile)
            for profile, own in enumerate(self._columns)
        ]
        self.passages: dict[tuple[str, Node], list[Passage]] = {}
        column_of = cache(self._add_column)  # tasks that share one also share its distances
        for task in instance.tasks:
            for arc, entries, state in shared_modes(instance.graphs, task):
                start = arc.start if arc else task.start
                column = column_of(tuple(self._turns(arc, own) for own in entries))
                passage = Passage(column, state, self.serving(task, start), arc)
                self.passages.setdefault((task.id, start), []).append(passage)

    def serving(self, task: Task, start: Node) -> int:
        """What the task costs when it is served from this end."""
        service = self._ticks(task.service_cost) if self._counts_service else 0
        return self._ticks(self.instance.cost_from(start, task)) + service

    def travel(self, vehicle: Vehicle) -> Travel:
        weight = self.routers[vehicle.profile].weight

        def cost(row: int, column: int) -> int:
            return weight(row, column) >> TIME_BITS

        def duration(row: int, column: int) -> int:
            return weight(row, column) % (1 << TIME_BITS)

        return Travel(cost if self.instance.has_clock else weight, duration)

    def _turns(self, arc: Arc | None, entries: Entries) -> tuple[tuple[int, int], ...]:
        if not self.instance.has_clock:
            return tuple((source, self._ticks(cost)) for source, cost in entries)
        time = self.instance.clock.entering
        return tuple((at, weighed(self._ticks(cost), time(at, arc, cost))) for at, cost in entries)

    def _place(self, arrival: Node | None, departure: Node, work: int) -> Passage:
        graphs = self.instance.graphs
        entries = [(state, 0) for state in shared_states(graphs, arrival)]
        column = self._add_column([entries] * len(graphs))
        return Passage(column, graphs[0].setting_out(departure), work)

    def _add_column(self, entries: Sequence[Iterable[tuple[int, int]]]) -> int:
        for columns, own in zip(self._columns, entries, strict=True):
            columns.append(dict(own))
        return len(self._columns[0]) - 1
