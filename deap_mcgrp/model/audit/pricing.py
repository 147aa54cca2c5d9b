"""What a route costs. Outside the kernels, this is the one place that works it out."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TypeAlias

from deap_mcgrp.model.audit.timing import timetable
from deap_mcgrp.model.instances.clock import Clock, Service
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.route import Route, Stop, Visit, in_order
from deap_mcgrp.model.town.fleet import Ends, Vehicle
from deap_mcgrp.model.town.streets import Arc, Node

Distance: TypeAlias = Callable[[int, int], int]  # in ticks, from a row to a column

TIME_BITS = 64


class Passage(NamedTuple):
    """One mode of a task, a stop, or a route's two ends together.

    Deadheading leads to its column, and goes on from its row.
    """

    column: int
    row: int
    work: int = 0  # what it costs beyond the distance to its column
    arc: Arc | None = None


class Travel(NamedTuple):
    """The ways of one profile."""

    distance: Distance
    duration: Distance  # of the cheapest way, and of those the quickest. Only with a clock


class Distances(Protocol):
    """`check` brings its own. A search brings its table, which is quicker to ask."""

    instance: Instance
    passages: dict[tuple[str, Node], list[Passage]]  # by task, and the node it is served from
    stops: dict[Node, Passage]
    ends: dict[Ends, Passage]

    def travel(self, vehicle: Vehicle) -> Travel: ...

    @property
    def longest_legal(self) -> int | None:
        """A route that costs more has a stretch where no way leads."""


def drive(
    distances: Distances, vehicle: Vehicle, visits: Sequence[Visit], stops: Sequence[Stop]
) -> Route:
    """The route that makes these in order, deadheading by the cheapest legal ways."""
    (distance, duration), ends = distances.travel(vehicle), distances.ends[vehicle.ends]
    row, cost, times = ends.row, 0, None
    passages = passages_of(distances, vehicle, visits, stops)
    for column, next_row, work, _ in passages:
        row, cost = next_row, cost + distance(row, column) + work
    if visits or stops:  # or it is not driven
        cost += distance(row, ends.column) + ends.work
    if distances.instance.has_clock:
        clock, gaps = distances.instance.clock, pairwise([ends, *passages, ends])
        *drives, homeward = (duration(one.row, other.column) for one, other in gaps)
        services = (service_of(clock, deed) for deed in in_order(visits, stops))
        calls = zip(drives, services, strict=True)
        times = timetable(list(calls), homeward, clock.hours(vehicle), clock.unit)
    return Route.of(distances.instance, vehicle, visits, stops, cost, times)


def service_of(clock: Clock, deed: Visit | Stop) -> Service:
    if isinstance(deed, Stop):
        return clock.stopping(deed.node)
    return clock.serving(deed.task, deed.start)


def weighed(cost: int, time: int) -> int:
    """One number that ranks ways by cost, and then by time. Sums of them do so too."""
    return (cost << TIME_BITS) + time


def passages_of(
    distances: Distances, vehicle: Vehicle, visits: Iterable[Visit], stops: Iterable[Stop]
) -> list[Passage]:
    """Of each visit and each stop, in order."""
    passages = distances.passages
    choices = [passages[task.id, start] for task, start, _ in visits]
    for earlier, stop in enumerate(stops):
        choices.insert(stop.after + earlier, [distances.stops[stop.node]])
    return cheapest(distances, vehicle, distances.ends[vehicle.ends], choices)


def cheapest(
    distances: Distances, vehicle: Vehicle, ends: Passage, choices: Sequence[Sequence[Passage]]
) -> list[Passage]:
    """One passage of each choice, so that the whole costs least, and then takes least time."""
    if max(map(len, choices), default=1) == 1:
        return [own[0] for own in choices]
    travel = distances.travel(vehicle)

    def weight(row: int, column: int) -> int:
        return weighed(travel.distance(row, column), travel.duration(row, column))

    distance = weight if distances.instance.has_clock else travel.distance
    # For each passage of the last choice: the cost so far, its row, itself and what came before.
    labels: list[tuple[int, int, Passage | None, Any]] = [(0, ends.row, None, None)]
    for own in choices:
        before, labels = labels, []
        for passage in own:
            best = before[0]
            least = best[0] + distance(best[1], passage.column)
            for label in before[1:]:
                if (cost := label[0] + distance(label[1], passage.column)) < least:
                    least, best = cost, label
            labels.append((least, passage.row, passage, best))
    last = min(labels, key=lambda label: label[0] + distance(label[1], ends.column))
    backwards = []
    while last[2]:
        backwards.append(last[2])
        last = last[3]
    return backwards[::-1]
