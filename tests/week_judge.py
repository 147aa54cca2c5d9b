"""Weeks of the towns that mix every rule. Once the patterns are chosen, each day is such a town."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

from fleet_judge import first_pass, is_second

from all_rules import Town


def evenly_spaced(days, count):
    for pattern in combinations(range(1, days + 1), count):
        gaps = [b - a for a, b in zip(pattern, [*pattern[1:], pattern[0] + days], strict=True)]
        if max(gaps) - min(gaps) <= 1:
            yield pattern


def week_of(town, seed):
    """Of a town that has all its other rules, but no routes of today."""
    rng = random.Random(f"week {seed}")
    days, terms, patterns = rng.choice([1, 2, 3, 4, 5]), {}, {}
    for task in (task for task in town.tasks if not is_second(task)):
        count = min(days, rng.choice([1, 1, 2, 2, 3]))
        terms[task.id], patterns[task] = {"frequency": count}, [*evenly_spaced(days, count)]
        if rng.random() < 0.4:
            every = [*combinations(range(1, days + 1), count)]
            patterns[task] = terms[task.id]["days"] = rng.sample(every, min(len(every), 2))
    return Week(town, days, terms, patterns)


def with_last_week(week, seed):
    """Routes that may break any limit, and may be on wrong days. Locks keep to the patterns."""
    rng, town, rows = random.Random(f"last week {seed}"), week.town, []
    lock_chance = rng.choice([0, 0.3, 0.8])
    for task, patterns in week.patterns.items():
        is_right = rng.random() < 0.7
        wrong = rng.sample(range(1, week.days + 1), len(patterns[0]))
        for day in rng.choice(patterns) if is_right else wrong:
            is_locked = is_right and rng.random() < lock_chance
            for _ in range(1 + town.has_passes(task)):
                rows.append((day, rng.choice([1, 1, 2]), task, is_locked))
    rules = {"objectives": ["cost", *["changes"] * (rng.random() < 0.5)]}
    rules["max_changes"] = rng.choice([None, None, 1, 3])
    return week._replace(today=tuple(rows), town=town._replace(rules=town.rules | rules))


class Week(NamedTuple):
    town: Town
    days: int
    terms: dict  # by id
    patterns: dict  # by task
    today: tuple = ()  # each visit's day, route and task, and whether it is locked

    def instance(self):
        own = self.town.instance()
        terms = {k: vars(own.terms[k]) | v if k in own.terms else v for k, v in self.terms.items()}
        return replace(own, terms=terms, days=self.days)

    def kind_of(self, route):
        return self.town.fleet[route % len(self.town.fleet)]

    def start_table(self):
        rows = (
            f"{route},{self.kind_of(route).name},{step},{task.id},{day},{'yes' * is_locked}"
            for step, (day, route, task, is_locked) in enumerate(self.today)
        )
        return "\n".join(["route,vehicle,step,id,day,locked", *rows])

    def day_with(self, tasks):
        own = [task for task in self.town.tasks if first_pass(task) in tasks]
        return self.town._replace(tasks=own, leave=self.town.leave._replace(penalties={}))

    def cheapest_plan(self, needs=all):
        """Whatever today's routes are."""
        day_cost = cache(lambda tasks: self.day_with(tasks).cheapest_plan(needs))
        penalties, least = self.town.leave.penalties, math.inf
        choices = [[*own, *[()] * (task in penalties)] for task, own in self.patterns.items()]
        for chosen in product(*choices):
            pairs = list(zip(self.patterns, chosen, strict=True))
            cost = sum(penalties[task] for task, pattern in pairs if not pattern)
            for day in range(1, self.days + 1):
                cost += day_cost(frozenset(task for task, pattern in pairs if day in pattern))
            least = min(least, cost)
        return least

    def judged(self, plan):
        """The cost of one of the product's plans, which must keep every rule."""
        cost, calendar = 0, {task: [] for task in self.patterns}
        named = {task.id: task for task in self.patterns}
        for day in range(1, self.days + 1):
            own = replace(plan, routes=[route for route in plan.routes if route.day == day])
            tasks = {named[visit.task.id] for route in own.routes for visit in route.visits}
            town = self.day_with(tasks)
            routes = town.routes_of(own)
            figures = town.figures(routes, [route.time for route in own.routes])
            assert town.fits([kind for kind, _ in routes])
            assert (figures[3:], town.left_out(routes)) == ((0, 0), [])
            for route, (kind, steps) in zip(own.routes, routes, strict=True) if town.clock else ():
                assert route.time in town.clock.route_times(town, kind, steps)
                assert town.clock.carries(kind, steps)
            cost += figures[0]
            for task in tasks:
                calendar[task].append(day)
        for task, days in calendar.items():
            assert tuple(days) in self.patterns[task] or not days
            cost += 0 if days else self.town.leave.penalties[task]
        return cost

    def changes(self, plan):
        """The fewest, over the matchings of each day's routes that keep the locks."""
        served = Counter(visit.task.id for route in plan.routes for visit in route.visits)
        had = Counter(task.id for _, _, task, _ in self.today)
        staying = sum(max(self._staying(plan, day)) for day in range(1, self.days + 1))
        return (served & had).total() - staying

    def _staying(self, plan, day):
        routes = [route for route in plan.routes if route.day == day]
        for own in permutations([*routes, None, None], 2):
            count, keeps_locks = 0, True
            for number, route in enumerate(own, 1):
                rows = [row[2:] for row in self.today if row[:2] == (day, number)]
                served = Counter(visit.task.id for visit in (route.visits if route else ()))
                if locked := Counter(task.id for task, is_locked in rows if is_locked):
                    keeps_locks &= locked <= served and route.vehicle == self.kind_of(number).name
                count += (served & Counter(task.id for task, _ in rows)).total()
            if keeps_locks:
                yield count
