"""The clock and the further limits of the towns that mix every rule, and their judge.

It shares no code with the product, and finds a timetable by trying it out.
"""

import heapq
import math
import random
from bisect import bisect_left
from itertools import count, pairwise, product
from typing import NamedTuple


class Day(NamedTuple):
    """The fields of a `Duty`."""

    earliest: int | None = None
    latest: int | None = None
    max_time: int | None = None
    break_time: int | None = None
    break_earliest: int | None = None
    break_latest: int | None = None
    capacities: dict = {}  # noqa: RUF012 (it is never changed)
    max_load: int | None = None
    max_tasks: int | None = None

    def home(self, calls, clock, break_before):
        """A call is a drive, a window and what it takes. Infinity if one is missed."""
        for at, (drive, earliest, latest, takes) in enumerate([*calls]):
            arrival = clock + drive
            if at == break_before:
                if (begins := max(clock, self.break_earliest)) > self.break_latest:
                    return math.inf
                arrival = max(arrival, begins) + self.break_time
            if arrival > limit(latest):
                return math.inf
            clock = max(arrival, earliest or 0) + takes
        return clock

    def least_time(self, calls):
        first = self.earliest or 0
        options = [(first, math.inf, None)]
        if self.break_time:
            options = [
                (first, self.break_latest, None),
                (max(first, self.break_latest), math.inf, None),
            ]
            options += [(first, math.inf, at) for at in range(len(calls))]
        times = [math.inf]
        for low, deadline, place in options:
            starts = range(low, low + 2000)

            def is_late(start, deadline=deadline, place=place):
                return not self.home(calls, start, place) < deadline + 1

            if good := bisect_left(starts, True, key=is_late):
                times.append(self.home(calls, starts[good - 1], place) - starts[good - 1])
        return min(times) if min(times) <= limit(self.max_time) else math.inf


def limit(given):
    return math.inf if given is None else given


class Clock(NamedTuple):
    times: dict  # by pair of nodes. Empty where times are the costs
    turn_times: dict  # by three nodes
    terms: dict  # by task, as the fields of `Terms`
    stop_terms: dict
    days: dict  # by the name of a kind

    def fields(self, links):
        """As arguments of Instance."""
        timed = [link for link in links if self.times]
        times = {
            "links": {link.id: self.times[link[1:3]] for link in timed},
            "reverse": {one.id: self.times[one.end, one.start] for one in timed if one.two_way},
            "turns": list(self.turn_times.items()),
        }
        duties = {name: day._asdict() for name, day in self.days.items()}
        terms = {task.id: own for task, own in self.terms.items()}
        return {"terms": terms, "stop_terms": self.stop_terms, "duties": duties, "times": times}

    def takes(self, town, step):
        """Beside any driving."""
        if isinstance(step, int):
            return self.stop_terms[step].get("service_time", town.stops[step])
        return self.terms[step[0]].get("service_time", step[0].service_cost)

    def may_turn_at(self, node):
        has_window = self.stop_terms[node].get("earliest") or "latest" in self.stop_terms[node]
        return not (has_window or any(day.break_time for day in self.days.values()))

    def ways(self, town, kind, steps):
        """The least cost, and the calls of each way of that cost that takes least time."""
        heap, best, seen, tick = [(0, 0, 0, (kind.start,), (), 0)], {}, set(), count()
        found, least = set(), (math.inf, 0)
        while heap and heap[0][:2] <= least:
            cost, time, _, past, calls, drive = heapq.heappop(heap)
            if best.setdefault((past, len(calls)), (cost, time)) < (cost, time):
                continue
            if (past, calls, drive) in seen:
                continue
            seen.add((past, calls, drive))
            step = steps[len(calls)] if len(calls) < len(steps) else None
            if step is None and (kind.end or kind.start) in (past[-1], "anywhere"):
                found.add((*calls, (drive, 0, self.days[kind.name].latest, 0)))
                least = cost, time
            for price, following, deed in town.moves(kind, past):
                turning, going = self._durations(town, past, deed, price)
                if not isinstance(deed, int) or (self.may_turn_at(deed) and town.may_pass(deed)):
                    state = following, calls, drive + turning + going
                    heapq.heappush(heap, (cost + price, time + turning + going, next(tick), *state))
                if step is not None and deed == (
                    step if isinstance(step, int) else tuple(step[1:])
                ):
                    is_stop = isinstance(step, int)
                    terms = self.stop_terms[step] if is_stop else self.terms[step[0]]
                    takes = going + (0 if is_stop else self.takes(town, step))
                    call = drive + turning, terms.get("earliest"), terms.get("latest"), takes
                    price += 0 if is_stop else town.service(step[0])
                    state = following, (*calls, call), 0
                    heapq.heappush(heap, (cost + price, time + turning + takes, next(tick), *state))
        return least[0], found

    def _durations(self, town, past, deed, price):
        """Of the turn, and of the street or the stop."""
        if isinstance(deed, int):
            return 0, self.takes(town, deed)
        if deed[0] == deed[1]:
            return 0, 0
        turning = 0 if self.times else price - town.costs[deed]
        path = (*past, deed[1])[-3:]
        return self.turn_times.get(path, turning), (self.times or town.costs)[deed]

    def route_times(self, town, kind, steps):
        """One for each of the equally good ways. Infinity is late."""
        return set(map(self.days[kind.name].least_time, self.ways(town, kind, steps)[1]))

    def carries(self, kind, steps):
        day, trips = self.days[kind.name], [[]]
        for step in steps:
            trips.append([]) if isinstance(step, int) else trips[-1].append(step[0])
        volumes = [sum(self.terms[task]["demands"]["volume"] for task in own) for own in trips]
        tasks = [task for own in trips for task in own]
        return (
            max(volumes) <= day.capacities.get("volume", math.inf)
            and sum(task.demand for task in tasks) <= limit(day.max_load)
            and len(tasks) <= limit(day.max_tasks)
        )

    def bars(self, town, kind, steps):
        return math.inf in self.route_times(town, kind, steps) or not self.carries(kind, steps)

    def cheapest_route(self, town, kind, tasks, needs=all):
        """On time by all of its equally good ways, or by any, as it `needs`."""
        in_order = dict(one for home in town.today for one in home.in_order if one[0] in tasks)
        least = math.inf
        for steps in self._orders(town, kind, frozenset(tasks), in_order, (), 0):
            if self.carries(kind, steps) and self._is_possible(town, kind, steps, least):
                cost, ways = self.ways(town, kind, steps)
                on_time = (self.days[kind.name].least_time(calls) < math.inf for calls in ways)
                if cost < least and cost <= town.shift(kind) and needs(on_time):
                    least = cost
        return least

    def _is_possible(self, town, kind, steps, least):
        """A quick bound, without turns."""
        places = [
            (kind.start,) * 2,
            *((one,) * 2 if isinstance(one, int) else one[1:] for one in steps),
        ]
        places += [((kind.end or kind.start),) * 2] * (kind.end != "anywhere")
        work = sum(town.stops[x] if isinstance(x, int) else town.costs.get(x[1:], 0) for x in steps)
        return work + sum(town.gap(one[1], other[0]) for one, other in pairwise(places)) < least

    def _orders(self, town, kind, left, in_order, steps, load):
        if not left:
            yield from (
                ((*steps, node) for node in town.stops) if town.are_tips and town.stops else [steps]
            )
            return
        first = next((task for task in in_order if task in left), None)
        for task, stop in product(sorted(left), [None, *town.stops] if steps else [None]):
            aboard = task.demand + load * (stop is None)
            if aboard > kind.capacity or (task in in_order and task != first):
                continue
            for way in {*task.ways}:
                if in_order.get(task) in (None, way[0]):
                    more = *([] if stop is None else [stop]), (task, *way)
                    yield from self._orders(
                        town, kind, left - {task}, in_order, steps + more, aboard
                    )


def with_clock(town, seed):
    rng, scale = random.Random(f"clock {seed}"), 1 + len(town.tasks) // 6

    def sometimes(value, chance):
        return value if rng.random() < chance else None

    def terms(chance):
        earliest = rng.randint(1, 70 * scale)
        own = {
            "earliest": sometimes(earliest, chance),
            "latest": sometimes(earliest + rng.randint(5, 70 * scale), chance),
            "service_time": sometimes(rng.randint(0, 12), 0.5),
        }
        return {name: value for name, value in own.items() if value is not None}

    def day():
        earliest, lunch = rng.randint(0, 15), rng.randint(10, 60 * scale)
        rest = rng.randint(1, 15), lunch, lunch + rng.randint(0, 25)
        return Day(
            earliest,
            sometimes(earliest + rng.randint(90, 250) * scale, 0.3),
            sometimes(rng.randint(50, 140) * scale, 0.4),
            *(sometimes(rest, 0.5) or (None,) * 3),
            sometimes({"volume": rng.randint(3, 6)}, 0.4) or {},
            sometimes(rng.randint(3, 7) * scale, 0.2),
            sometimes(rng.randint(2, 3) * scale, 0.2),
        )

    chance, threes = rng.choice([0.1, 0.4, 0.8]), product(*[{*sum(town.costs, ())}] * 3)
    times = sometimes({pair: rng.randint(0, 12) for pair in town.costs}, 0.6) or {}
    turns = [path for path in threes if path[:2] in times and path[1:] in times]
    clock = Clock(
        times,
        {path: rng.randint(1, 6) for path in turns if town.turns and rng.random() < 0.3},
        {task: terms(chance) | {"demands": {"volume": rng.randint(0, 3)}} for task in town.tasks},
        {node: terms(0.3) for node in town.stops},
        {kind.name: day() for kind in town.fleet},
    )
    rules = town.rules | ({"balance_of": "time"} if rng.random() < 0.4 else {})
    return town._replace(clock=clock, rules=rules)
