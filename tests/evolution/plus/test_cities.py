"""What `plus` does for large plans, tried on small ones: decomposition and narrowing."""

import json
import random
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from deap_mcgrp import Kit, read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.evolution.individual import OPENS_ROUTE, Individual, route_count
from deap_mcgrp.evolution.plus import local_search, tuning
from deap_mcgrp.evolution.plus.decomposition import joined, parts_of
from deap_mcgrp.evolution.plus.filling import filling_children
from deap_mcgrp.evolution.plus.front import NO_POINTS, Front
from deap_mcgrp.evolution.plus.local_search import new_annealer
from deap_mcgrp.evolution.plus.narrowing import best_low
from deap_mcgrp.evolution.plus.subproblems import Subproblem, firm
from deap_mcgrp.evolution.reserve import by_urgency
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.model.plans.choice import imbalance
from deap_mcgrp.model.plans.rules import Rules

from support import interrupt_at, town_of

AS_IF_LARGE = {
    "tasks_for_longest_phases": 1,
    "least_tasks_to_narrow": 1,
    "least_part": (1, 2),
    "most_effort": 4000,
    "effort_per_task": 10,
}


@pytest.fixture(autouse=True)
def _as_if_large(monkeypatch):
    monkeypatch.setattr(tuning, "TUNING", tuning.Tuning(**AS_IF_LARGE))


def town(**changes):
    return replace(generate(90, tasks_per_route=9), **changes)


@pytest.mark.parametrize("seed", range(20))
def test_no_band_of_that_width_pays_less(seed):
    rng = random.Random(seed)
    works = [rng.randrange(60) for _ in range(rng.randint(1, 9))]
    width, under, over = rng.randrange(30), rng.uniform(0.5, 1), rng.uniform(0.5, 20)

    def penalty(low):
        return sum(under * max(0, low - one) + over * max(0, one - low - width) for one in works)

    least = min(map(penalty, range(-30, 60)))
    assert penalty(best_low(works, width, under, over)) == pytest.approx(least)


@pytest.mark.parametrize("count", [1, 2, 3, 99])
def test_the_parts_make_the_whole(count):
    kit = Kit(town(tips=[(2,)]), max_route_cost=4000)
    plan = kit.anneal(kit.random_tour())
    parts = parts_of(plan, count, kit._near, random.Random(1))
    whole = joined(parts)
    assert sorted(kit._encoding.routes(whole)) == sorted(kit._encoding.routes(plan))
    longest = max(map(len, kit.routes(plan)))
    assert 0 < len(parts) <= count
    assert all(abs(part.tasks - len(plan) / count) <= longest for part in parts)


@pytest.mark.parametrize("effort", [256, 1700, 4000])
def test_a_part_keeps_a_feasible_plan_however_short_its_anneal(effort):
    kit = Kit(town())
    (plan, tasks), _ = parts_of(kit.anneal(kit.random_tour()), 2, kit._near, random.Random(1))
    annealer = new_annealer(kit._encoding.problem, kit._near)
    goal = Subproblem(firm(1e9), effort, part=tasks)
    assert len(annealer.run(plan, plan.marks, goal, NO_POINTS, 1)[1]) == 1


def test_the_front_is_filled_in_from_the_plan_that_is_cheapest_at_each_width():
    kit = Kit(town())
    tight, loose = (kit.anneal(kit.random_tour()) for _ in range(2))
    works = {id(tight): [700, 900, 1000], id(loose): [300, 800, 1200]}
    tight.longest, loose.longest = 1000, 1200
    state = SimpleNamespace(tuning=tuning.TUNING, scale=1, narrowed={300: tight, 900: loose})
    state.narrowed_workloads = list(works.values())
    children = filling_children(state, 14, random.Random(1))

    def raised(plan, width):
        return [max(work, plan.longest - width) for work in works[id(plan)]]

    shares = []
    for mother, _, goal in children:
        width = goal.high - goal.low
        assert sum(raised(mother, width)) == min(sum(raised(x, width)) for x in (tight, loose))
        shares.append(3 * width / sum(raised(mother, width)))
    assert shares[:4] == pytest.approx([0, 0.05, 0.1, 0.2], rel=0.01)
    assert {id(mother) for mother, *_ in children} == works.keys()


@pytest.mark.parametrize("fifth_route_from", [301, 150, 216, 260])
def test_the_plans_for_round_imbalances_are_kept_and_audited_first(monkeypatch, fifth_route_from):
    monkeypatch.setattr("deap_mcgrp.evolution.plus.front._MOST_VISITS", 0)
    plans = [Individual(range(5)) for _ in range(301)]
    for at, plan in enumerate(plans):
        plan.cost, plan.balance = 3000 + 2 * at, 300 - at
        plan.marks = bytes([OPENS_ROUTE] * 4 + [OPENS_ROUTE * (at >= fifth_route_from)])
    wanted = {
        min(plan.cost for plan in plans if plan.balance <= limit * plan.cost / route_count(plan))
        for limit in (0, 0.05, 0.1, 0.2)
    }
    encoding = SimpleNamespace(rules=Rules(), total_workload=lambda plan: plan.cost)
    front = Front(encoding.rules, encoding.total_workload)
    front.update(plans)
    must, others = by_urgency(front.members, None, encoding)
    assert len(front.members) == 20
    assert {plan.cost for plan in (must + others)[:5]} == {3000, *wanted}


def test_no_tour_is_split_once_the_time_is_up(monkeypatch):
    """In a city that takes so long that the audit would lose half of the front."""
    run, bare = local_search.LocalSearch._run, []

    def watched(search, annealer, job):
        was_bare, annealed = not job.start.marks, run(search, annealer, job)
        if was_bare:
            bare.append((search._context.budget.generation, bool(job.start.marks)))
        return annealed

    monkeypatch.setattr(Budget, "_out_of_time", lambda budget: budget.generation >= 12)
    monkeypatch.setattr(local_search.LocalSearch, "_run", watched)
    solve(town(), generations=12)
    assert {(0, True), (12, False)} <= {*bare}
    assert (12, True) not in bare


def test_a_further_load_may_be_what_fills_the_vehicles():
    streets = "from,to,cost,demand,demand:bins\nD,A,1,1,2\nA,B,1,1,2\nB,D,1,1,2\n"
    folder = town_of(streets=streets, fleet="name,capacity,capacity:bins\ntruck,9,4\n")
    kit = Kit(read(folder, depot="D"))
    assert kit._encoding.fullness(kit.anneal(kit.random_tour())) == 1.5


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, {"vehicles": 12}),
        ({}, {"vehicles": 13, "use_all_vehicles": True}),
        ({}, {"padding": False}),
        ({}, {"balance": "deviation"}),
        ({}, {"balance_of": "tasks"}),
        ({}, {"compact": True}),
        ({}, {"turn_costs": "left=9,u=30"}),
        ({"tips": [(2,), (9,)]}, {"max_route_cost": 4000}),
        ({"fleet": [("a", 4, None, 1), ("b", 9, None, 7, 3, None, 50)]}, {}),
    ],
    ids=str,
)
def test_every_rule_holds_on_any_number_of_threads(changes, rules):
    """A search ends by verifying its plans."""
    one, two = (solve(town(**changes), generations=24, threads=n, **rules).plans for n in (1, 2))
    assert one == two
    assert min(plan.balance for plan in one) < one[0].balance


def test_the_front_reaches_even_routes():
    plans = solve(town(), generations=40).plans
    assert imbalance(plans[-1]) < 0.1 < imbalance(plans[0])


def test_a_run_resumes_while_it_narrows(cli, monkeypatch):
    flags = "example", "--generations", 24
    cli("run", *flags, "--out", "whole")
    with monkeypatch.context() as patch:
        interrupt_at(patch, 17)
        assert cli("run", *flags, "--out", "cut").status == 130
    memory = json.loads(Path("cut/checkpoint.json").read_text())["body"]["snapshot"]["memory"]
    assert (len(memory["walkers"]), len(memory["narrowed"]) > 1) == (1, True)
    assert cli("run", "--resume", "cut").status == 0
    assert Path("cut/plans.json").read_bytes() == Path("whole/plans.json").read_bytes()
