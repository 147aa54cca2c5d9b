"""An instance's times in ticks, with all that it leaves unsaid filled in."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from deap_mcgrp.model.amounts.quantities import (
    Units,
    is_time,
    ratio,
    scaled,
    spoken,
    time_of_day,
)
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances import totals
from deap_mcgrp.model.town.fleet import Facility, Vehicle
from deap_mcgrp.model.town.graph import Transition
from deap_mcgrp.model.town.line_graph import LineGraph
from deap_mcgrp.model.town.matrix import Matrix, samples
from deap_mcgrp.model.town.streets import Arc, Link, Node, Task
from deap_mcgrp.model.town.terms import Duty, Terms, Times

NEVER = 2**53
NO_TERMS, NO_DUTY = Terms(), Duty()


class Service(NamedTuple):
    """Of a task, or a stop."""

    earliest: int
    latest: int
    takes: int  # with the driving along its own street


class Hours(NamedTuple):
    """Of a vehicle."""

    earliest: int
    latest: int
    max_time: int
    break_time: int
    break_earliest: int
    break_latest: int


class Timed(Protocol):
    """What a clock needs of an instance."""

    @property
    def links(self) -> Sequence[Link]: ...
    @property
    def tasks(self) -> Sequence[Task]: ...
    @property
    def all_visits(self) -> Sequence[Task]: ...
    @property
    def facilities(self) -> Mapping[Node, Facility]: ...
    @property
    def units(self) -> Units: ...
    @property
    def times(self) -> Times: ...
    @property
    def terms(self) -> Mapping[str, Terms]: ...
    @property
    def stop_terms(self) -> Mapping[Node, Terms]: ...
    @property
    def duties(self) -> Mapping[str, Duty]: ...
    @property
    def matrix(self) -> Matrix | None: ...
    @property
    def line_graph(self) -> LineGraph | None: ...
    @property
    def driving(self) -> totals.Driving: ...

    def cost_from(self, start: Node, link: Link | Task) -> Amount: ...


class Clock:
    def __init__(self, instance: Timed) -> None:
        self._instance, self._times, costs = instance, instance.times, instance.units.cost
        self.name = self._times.unit or (costs if is_time(costs) else "")  # of its unit
        factor = ratio(costs, self.name) if is_time(costs) else None
        self._per_cost = None if factor == 1 else factor
        self._times_services = is_time(costs) or not costs
        self._times_turns = is_time(costs) or not (costs or self._times.links)
        self._services: dict[tuple[str, Node], Service] = {}
        values = list(self._values())
        self._amounts = totals.Amounts("times", values, lambda: self._most_total(values))
        self.unit = self._amounts.unit
        self.bound = self.unit.ticks(self._amounts.most_total()) + 1

    def check(self) -> None:
        self._amounts.check()
        if self.name and not self._times_services:
            for link in (
                one for one in self._instance.links if str(one.id) not in self._times.links
            ):
                costs = self._instance.units.cost
                raise InputError(f"the costs are in {costs}, so street {link.id} needs a time")

    @property
    def matrix_factor(self) -> float:
        """What turns the matrix's durations into times."""
        matrix = self._instance.matrix
        return float(self._per_cost or 1) if matrix and matrix.times is None else 1

    def driving(self, arc: Arc) -> int:
        if matrix := self._instance.matrix:
            time = matrix.durations.item(matrix.index[arc.start], matrix.index[arc.end])
            return self.unit.ticks(time * self.matrix_factor)
        return self.unit.ticks(self._driving(arc.start, arc.link))

    def turning(self, cost: Amount, listed: Amount | None) -> int:
        if listed is None:
            listed = self._as_time(cost) if self._times_turns else 0
        return self.unit.ticks(listed)

    def entering(self, state: int, arc: Arc | None, turn_cost: Amount) -> int:
        """What the turn from this state into the arc takes."""
        graph = self._instance.line_graph
        return self.turning(turn_cost, graph.listed_time(state, arc)) if graph and arc else 0

    def of_step(self, step: Transition) -> int:
        if isinstance(step.by, Facility):
            return self.stopping(step.by.node).takes
        return self.entering(step.source, step.by, step.turn_cost) + self.driving(step.by)

    def serving(self, task: Task, start: Node) -> Service:
        """From this end."""
        if not (found := self._services.get(key := (task.id, start))):
            found = self._services[key] = self._serving(task, start)
        return found

    def _serving(self, task: Task, start: Node) -> Service:
        terms, ticks = self._instance.terms.get(task.id, NO_TERMS), self.unit.ticks
        takes = ticks(self._driving(start, task)) + ticks(self._service(terms, task.service_cost))
        return Service(ticks(terms.earliest or 0), self._limit(terms.latest), max(0, takes))

    def stopping(self, node: Node) -> Service:
        terms, ticks = self._instance.stop_terms.get(node, NO_TERMS), self.unit.ticks
        takes = ticks(self._service(terms, self._instance.facilities[node].cost))
        return Service(ticks(terms.earliest or 0), self._limit(terms.latest), max(0, takes))

    def hours(self, vehicle: Vehicle) -> Hours:
        duty, ticks = self._instance.duties.get(vehicle.name, NO_DUTY), self.unit.ticks
        return Hours(
            ticks(duty.earliest or 0),
            self._limit(duty.latest),
            self._limit(duty.max_time),
            ticks(duty.break_time or 0),
            ticks(duty.break_earliest or 0),
            self._limit(duty.break_latest),
        )

    def moment(self, ticks: int) -> str:
        return time_of_day(self.unit.amount(ticks), self.name)

    def length(self, ticks: int) -> str:
        return spoken(self.unit.amount(ticks), self.name)

    def _limit(self, amount: Amount | None) -> int:
        return NEVER if amount is None else self.unit.ticks(amount)

    def _as_time(self, cost: Amount) -> Amount:
        return scaled(cost, self._per_cost) if self._per_cost else cost

    def _driving(self, start: Node, link: Link | Task) -> Amount:
        key = str(link.id)
        time = self._times.reverse.get(key) if start != link.start else None
        time = self._times.links.get(key) if time is None else time
        return self._as_time(self._instance.cost_from(start, link)) if time is None else time

    def _service(self, terms: Terms, cost: Amount) -> Amount:
        if terms.service_time is not None:
            return terms.service_time
        return self._as_time(cost) if self._times_services else 0

    def _values(self) -> Iterator[Amount]:
        instance = self._instance
        yield from (self._driving(end, link) for link in instance.links for end in link[1:3])
        if matrix := instance.matrix:
            yield from samples(matrix.durations * self.matrix_factor)
        yield from (turn.cost for turn in self._times.turns if not isinstance(turn.cost, str))
        yield from map(self._as_time, (self._times_turns and instance.driving.turns) or ())
        costs = [(instance.terms.get(one.id), one.service_cost) for one in instance.tasks]
        costs += [
            (instance.stop_terms.get(at), one.cost) for at, one in instance.facilities.items()
        ]
        yield from (abs(self._service(terms or NO_TERMS, cost)) for terms, cost in costs)
        for terms in *instance.terms.values(), *instance.stop_terms.values():
            yield from filter(None, (terms.earliest, terms.latest))
        for duty in instance.duties.values():
            yield from filter(None, (duty.earliest, duty.latest, duty.max_time))
            yield from filter(None, (duty.break_time, duty.break_earliest, duty.break_latest))

    def _most_total(self, values: Sequence[Amount]) -> Amount:
        """Far more than a sensible plan takes: for each task, twice all the town's times."""
        return 2 * (len(self._instance.all_visits) + 1) * sum(values)
