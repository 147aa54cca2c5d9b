"""The toolbox of `plus`."""

import math
from statistics import median

from deap.base import Toolbox

from deap_mcgrp._native.crossovers import XSet
from deap_mcgrp._native.decoder import Decoder
from deap_mcgrp._native.route_crossover import RouteCrossover
from deap_mcgrp.evolution.clones import swap_or_invert
from deap_mcgrp.evolution.individual import Individual, clone, objectives, score
from deap_mcgrp.evolution.plus import tuning
from deap_mcgrp.evolution.plus.archive import route_count
from deap_mcgrp.evolution.plus.brood import plan_brood
from deap_mcgrp.evolution.plus.courses import Course
from deap_mcgrp.evolution.plus.scouts import Scouts
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.walks import Walk, Walker
from deap_mcgrp.evolution.toolbox import Context, Settings, nsga2_toolbox

_NOMINAL_GENERATIONS = 100  # the length that the schedule assumes if only a stall ends the run
_LEAST_SCALE = 0.1


def settings(tasks: int) -> Settings:
    return Settings(
        population=32,
        crossover_probability=0.5,
        local_search_probability=1.0,
        neighbours=max(1, min(64, tasks - 1)),
        crossovers=("routes",),
    )


def stop_rules(tasks: int) -> dict[str, float]:
    """A second for every ten tasks, yet a whole command ends within a minute."""
    return {"time_limit": min(max(2, round(tasks / 10)), 45)}


def make_toolbox(context: Context) -> Toolbox:
    operators = _Operators(context)
    toolbox = nsga2_toolbox(context)
    toolbox.register("population", operators.population)
    toolbox.register("evaluate", operators.evaluate)
    toolbox.register("pair", operators.pair)
    toolbox.register("mate", operators.mate)
    toolbox.register("improve", operators.improve)
    toolbox.register("mutate", swap_or_invert, rng=context.rng)
    toolbox.register("front", lambda population: operators.state.archive.overall.members)
    toolbox.register("is_opening", lambda: bool(operators.state.scouts.walkers))
    toolbox.register("remember", operators.state.remember)
    toolbox.register("recall", operators.state.recall)
    return toolbox


class _Operators:
    def __init__(self, context: Context) -> None:
        self._context, self._rng, self._tuning = context, context.rng, tuning.TUNING
        self._size = context.problem.size
        scouts = Scouts(self._tuning, self._size)
        self.state = State(self._tuning, scouts, context.rules, context.longest_lone_trip)
        self._walker = Walker(context, self.state.archive)
        self._route_crossover, self._x_set = RouteCrossover(self._size), XSet(self._size)
        # Set by `pair` for `improve`, which leaves `mate` free to be anyone's.
        self._courses: list[Course] = []
        self._opening_done: float | None = None

    def population(self) -> list[Individual]:
        count, size = self._context.settings.population, self._size
        return [Individual(self._rng.sample(range(size), size)) for _ in range(count)]

    def evaluate(self, individual: Individual) -> Individual:
        """The plan that Split makes of the genes alone."""
        (walk,) = self._walker.walk([Individual(individual)], [Course(self.state.cost_price)])
        self.state.archive.update(walk.met)
        return walk.last

    def pair(self, pool: list[Individual]) -> list[tuple[Individual, Individual]]:
        """Choose each child's parents and course. In the opening, the scouts work instead."""
        progress, opening = self._progress(), self._opening_share()
        self._opening_done = progress / opening if progress < opening else None
        if self._opening_done is not None:
            return []
        self.state.scouts.retire()
        spreading = progress - opening < self._tuning.spreading_share * (1 - opening)
        settings = self._context.settings
        brood = plan_brood(self.state, pool, settings.children, spreading, self._rng)
        self._courses = [
            child.course
            if self._rng.random() < settings.local_search_probability
            else Course(child.course.price)
            for child in brood
        ]
        return [(child.mother, child.father) for child in brood]

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        if self._rng.random() >= self._tuning.crossed_share:
            return (clone(mother),)
        name, seed = self._rng.choice(self._context.settings.crossovers), self._rng.getrandbits(64)
        if name != "routes":
            return (Individual(self._x_set.cross(name, mother, father, seed)),)
        most = self._rng.randint(1, self._tuning.most_routes_crossed)
        genes, marks = self._route_crossover.cross(
            mother, mother.marks, father, father.marks, most, seed
        )
        child = Individual(genes)
        child.marks = marks
        return (child,)

    def improve(self, batch: list[Individual]) -> list[Individual]:
        """Returns the plans that joined the front, and those where the anneals ended."""
        if self._context.budget.generation == 0:
            return self._begin(batch)
        if self._opening_done is None:
            walks = self._raise_children(batch)
        else:
            walks = self._advance_scouts(self._opening_done)
        news = self.state.archive.update(plan for walk in walks for plan in walk.met)
        is_idle = self._opening_done is None and not news
        self.state.idle_generations = self.state.idle_generations + 1 if is_idle else 0
        ends = [walk.last for walk in walks]
        self._rescale(ends)
        points = set(map(objectives, news))
        return news + [end for end in ends if end.excess or objectives(end) not in points]

    def _begin(self, batch: list[Individual]) -> list[Individual]:
        state = self.state
        # So high that tasks beyond the fleet go where there is room, whatever the detour.
        packing = Course(price=float(self._context.cost_bound))
        population = self._first_plans(batch[: self._tuning.scouts], packing)
        if self._size**2 <= self._tuning.most_first_work * max(1, route_count(population[0])):
            population += self._first_plans(batch[len(population) :], packing)
        else:
            population += map(self._placeholder, batch[len(population) :])
        state.archive.update(population)
        self._rescale(population)
        # A first guess: a vehicle's worth of overload costs as much as a route.
        load = route_count(population[0]) * self._context.problem.capacity
        state.cost_price = state.window_price = max(1, population[0].cost) / max(1, load)
        state.scouts.walkers = [
            (one, state.cost_price) for one in population[: self._tuning.scouts]
        ]
        state.progress_at_start = self._context.budget.progress or 0.0
        return population

    def _first_plans(self, batch: list[Individual], course: Course) -> list[Individual]:
        return [walk.last for walk in self._walker.walk(batch, [course] * len(batch))]

    def _placeholder(self, individual: Individual) -> Individual:
        """Cut greedily, and counted as infeasible: Split and trimming are slow on long routes."""
        marks, cost, balance, _ = Decoder(self._context.problem).decode(individual)
        worst = self._context.cost_bound * self._context.problem.capacity * self._size
        return score(individual, (marks, cost, balance, 1 + worst), self._context.cost_bound)

    def _advance_scouts(self, opening_done: float) -> list[Walk]:
        state = self.state
        courses = state.scouts.courses(opening_done, state.scale)
        walks = self._walker.walk([plan for plan, _ in state.scouts.walkers], courses)
        state.scouts.walkers = [(walk.last, walk.price) for walk in walks]
        state.cost_price = state.window_price = median(walk.price for walk in walks)
        return walks

    def _raise_children(self, children: list[Individual]) -> list[Walk]:
        walks = self._walker.walk(children, self._courses)
        outcomes = list(zip(walks, self._courses, strict=True))
        if prices := [walk.price for walk, course in outcomes if course.first_pull]:
            self.state.window_price = median(prices)
        if prices := [walk.price for walk, course in outcomes if not course.first_pull]:
            self.state.cost_price = median(prices)
        return walks

    def _rescale(self, latest: list[Individual]) -> None:
        if plans := self.state.archive.overall.members[:1] or latest:
            cheapest = min(plan.cost for plan in plans)
            size = max(1, self._size)
            # In a large town most of the cost is the drive to work, which grows with the root.
            local_share = min(1.0, math.sqrt(self._tuning.tasks_at_full_heat / size))
            self.state.scale = max(_LEAST_SCALE, local_share * cheapest / size)

    def _progress(self) -> float:
        """From 0 at the first generation to 1 at the last."""
        budget, start = self._context.budget, self.state.progress_at_start
        if (progress := budget.progress) is None:
            return budget.generation / _NOMINAL_GENERATIONS
        return (progress - start) / (1 - start) if start < 1 else 1.0

    def _opening_share(self) -> float:
        """Large instances need most of the run to come near their least cost."""
        if not self._context.settings.local_search_probability:
            return 0.0
        least, most = self._tuning.opening_share
        return least + (most - least) * min(1, self._size / self._tuning.tasks_for_longest_opening)
