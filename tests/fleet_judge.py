"""Who may drive and serve what in the towns that mix every rule, and what may be left or split."""

import random
from itertools import chain, combinations
from typing import NamedTuple

SECOND = "'"  # ends the id of a heavy task's second pass, which the judge takes for a task


class Leave(NamedTuple):
    closed: frozenset = frozenset()  # each a kind's name, and the two nodes of a street
    kinds: dict = {}  # noqa: RUF012 (never changed) by task, or by the node of a stop
    penalties: dict = {}  # noqa: RUF012 by task

    def opens(self, kind, start, end):
        return (kind.name, frozenset((start, end))) not in self.closed

    def admits(self, kind, step):
        return kind.name in self.kinds.get(step, [kind.name])

    def choices(self, tasks):
        """Each set of tasks that a plan may serve, with what it pays for the others."""
        optional = [task for task in tasks if task in self.penalties and not is_second(task)]
        for left in chain(*(combinations(optional, n) for n in range(len(optional) + 1))):
            served = tuple(task for task in tasks if first_pass(task) not in left)
            yield served, sum(map(self.penalties.get, left))

    def completed(self, town, fields):
        """The arguments of Instance, from those of a town that lacks these rules."""
        terms, stop_terms = ({**fields.get(name, {})} for name in ("terms", "stop_terms"))
        for step, kinds in self.kinds.items():
            own, key = (stop_terms, step) if isinstance(step, int) else (terms, step.id)
            own[key] = own.get(key, {}) | {"vehicles": kinds}
        for task, penalty in self.penalties.items():
            terms[task.id] = terms.get(task.id, {}) | {"penalty": penalty}
        tasks = {task.id: task for task in town.tasks if not is_second(task)}
        for task in map(first_pass, filter(is_second, town.tasks)):
            tasks[task.id] = task._replace(demand=2 * task.demand, service_cost=2 * task[-1])
            own = terms[task.id]
            own |= {"service_time": 2 * own["service_time"]} if "service_time" in own else {}
            own["demands"] = {name: 2 * load for name, load in own.get("demands", {}).items()}
            del terms[task.id + SECOND]
        closed_to = {
            link.id: [kind.name for kind in town.fleet if not self.opens(kind, *link[1:3])]
            for link in town.links
        }
        own = {"terms": terms, "stop_terms": stop_terms, "closed_to": closed_to}
        return (
            fields
            | own
            | {"tasks": (*tasks.values(),), "split_heavy": len(town.tasks) > len(tasks)}
        )


def is_second(task):
    return task.id.endswith(SECOND)


def first_pass(task):
    return task._replace(id=task.id.removesuffix(SECOND))


def with_leave(town, seed):
    """After any clock, and in front of today's routes."""
    rng, names = random.Random(f"leave {seed}"), [kind.name for kind in town.fleet]
    closing, limiting, forgoing = (
        rng.choice([0, chance, 2 * chance]) for chance in (0.1, 0.2, 0.5)
    )
    streets = [frozenset(link[1:3]) for link in town.links]
    closed = {(name, pair) for name in names for pair in streets if rng.random() < closing}
    steps = *town.tasks, *town.stops
    kinds = {step: [rng.choice(names)] for step in steps if rng.random() < limiting}
    dearest = rng.choice([10, 40, 40, 1000])
    penalties = {task: rng.randint(0, dearest) for task in town.tasks if rng.random() < forgoing}
    if len(town.tasks) > 1 and rng.random() < 0.3:
        # The first two tasks give way to the passes of one, each of which fills its vehicle.
        old, _, *others = town.tasks
        least = min(kind.capacity for kind in town.fleet)
        others = [task for task in others if task.demand <= least]  # or it may be split too
        kind, clock = rng.choice(town.fleet), town.clock
        most = clock and clock.days[kind.name].max_load
        heavy = old._replace(demand=min(kind.capacity, most or kind.capacity))
        passes = heavy, heavy._replace(id=heavy.id + SECOND)

        def renamed(table):
            return {task: table[task] for task in (*others, *town.stops) if task in table} | (
                dict.fromkeys(passes, table[old]) if old in table else {}
            )

        kinds, penalties = renamed(kinds | {old: [kind.name]}), renamed(penalties)
        clock = clock and clock._replace(terms=renamed(clock.terms))
        town = town._replace(tasks=[*passes, *others], clock=clock)
    return town._replace(leave=Leave(frozenset(closed), kinds, penalties))
