"""Tiny towns that mix every rule, and their judge, which walks the streets one by one.

It shares no code with the product. A new rule joins `random_town`, and `Town.moves` or `Town.fits`.
Those of time and of further loads are in clock_judge.py, those of who may do what in
fleet_judge.py, and those of days in week_judge.py.
"""

import heapq
import math
import random
from functools import cache
from itertools import count, pairwise, permutations, product
from typing import NamedTuple

from fleet_judge import SECOND, Leave, first_pass, is_second

from deap_mcgrp import Instance, Link, Task

from reference import BALANCES, partitions

NODES = range(1, 6)


class Kind(NamedTuple):
    name: str
    count: int
    capacity: int
    start: int
    end: int | str | None
    shift: int | None
    fixed_cost: int


class Home(NamedTuple):
    """One of today's routes."""

    kind: Kind
    tasks: tuple
    locked: frozenset
    in_order: tuple  # tasks, each with the node that it must be served from, or None


def with_today(town, seed):
    """Routes that may break any limit, and may lack a task."""
    rng, homes = random.Random(f"today {seed}"), []
    lock_chance, words = rng.choice([0, 0.3, 0.8]), rng.choice([["yes", "order"], ["order"]])
    own = [(rng.randrange(rng.choice([2, 3])), task) for task in town.tasks]
    own = rng.sample(own, len(own) - (len(own) > 1 and rng.random() < 0.3))
    for number in sorted({number for number, _ in own}):
        tasks = tuple(task for at, task in own if at == number)
        locks = {task: rng.choice(words) for task in tasks if rng.random() < lock_chance}
        locks |= {task: "yes" for task in locks if town.has_passes(task)}
        ends = {task: [task.start, task.end if task.two_way else None, None] for task in locks}
        in_order = tuple((one, rng.choice(ends[one])) for one in locks if locks[one] == "order")
        homes.append(Home(town.fleet[number % len(town.fleet)], tasks, frozenset(locks), in_order))
    others = [name for name in ("changes", "routes") if rng.random() < 0.6]
    rules = {
        "objectives": ["cost", *others, *["balance"] * (rng.random() < 0.3)],
        "max_changes": rng.choice([None, None, 0, 1, 2]),
    }
    return town._replace(today=tuple(homes), rules=town.rules | rules)


def random_town(seed, tasks=4):
    """No two streets join the same nodes, so a path of nodes tells all."""
    rng = random.Random(seed)

    def sometimes(value, otherwise=None, chance=0.5):
        return value if rng.random() < chance else otherwise

    pairs = {frozenset(pair) for pair in pairwise([*NODES, 1]) if rng.random() < 0.9}
    pairs |= {frozenset(rng.sample(NODES, 2)) for _ in range(rng.randint(1, 4))}
    links = [
        Link(f"L{at}", *rng.sample(pair, 2), rng.randint(1, 12), rng.random() < 0.8)
        for at, pair in enumerate(sorted(map(sorted, pairs)))
    ]
    nodes = sorted({end for link in links for end in link[1:3]})
    reverse = {link.id: rng.randint(1, 12) for link in links if link.two_way and rng.random() < 0.3}
    costs = {(link.start, link.end): link.cost for link in links}
    costs |= {(one.end, one.start): reverse.get(one.id, one.cost) for one in links if one.two_way}
    turns = {}
    for size, chance in sometimes([(3, rng.random()), (4, 0.08)], [], 0.8):
        for path in product(nodes, repeat=size):
            if all(pair in costs for pair in pairwise(path)) and rng.random() < chance:
                words = ["banned", "u-turn"] if size > 3 else ["banned", "u-turn", *range(1, 30, 4)]
                turns[path] = rng.choice(words)
    stops = {node: rng.choice([0, 1, 6]) for node in rng.sample(nodes, rng.choice([0, 1, 1, 2]))}
    fleet = [
        Kind(
            name,
            rng.choice([1, 1, 2, 3]),
            capacity + 3 * (not stops),
            rng.choice(nodes),
            rng.choice([None, None, "anywhere", rng.choice(nodes)]),
            sometimes(rng.randint(30, 110)),
            sometimes(rng.randint(1, 20), 0),
        )
        for name, capacity in [("large", rng.randint(3, 5)), ("small", rng.randint(1, 3))]
    ][: rng.choice([1, 2, 2])]
    # Work at the tips and depots themselves is the likeliest to be mispriced.
    sites = [*stops, *(kind.start for kind in fleet)]
    spots = [*nodes, *sites, *sites] * (1 + tasks // 10)
    corners = [Link(f"N{at}", node, node, 0, False) for at, node in enumerate(spots)]
    places = corners + links * sometimes(1, 0, chance=0.7)
    places = rng.sample(places, min(tasks, len(places)))
    work = [Task(*place, rng.randint(0, 3), sometimes(rng.randint(1, 9), 0)) for place in places]
    any_turn, vehicles = rng.randint(0, 3), sometimes(rng.randint(1, 3), chance=0.3)
    rules = {
        "vehicles": vehicles,
        "use_all_vehicles": bool(vehicles) and rng.random() < 0.5,
        "max_route_cost": sometimes(rng.randint(40, 120), chance=0.3),
        "service_cost": rng.random() < 0.5,
        "balance": rng.choice(list(BALANCES)),
        "padding": rng.random() < 0.6,
        "turn_costs": sometimes((any_turn, any_turn, any_turn, rng.randint(0, 20)), chance=0.3),
        "balance_of": rng.choice(["cost", "cost", "load", "tasks"]),
        "compact": rng.random() < 0.3,
    }
    return Town(links, reverse, costs, turns, stops, rng.random() < 0.6, fleet, work, rules)


def overlap_of(routes):
    corners = [{end for task in tasks for end in task[1:3]} for tasks in routes]
    return sum(map(len, corners)) - len(set().union(*corners))


@cache
def _gaps(costs):
    """Between any two nodes, whatever the turns."""
    gaps = {
        (a, b): 0 if a == b else dict(costs).get((a, b), math.inf) for a, b in product(NODES, NODES)
    }
    for via, a, b in product(NODES, repeat=3):
        gaps[a, b] = min(gaps[a, b], gaps[a, via] + gaps[via, b])
    return gaps


class Town(NamedTuple):
    links: list
    reverse_costs: dict
    costs: dict  # by pair of nodes
    turns: dict  # by path of nodes
    stops: dict  # their costs, by node
    are_tips: bool
    fleet: list
    tasks: list
    rules: dict  # as `solve` takes them
    today: tuple = ()
    clock: tuple | None = None
    leave: Leave = Leave()

    def has_passes(self, task):
        return any(is_second(one) and first_pass(one) == first_pass(task) for one in self.tasks)

    def start_table(self):
        rows = ["route,vehicle,step,id,from,locked"]
        for number, (kind, tasks, locked, in_order) in enumerate(self.today, 1):
            for step, task in enumerate(tasks):
                lock = "order" if task in dict(in_order) else "yes" * (task in locked)
                node = dict(in_order).get(task) or ""
                rows.append(f"{number},{kind.name},{step},{first_pass(task).id},{node},{lock}")
        return "\n".join(rows)

    def instance(self):
        fields = "tiny", self.fleet[0].start, 0, None, tuple(self.links)
        stops = {"tips" if self.are_tips else "refills": list(self.stops.items())}
        stops |= self.clock.fields(self.links) if self.clock else {}
        stops, turns = self.leave.completed(self, stops), tuple(self.turns.items())
        return Instance(
            *fields, reverse_costs=self.reverse_costs, turns=turns, fleet=self.fleet, **stops
        )

    def shift(self, kind):
        return kind.shift or self.rules["max_route_cost"] or math.inf

    def turn(self, path):
        """The cost of the last turn of up to four nodes."""
        listed = [self.turns.get(path[-size:]) for size in (3, 4) if len(path) >= size]
        straight, *_, u_turn = self.rules["turn_costs"] or (0, 0)
        if not listed or "banned" in listed:
            return math.inf if listed else 0
        if isinstance(listed[0], int):
            return listed[0]
        return u_turn if "u-turn" in listed or path[-1] == path[-3] else straight

    def stops_of(self, kind):
        return [node for node in self.stops if self.leave.admits(kind, node)]

    def may_pass(self, deed):
        """A stop for some kinds only is no place to turn at."""
        return all(self.leave.admits(kind, deed) for kind in self.fleet)

    def moves(self, kind, past):
        """Each step's cost, the last nodes after it, and what it does: a stop, or from and to."""
        here = past[-1]
        yield 0, past, (here, here)
        if here in self.stops_of(kind):
            yield self.stops[here], (here,), here
        for (start, end), cost in self.costs.items():
            is_open = start == here and self.leave.opens(kind, start, end)
            if is_open and (turn := self.turn((*past, end))) < math.inf:
                yield cost + turn, (*past, end)[-3:], (start, end)

    def gap(self, start, end):
        return _gaps(tuple(self.costs.items()))[start, end]

    def service(self, task):
        return task.service_cost * self.rules["service_cost"]

    def least(self, kind, first, onward, is_done):
        """Dijkstra's search. A state is the last nodes, and whatever `onward` keeps."""
        heap, seen, tick = [(0, 0, (kind.start,), first)], set(), count()
        while heap:
            cost, _, past, state = heapq.heappop(heap)
            if (past, state) in seen:
                continue
            seen.add((past, state))
            if is_done(state) and (kind.end or kind.start) in (past[-1], "anywhere"):
                return cost
            for price, following, deed in self.moves(kind, past):
                for extra, after in onward(state, deed):
                    heapq.heappush(heap, (cost + price + extra, next(tick), following, after))
        return math.inf

    def price(self, kind, steps):
        """Of making these in order. Each is a stop's node, or a task with its from and to."""
        if not all(self.leave.admits(kind, x if isinstance(x, int) else x[0]) for x in steps):
            return math.inf
        if self.clock:
            return self.clock.ways(self, kind, steps)[0]

        def onward(done, deed):
            if self.may_pass(deed):
                yield 0, done
            if done < len(steps) and isinstance(step := steps[done], int) and step == deed:
                yield 0, done + 1
            elif done < len(steps) and not isinstance(step, int) and tuple(step[1:]) == deed:
                yield self.service(step[0]), done + 1

        return self.least(kind, 0, onward, lambda done: done == len(steps))

    def cheapest_route(self, kind, tasks, needs=all):
        """A state is the tasks left, the load, and whether it is yet to empty."""
        if not all(self.leave.admits(kind, task) for task in tasks):
            return math.inf
        if self.clock:
            return self.clock.cheapest_route(self, kind, tasks, needs)
        in_order = dict(one for home in self.today for one in home.in_order if one[0] in tasks)

        def onward(state, deed):
            left, load, _ = state
            if isinstance(deed, int):
                yield 0, (left, 0, False)
                return
            yield 0, state
            first = next((task for task in in_order if task in left), None)
            for task in left:
                if task in in_order and (task != first or in_order[task] not in (None, deed[0])):
                    continue
                if {*deed} == {task.start, task.end} and load + task.demand <= kind.capacity:
                    after = left - {task}, load + task.demand, self.are_tips and bool(self.stops)
                    yield self.service(task), after

        cost = self.least(kind, (frozenset(tasks), 0, False), onward, lambda s: not (s[0] or s[2]))
        return cost if cost <= self.shift(kind) else math.inf

    def fits(self, kinds):
        """Whether a plan may have routes for these vehicles."""
        available = sum(kind.count for kind in self.fleet)
        most = min(self.rules["vehicles"] or available, available)
        least = most * self.rules["use_all_vehicles"]
        return least <= len(kinds) <= most and all(kinds.count(one) <= one.count for one in kinds)

    def changes(self, routes):
        """The fewest, if a matching keeps the locks and limit. A route is a kind and tasks."""
        most, counts = self.rules.get("max_changes"), []
        served = {task for _, tasks in routes for task in tasks}
        for own in permutations([*routes, *[(None, ())] * len(self.today)], len(self.today)):
            pairs = list(zip(self.today, own, strict=True))
            held = [
                (home, one)
                for home, one in pairs
                if home.locked or (most == 0 and {*home.tasks} - self.leave.penalties.keys())
            ]
            if all(home.kind == kind and home.locked <= {*tasks} for home, (kind, tasks) in held):
                counts.append(sum(len(served & {*x.tasks} - {*tasks}) for x, (_, tasks) in pairs))
        return min((one for one in counts if most is None or one <= most), default=None)

    def keeps_order(self, visits):
        in_order = [one for home in self.today for one in home.in_order]
        ranks = {task: at for at, (task, _) in enumerate(in_order)}
        own = [ranks[visit.task] for visit in visits if visit.task in ranks]
        starts = (dict(in_order).get(visit.task) in (None, visit.start) for visit in visits)
        return own == sorted(own) and all(starts)

    def plans(self, needs=all):
        """The figures of every way to share the tasks out, each route in its best order."""
        route = cache(lambda kind, tasks: self.cheapest_route(kind, tasks, needs) + kind.fixed_cost)
        choices = self.leave.choices(self.tasks)
        for routes, paid in ((x, paid) for served, paid in choices for x in partitions(served)):
            for kinds in filter(self.fits, product(self.fleet, repeat=len(routes))):
                changes = self.changes(list(zip(kinds, routes, strict=True)))
                if changes is not None and (cost := sum(map(route, kinds, routes))) < math.inf:
                    figures = cost + paid, overlap_of(routes), changes, len(routes)
                    yield dict(zip(("cost", "overlap", "changes", "routes"), figures, strict=True))

    def cheapest_plan(self, needs=all):
        return min((plan["cost"] for plan in self.plans(needs)), default=math.inf)

    def figures(self, routes, times=()):
        """Cost, balance, overlap, overload and overtime. A route is its kind and its steps.

        The routes' `times` are taken on trust here.
        """
        costs = [self.price(kind, steps) for kind, steps in routes]
        served = [[one[0] for one in steps if not isinstance(one, int)] for _, steps in routes]
        works = {
            "cost": costs,
            "load": [sum(task.demand for task in tasks) for tasks in served],
            "tasks": list(map(len, served)),
            "time": times,
        }[self.rules["balance_of"]]
        overload = 0
        for kind, steps in routes:
            load = 0
            for step in (*steps, 0):
                overload += max(0, load - kind.capacity) * isinstance(step, int)
                load = 0 if isinstance(step, int) else load + step[0].demand
        if math.inf in costs:
            return None
        paid = sum(
            self.leave.penalties[task] for task in self.left_out(routes) if not is_second(task)
        )
        return (
            sum(costs) + sum(kind.fixed_cost for kind, _ in routes) + paid,
            BALANCES[self.rules["balance"]](works or [0]),
            overlap_of(served),
            overload,
            sum(max(0, c - self.shift(kind)) for c, (kind, _) in zip(costs, routes, strict=True)),
        )

    def left_out(self, routes):
        served = [one[0] for _, steps in routes for one in steps if not isinstance(one, int)]
        assert len(served) == len({*served})
        left = [task for task in self.tasks if task not in served]
        assert not {*map(first_pass, left)} & {*map(first_pass, served)}
        return left

    def insertions(self, routes, task):
        """What it adds wherever it keeps every rule: with no further stop, or by itself."""
        options = [
            (kind, steps, [*steps[:at], (task, *way), *steps[at:]])
            for kind, steps in routes
            for at in range(len(steps) + 1 - bool(self.are_tips and self.stops))
            for way in task.ways
        ]
        for kind, old, new in options:
            figures = self._replace(tasks=[], rules=self.rules | {"balance_of": "cost"})
            figures = figures.figures([(kind, new)])
            if (
                figures
                and figures[3:] == (0, 0)
                and not (self.clock and self.clock.bars(self, kind, new))
            ):
                yield self.price(kind, new) - self.price(kind, old)
        for kind in () if "routes" in self.rules.get("objectives", ()) else self.fleet:
            if self.fits([kind, *(own for own, _ in routes)]):
                yield self.cheapest_route(kind, [task]) + kind.fixed_cost

    def routes_of(self, plan, second=1):
        """Of one of the product's plans. `second` is the index of the pass to take for that."""
        routes, met = [], []
        for route in plan.routes:
            steps = list(route.visits)
            for at, visit in enumerate(steps):
                if self.has_passes(task := visit.task):
                    steps[at] = visit._replace(
                        task=task._replace(id=task.id + SECOND * (len(met) == second))
                    )
                    met.append(task)
            for after, node in reversed(route.stops):
                steps.insert(after, node)
            routes.append((next(one for one in self.fleet if one.name == route.vehicle), steps))
        return routes
