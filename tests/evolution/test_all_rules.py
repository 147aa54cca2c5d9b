"""Every rule with every other, against brute force. $DEAP_MCGRP_TOWNS asks for more seeds."""

import math
import os
import pickle
import random
import re
from contextlib import suppress
from itertools import count
from operator import le
from pathlib import Path

import pytest
from clock_judge import with_clock
from fleet_judge import first_pass, with_leave
from week_judge import week_of, with_last_week

from deap_mcgrp import Individual, InputError, NoPlanError, Parameters, solve
from deap_mcgrp._native.common.neighbours import Neighbours
from deap_mcgrp._native.common.problem import EXCESS_KINDS
from deap_mcgrp._native.plus.annealer import Annealer
from deap_mcgrp._native.plus.split import Splitter
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.parameters import instance_under, rules_of
from deap_mcgrp.evolution.plus.front import NO_POINTS
from deap_mcgrp.evolution.plus.local_search import new_annealer
from deap_mcgrp.evolution.plus.subproblems import Subproblem
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.model.audit.faults import (
    broken_rules,
    delays,
    gap_faults,
    load_faults,
    start_faults,
)
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.solving.start_sources import read_source
from deap_mcgrp.solving.starting import read_given

from all_rules import random_town, with_today
from support import CASES, read_rows, shuffled, written

SEEDS = range(int(os.environ.get("DEAP_MCGRP_TOWNS", 150)))
pytestmark = pytest.mark.filterwarnings("ignore::deap_mcgrp.InputWarning")


@pytest.mark.parametrize("seed", SEEDS)
def test_each_plan_is_legal_and_the_cheapest_is_brute_force_s(cli, seed):
    town = random_town(seed)
    if (best := town.cheapest_plan()) == math.inf:
        with pytest.raises((InputError, NoPlanError)):
            solve(town.instance(), generations=3, **town.rules)
        return
    result = solve(town.instance(), generations=8, **town.rules)
    for plan in result.plans:
        routes = town.routes_of(plan)
        assert town.fits([kind for kind, _ in routes])
        assert town.figures(routes) == (plan.cost, plan.balance, plan.overlap, 0, 0)
    assert result.plans[0].cost == best
    if seed % 5 == 1:
        assert_survives_its_files(cli, town, result)


def assert_keeps_the_clock(town, plan):
    for route, (kind, steps) in zip(plan.routes, town.routes_of(plan), strict=True):
        assert route.time in town.clock.route_times(town, kind, steps)
        assert town.clock.carries(kind, steps)


# In town 450, a vehicle has no way from its start to its end by one of the tips.
@pytest.mark.parametrize("seed", sorted({*SEEDS, 450}))
def test_by_the_clock_too(cli, seed):
    town, start = with_clock(random_town(seed, tasks=3), seed), None
    if seed % 4 == 3:
        town = with_today(town, seed)
        start = written(town.start_table(), "today.csv")
    best, cost = town.cheapest_plan(), math.inf
    for generations in 4, 40, 200:  # a few towns need a longer search
        try:
            result = solve(town.instance(), start=start, generations=generations, **town.rules)
        except (InputError, NoPlanError) as error:
            assert "BUG" not in str(error)  # noqa: PT017
            if best == math.inf:
                return
            continue
        for plan in result.plans:
            routes, times = town.routes_of(plan), [route.time for route in plan.routes]
            assert town.fits([kind for kind, _ in routes])
            assert town.figures(routes, times) == (plan.cost, plan.balance, plan.overlap, 0, 0)
            assert_keeps_the_clock(town, plan)
            if start:
                assert_keeps_to_today(town, plan)
        if (cost := result.plans[0].cost) <= best:
            break
    assert cost == best or town.cheapest_plan(needs=any) <= cost < best
    if seed % 5 == 1:
        assert_survives_its_files(cli, town, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_closures_optional_tasks_and_passes_too(cli, seed):
    town, start = random_town(f"leave {seed}", tasks=3 + seed % 2), None
    town = with_leave(town if seed % 2 else with_clock(town, seed), seed)
    if seed % 3 == 2:
        town = with_today(town, seed)
        start = written(town.start_table(), "today.csv")
    best, cost = town.cheapest_plan(), math.inf
    for generations in 4, 40, 200:
        try:
            result = solve(town.instance(), start=start, generations=generations, **town.rules)
        except (InputError, NoPlanError) as error:
            assert "BUG" not in str(error)  # noqa: PT017
            if best == math.inf or "it names no task" in str(error):  # none that can be served
                return
            continue
        for plan in result.plans:
            routes, times = town.routes_of(plan), [route.time for route in plan.routes]
            assert town.fits([kind for kind, _ in routes])
            assert town.figures(routes, times) == (plan.cost, plan.balance, plan.overlap, 0, 0)
            if town.clock:
                assert_keeps_the_clock(town, plan)
            if start:
                assert_keeps_to_today(town, plan)
            if town.rules.get("max_changes") is None:
                assert_leaves_nothing_that_pays(town, plan)
        if (cost := result.plans[0].cost) <= best:
            break
    # Within a limit on changes, a vehicle does not give up all of one route for all of another.
    if town.rules.get("max_changes") is not None and town.leave.penalties:
        best = max(best, cost) if cost < math.inf else best
    assert cost == best or town.cheapest_plan(needs=any) <= cost < best
    if seed % 5 == 1:
        assert_survives_its_files(cli, town, result)


def random_week(seed, tasks):
    town = random_town(f"week {seed}", tasks)
    town = with_clock(town, seed) if seed % 4 == 0 else town
    week = week_of(with_leave(town, seed) if seed % 5 in (1, 2) else town, seed)
    return with_last_week(week, seed) if seed % 3 == 2 else week


@pytest.mark.parametrize("seed", SEEDS)
def test_over_several_days_too(cli, seed):
    week = random_week(seed, tasks=3)
    start = written(week.start_table(), "today.csv") if week.today else None
    rules, best, cost = week.town.rules, week.cheapest_plan(), math.inf
    is_bound = any(row[-1] for row in week.today) or rules.get("max_changes") is not None
    for generations in 4, 40, 200:
        try:
            result = solve(week.instance(), start=start, generations=generations, **rules)
        except (InputError, NoPlanError) as error:
            assert "BUG" not in str(error)  # noqa: PT017
            if best == math.inf or is_bound or "it names no task" in str(error):
                return
            continue
        for plan in result.plans:
            assert week.judged(plan) == plan.cost
            assert not start or week.changes(plan) == plan.changes <= (rules["max_changes"] or 99)
        if (cost := result.plans[0].cost) <= best or is_bound:
            break
    assert cost == best or week.cheapest_plan(any) <= cost < best or (is_bound and cost > best)
    if seed % 5 == 1:
        assert_survives_its_files(cli, week.town, result)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_every_step_keeps_a_week_s_patterns(seed):
    rng = random.Random(seed)
    for attempt in count(seed // 2, 60):  # until every task can be reached
        week = random_week(attempt, tasks=rng.choice([1, 3, 8, 20, 40]))
        with suppress(InputError):
            search = Search(week.instance(), Parameters(**week.town.rules))
            if week.today:
                table = read_source(written(week.start_table(), "today.csv"), None, search.instance)
                search.hold_to(read_given(table, search.encoding.network).start)
            break
    encoding, problem = search.encoding, search.encoding.problem
    annealer, tour = Annealer(Neighbours(problem, 8)), shuffled(problem.size, seed)
    start, homes = with_bytes(tour, Splitter(problem).split(tour)), []
    for run in range(20):
        if encoding.homes:
            start, homes = encoding.homes.housed(start)
        goal = random_subproblem(rng)._replace(stray_penalty=rng.choice([0, 9]))
        last, _, _ = annealer.run(start, start.marks, goal, NO_POINTS, run, homes)
        genes, marks, cost, _, overlap, _, excess = last
        plan = encoding.plan(start := with_bytes(genes, marks))
        faults = list(broken_rules(search.instance, plan, encoding.rules))
        assert not [x for x in faults if re.search("patterns|locked|routes .*for|not served", x)]
        assert excess[2] or (cost, overlap) == (plan.cost, plan.overlap * encoding.rules.compact)
        assert any(excess) or not [fault for fault in faults if "padding" not in fault]


def assert_leaves_nothing_that_pays(town, plan):
    left = town.left_out(routes := town.routes_of(plan))
    assert {one.task.id for one in plan.unserved} == {first_pass(task).id for task in left}
    for task in (task for task in left if not town.has_passes(task)):
        assert min(town.insertions(routes, task), default=math.inf) >= town.leave.penalties[task]


def assert_survives_its_files(cli, town, result):
    pickle.loads(pickle.dumps(result)).save("run")  # as it would come from another process
    assert cli("check", "run/instance.json", "run").status == 0
    assert cli("export", "run", "--plan", 1, "--format", "csv", "--out", "out").status == 0
    flags = ["--service-cost"] * town.rules["service_cost"]
    reply = cli("check", "run/instance.json", "out/routes.csv", *flags)
    assert f"best cost {result.plans[0].cost}," in reply.out


def assert_keeps_to_today(town, plan):
    counts = []
    for routes in (town.routes_of(plan, second) for second in (0, 1)):
        served = [(kind, [x.task for x in own if not isinstance(x, int)]) for kind, own in routes]
        counts += [count for count in [town.changes(served)] if count is not None]
    assert min(counts) == plan.changes
    assert all(town.keeps_order(route.visits) for route in plan.routes)


@pytest.mark.parametrize("seed", SEEDS)
def test_from_today_s_routes_the_front_is_brute_force_s(seed):
    town = with_today(random_town(seed), seed)
    start = written(town.start_table(), "today.csv")
    names = [name for name in town.rules["objectives"] if name != "balance"]
    names += ["overlap"] * town.rules["compact"]
    if not (points := {tuple(map(plan.get, names)) for plan in town.plans()}):
        with pytest.raises((InputError, NoPlanError)):
            solve(town.instance(), start=start, generations=3, **town.rules)
        return
    for generations in 8, 40, 200:  # a few towns need a longer search
        plans = solve(town.instance(), start=start, generations=generations, **town.rules).plans
        for plan in plans:
            routes = town.routes_of(plan)
            assert town.fits([kind for kind, _ in routes])
            assert town.figures(routes) == (plan.cost, plan.balance, plan.overlap, 0, 0)
            assert_keeps_to_today(town, plan)
        if (found := front_of({plan.point(names) for plan in plans})) == front_of(points):
            break
    assert found == front_of(points)


def front_of(points):
    return {one for one in points if not any(all(map(le, other, one)) for other in points - {one})}


def random_subproblem(rng):
    return Subproblem(
        penalties=tuple(rng.choices([0.01, 1, 1e6], k=EXCESS_KINDS)),
        effort=rng.choice([0, 300, 300, 600]),
        first_temperature=rng.choice([1, 30, 1e6]),
        last_temperature=rng.choice([0.5, 30]),
        low=rng.randint(0, 60),
        high=rng.randint(60, 90),
        first_band_penalty=rng.choice([0, 0.5, 3]),
        last_band_penalty=5,
        more_routes=rng.choice([-1, 0, 1, 9]),
        two_opt_share=rng.choice([0, 0.5, 1]),
        trims_each_step=rng.random() < 0.5,
        overlap_penalty=rng.choice([0, 3]),
        opens_routes=rng.random() < 0.5,
        most_changes=rng.choice([0, 3, 99]),
    )


def with_bytes(genes, marks):
    individual = Individual(genes)
    individual.marks = marks
    return individual


def held_to_today(town, instance):
    search = Search(instance, Parameters(**town.rules))
    table = written(town.start_table(), "today.csv")
    search.hold_to(read_given(read_source(table), search.encoding.network).start)
    return town, search.encoding


@pytest.mark.parametrize("seed", sorted({*SEEDS, 157, 543, 573}))  # those have found faults
def test_the_annealer_prices_its_plans_truly(seed):
    rng = random.Random(seed)
    for attempt in count():  # until every task can be reached
        town = random_town(f"{seed} {attempt}", tasks=rng.choice([1, 3, 8, 20, 40, 40]))
        town = with_clock(town, f"{seed} {attempt}") if seed % 2 == 0 else town
        town = with_leave(town, f"{seed} {attempt}") if seed % 5 in (1, 4) else town
        with suppress(InputError):
            parameters = Parameters(**town.rules)
            instance = instance_under(parameters, town.instance())
            break
    encoding = Encoding(Network(instance, parameters.service_cost), rules_of(parameters, instance))
    if seed % 3 == 2:
        with suppress(InputError):  # of locks that cannot be kept
            town, encoding = held_to_today(with_today(town, seed), instance)
    problem = encoding.problem
    near, tour = Neighbours(problem, 8), shuffled(problem.size, seed)
    annealer, general = new_annealer(problem, near), Annealer(near)
    start = tour, Splitter(problem).split(tour)
    for run in range(30):
        homes = []
        if encoding.homes:
            housed, homes = encoding.homes.housed(with_bytes(*start))
            start = housed, housed.marks
        job = *start, random_subproblem(rng), NO_POINTS, run, homes
        last, met, _ = annealer.run(*job)
        if not isinstance(annealer, Annealer):
            assert general.run(*job)[:2] == (last, met)
        for genes, marks, cost, balance, overlap, _, excess in [last, *met[-1:]]:
            routes = town.routes_of(plan := encoding.plan(with_bytes(genes, marks)))
            faults = start_faults(plan, encoding.rules)
            assert not [fault for fault in faults if not (excess[-1] and "changes" in fault)]
            assert sorted(genes) == sorted(tour)
            assert town.fits([kind for kind, _ in routes]) or problem.fleet == problem.size
            has_gap = any(gap_faults(encoding.network, plan)) or (excess[2] and town.leave.kinds)
            assert cost == plan.cost or has_gap
            overload, overtime, illegal_turns, *loads, lateness, _ = excess
            is_late = any(any(delays(instance, route)) for route in plan.routes)
            assert bool(lateness) == is_late or illegal_turns
            assert any(loads) == any(any(load_faults(instance, route)) for route in plan.routes)
            assert round(balance, 6) == plan.balance or is_late or illegal_turns
            if run % 10:  # the judge is slow, so most are held to the audit alone
                continue
            if true := town.figures(routes, [route.time for route in plan.routes]):
                found = cost, plan.balance, overlap if town.rules["compact"] else true[2]
                assert (*found, overload, overtime, illegal_turns) == (*true, 0)
            else:
                assert illegal_turns
            if town.clock and true and not (is_late or any(loads)):
                assert_keeps_the_clock(town, plan)
        start = last[:2]


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize(
    ("town", "flags", "cost"),
    [
        ("misjudged", ["--service-cost"], 174),
        ("no-plan", ["--service-cost"], 139),
        ("missed", [], 47),
    ],
)
def test_work_beside_a_stop(cli, town, flags, cost, seed):
    flags = *flags, "--generations", 8, "--seed", seed, "--out", "run"
    assert cli("run", CASES / town, *flags).status == 0
    assert int(read_rows(Path("run/front.csv"))[0]["cost"]) == cost
