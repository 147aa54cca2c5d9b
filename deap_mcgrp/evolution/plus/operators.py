"""The toolbox of `plus`."""

import numpy as np
from deap.base import Toolbox

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.plus.route_crossover import RouteCrossover
from deap_mcgrp.evolution.clones import swap_or_invert
from deap_mcgrp.evolution.individual import Individual, clone
from deap_mcgrp.evolution.plus import front_phase, limits, narrowing
from deap_mcgrp.evolution.plus.chains import Chains, Shares
from deap_mcgrp.evolution.plus.front import Front
from deap_mcgrp.evolution.plus.initialisation import initialise
from deap_mcgrp.evolution.plus.local_search import LocalSearch
from deap_mcgrp.evolution.plus.schedule import Schedule
from deap_mcgrp.evolution.plus.state import State
from deap_mcgrp.evolution.plus.tuning import tuned
from deap_mcgrp.evolution.selection import Mating
from deap_mcgrp.evolution.toolbox import Context, Settings, nsga2_toolbox

_MOST_ROUTES_CROSSED = 4
_USUAL_SECONDS_AN_EFFORT = 1e-6
_NOMINAL_GENERATIONS = 100  # the length that the schedule assumes if only a stall ends the run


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


def new_state(context: Context) -> State:
    tuning, problem = tuned(context.tuning), context.problem
    schedule = Schedule.of(context, tuning)
    # Parts could share no limit on changes or routes.
    is_whole = context.rules.counts_changes or "routes" in context.rules.objectives
    chains = Chains(
        tuning, problem.size, schedule.chain_effort, 1 if is_whole else tuning.most_parts
    )
    workloads = context.least_longest, context.workloads, context.total_workload, context.served
    archive, demand = Front(context.rules, context.total_workload), problem.total_demand
    is_bound = not problem.facility_count and context.largest_penalty is None
    least_routes = max(1, -(-demand // max(1, problem.capacity))) if is_bound else 1
    facts = *workloads, demand, least_routes, problem.fleet, problem.window_share
    return State(tuning, schedule, chains, context.rules, *facts, archive)


def make_toolbox(context: Context) -> Toolbox:
    state = new_state(context)
    search = LocalSearch(context, state.archive)
    operators = _Operators(context, state, search)
    toolbox = nsga2_toolbox(context)
    toolbox.register("population", operators.population)
    toolbox.register("initialise", initialise, context=context, state=state, search=search)
    toolbox.register("evaluate", operators.evaluate)
    toolbox.register("pair", operators.pair)
    toolbox.register("mate", operators.mate)
    toolbox.register("improve", operators.improve)
    toolbox.register("mutate", swap_or_invert, rng=context.rng)
    toolbox.register("admit", state.archive.update)
    toolbox.register("front", lambda population: state.archive.members)
    toolbox.register("seeks_cost_only", lambda: bool(state.chains.plans))
    toolbox.register("seconds_needed", operators.seconds_needed)
    toolbox.register("remember", state.remember)
    toolbox.register("recall", state.recall)
    return toolbox


class _Operators:
    """All that outlives a call is in `state`, which a checkpoint stores."""

    def __init__(self, context: Context, state: State, search: LocalSearch) -> None:
        self._context, self._state, self._search = context, state, search
        self._rng, self._tuning, self._size = context.rng, state.tuning, context.problem.size
        self._route_crossover, self._x_set = RouteCrossover(self._size), XSet(self._size)
        self._effort, self._seconds = 0, 0.0  # of the anneals so far

    def population(self) -> list[Individual]:
        count, size = self._context.settings.population, self._size
        keys = np.frombuffer(self._rng.randbytes(8 * count * size), "<u8").reshape(count, size)
        return list(map(Individual, keys.argsort().tolist()))

    def evaluate(self, individual: Individual) -> Individual:
        (completed,) = self._search.complete([individual], self._state.penalties)
        self._state.archive.update(completed.met)
        return completed.last

    def pair(self, pool: list[Individual]) -> list[Mating]:
        """Each child's parents and subproblem, as the phase that the run is in chooses them."""
        state, chains, context = self._state, self._state.chains, self._context
        now = max(state.progress, self._progress())
        step, state.progress = now - state.progress, now

        def within(first: float, last: float) -> Shares:
            return (now - first) / (last - first), (now + step - first) / (last - first)

        turn, end = state.schedule.cost_phase_end, state.schedule.narrowing_end

        def with_even_chain(matings: list[Mating]) -> list[Mating]:
            if not state.schedule.has_even_chain:
                return matings
            left = 2 - state.tuning.even_effort
            others = [
                (a, b, goal._replace(effort=int(goal.effort * left))) for a, b, goal in matings
            ]
            return [*others[:-1], narrowing.even_chain(state, within(0, end), context)]

        if chains.plans and now < turn:
            shares = within(0, turn)
            matings = state.cost_phase.pair(chains, shares, state.scales)
            last = limits.for_last_chain(state, matings[-1], shares)
            return with_even_chain([*matings[:-1], last])
        if chains.plans and not state.narrowed:
            state.cost_phase.keep_elites(chains)
            if now < end:
                narrowing.begin(state, context)
        if chains.plans and state.narrowed and now < end:
            return with_even_chain(narrowing.pair(state, within(turn, end), context))
        chains.plans = []
        return front_phase.pair(state, pool, context.settings, within(end, 1)[0], self._rng)

    def mate(self, mother: Individual, father: Individual) -> tuple[Individual]:
        if self._rng.random() >= self._tuning.crossed_share:
            return (clone(mother),)
        name, seed = self._rng.choice(self._context.settings.crossovers), self._rng.getrandbits(64)
        if name != "routes":
            return (Individual(self._x_set.cross(name, mother, father, seed)),)
        most = self._rng.randint(1, _MOST_ROUTES_CROSSED)
        genes, marks = self._route_crossover.cross(
            mother, mother.marks, father, father.marks, most, seed
        )
        child = Individual(genes)
        child.marks = marks
        return (child,)

    def improve(self, children: list[Individual]) -> list[Individual]:
        """Anneal each. Returns the plans that joined the front, and those where anneals ended."""
        began = self._context.budget.seconds
        anneals = self._search.anneal(children)
        self._effort += sum(one.subproblem.effort * one.subproblem.parts for one in anneals)
        self._seconds += self._context.budget.seconds - began
        joined = self._state.learn(anneals)
        objectives = self._state.archive.point_of
        points, ends = set(map(objectives, joined)), (one.last for one in anneals)
        return joined + [end for end in ends if end.excess or objectives(end) not in points]

    def seconds_needed(self) -> float:
        """For the least effort that gives good plans, at the pace of this machine."""
        budget, state = self._context.budget, self._state
        if not state.schedule.cost_phase_end:  # the anneals are not ours
            return 0.0
        pace = self._seconds / self._effort if self._effort else _USUAL_SECONDS_AN_EFFORT
        setting_up = min(1, state.progress_at_start) * budget.seconds
        return setting_up + pace * self._tuning.least_effort_per_task * self._size

    def _progress(self) -> float:
        """From 0 at the first generation to 1 at the last."""
        budget, start = self._context.budget, self._state.progress_at_start
        if (progress := budget.progress) is None:
            return budget.generation / _NOMINAL_GENERATIONS
        return (progress - start) / (1 - start) if start < 1 else 1.0
