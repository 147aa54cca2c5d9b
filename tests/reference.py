"""The thesis's parts in plain Python, as literally as possible. Shares no code with the product."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

TWO_OPT, REINSERT, INTERCHANGE = range(3)
WORD = 2**64 - 1


class SplitMix:
    def __init__(self, seed):
        self.state = seed

    def below(self, bound):
        self.state = word = (self.state + 0x9E3779B97F4A7C15) & WORD
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & WORD
        word = (word ^ word >> 27) * 0x94D049BB133111EB & WORD
        return ((word ^ word >> 31) >> 32) * bound >> 32

    def lazily_shuffled(self, items):
        for drawn in range(len(items)):
            pick = drawn + self.below(len(items) - drawn)
            items[drawn], items[pick] = items[pick], items[drawn]
            yield items[drawn]


def floyd_warshall(instance):
    nodes = {instance.depot} | {end for link in instance.links for end in (link.start, link.end)}
    cost = {(a, b): 0 if a == b else math.inf for a, b in product(nodes, nodes)}
    for link in instance.links:
        for pair in ways(link):
            cost[pair] = min(cost[pair], driving(instance, link, pair[0]))
    for via, a, b in product(nodes, nodes, nodes):
        cost[a, b] = min(cost[a, b], cost[a, via] + cost[via, b])
    return cost


def ways(task):
    return [(task.start, task.end), (task.end, task.start)][: 1 + task.two_way]


def driving(instance, link, start):
    return link.cost if start == link.start else instance.reverse_costs.get(link.id, link.cost)


def jaccard(routes, other_routes):
    one, other = (
        {frozenset(pair) for route in plan for pair in pairwise(["depot", *route, "depot"])}
        for plan in (routes, other_routes)
    )
    return len(one & other) / len(one | other)


class Thesis:
    def __init__(self, instance):
        self.instance = instance
        self.tasks = instance.tasks
        self.distance = floyd_warshall(instance)

    def load(self, route):
        return sum(self.tasks[task].demand for task in route)

    def split(self, tour):
        routes = [[]]
        for task in tour:
            if self.load([*routes[-1], task]) > self.instance.capacity:
                routes.append([])
            routes[-1].append(task)
        return routes

    def drive(self, route):
        """The cost, and for each task whether it is reversed."""
        at, cost, reversals = self.instance.depot, 0, []
        for task in map(self.tasks.__getitem__, route):
            approaches = [self.distance[at, start] for start, _ in ways(task)]
            reversals.append(approaches.index(min(approaches)))
            cost += min(approaches) + task.cost
            at = ways(task)[reversals[-1]][1]
        return cost + self.distance[at, self.instance.depot], reversals

    def evaluate(self, tour):
        routes = self.split(tour)
        costs = [self.drive(route)[0] for route in routes]
        excess = sum(map(self.load, routes[self.instance.vehicles or len(routes) :]))
        return sum(costs), max(costs) - min(costs), excess

    def nearest(self, task, count):
        def gap(other):
            pairs = product(ways(self.tasks[task]), ways(self.tasks[other]))
            return min(self.distance[leave[1], enter[0]] for leave, enter in pairs)

        return sorted((other for other in range(len(self.tasks)) if other != task), key=gap)[:count]

    def neighbour(self, tour, move, j, k):
        routes = self.split(tour)
        mine, theirs = (next(route for route in routes if task in route) for task in (j, k))
        if mine is theirs:
            return None
        at_j, at_k = mine.index(j), theirs.index(k)
        if move == TWO_OPT:
            mine[:], theirs[:] = (
                mine[: at_j + 1] + theirs[: at_k + 1][::-1],
                mine[at_j + 1 :][::-1] + theirs[at_k + 1 :],
            )
        elif move == REINSERT:
            theirs.insert(at_k + 1, mine.pop(at_j))
        else:
            mine[at_j], theirs[at_k] = k, j
        return [task for route in routes for task in route]

    def dominates(self, tour, other):
        (*new, new_excess), (*old, old_excess) = self.evaluate(tour), self.evaluate(other)
        if new_excess != old_excess:
            return new_excess < old_excess
        return new != old and all(a <= b for a, b in zip(new, old, strict=True))

    def dblsp(self, tour, count, seed):
        rng = SplitMix(seed)
        for move in rng.lazily_shuffled([TWO_OPT, REINSERT, INTERCHANGE]):
            neighbours = (
                self.neighbour(tour, move, j, k)
                for j in rng.lazily_shuffled(list(range(len(tour))))
                for k in self.nearest(j, count)
            )
            tour = next((new for new in neighbours if new and self.dominates(new, tour)), tour)
        return tour


def route_cost(instance, distance, visits):
    """`visits` are (task, (from, to))."""
    stops = [instance.depot, *(end for _, way in visits for end in way), instance.depot]
    deadheading = sum(distance[pair] for pair in zip(stops[::2], stops[1::2], strict=True))
    return deadheading + sum(task.cost for task, _ in visits)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [items[:1], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], items[:1] + part, *rest[index + 1 :]]


def possible_costs(instance, service_cost=False):
    """Returns a function: every cost at which a route can serve a tuple of tasks."""
    distance = floyd_warshall(instance)

    @cache
    def costs(tasks, at=instance.depot):
        if not tasks:
            return {distance[at, instance.depot] + instance.fixed_cost}
        return {
            distance[at, start]
            + driving(instance, task, start)
            + task.service_cost * service_cost
            + rest
            for index, task in enumerate(tasks)
            for start, end in ways(task)
            for rest in costs(tasks[:index] + tasks[index + 1 :], end)
        }

    return costs


def least_cost(instance, distance, tasks):
    """Of one route, by the plain recursion over sets."""

    @cache
    def least(left, at):
        options = (
            distance[at, start] + task.cost + least(left - {task}, end)
            for task in left
            for start, end in ways(task)
        )
        return min(options, default=distance[at, instance.depot])

    return least(frozenset(tasks), instance.depot)


BALANCES = {
    "range": lambda costs: max(costs) - min(costs),
    "longest": max,
    "deviation": lambda costs: round(
        float(sum(abs(cost - Fraction(sum(costs), len(costs))) for cost in costs) / len(costs)), 6
    ),
}


def exact_front(
    instance,
    use_all_vehicles=False,
    max_route_cost=math.inf,
    service_cost=False,
    balance="range",
    padding=True,
):
    """Brute force over all partitions, orders and directions."""
    costs = possible_costs(instance, service_cost)

    def allowed(route):
        options = costs(route) if padding else {min(costs(route))}
        return [cost for cost in options if cost <= max_route_cost]

    points = {
        (sum(choice), BALANCES[balance](choice))
        for routes in partitions(instance.tasks)
        if len(routes) <= (instance.vehicles or len(routes))
        and (len(routes) == instance.vehicles or not use_all_vehicles)
        and all(sum(task.demand for task in route) <= instance.capacity for route in routes)
        for choice in product(*map(allowed, routes))
    }
    front = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front
