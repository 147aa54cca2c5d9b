"""`--objectives`, and the spare truck."""

import shutil
from pathlib import Path

import pytest

from deap_mcgrp import InputError, Instance, Kit, Link, Task, load_sweep, read, solve
from deap_mcgrp.datasets.synthetic import generate

from support import CASES, interrupt_at, read_rows, written

LOCKED, SPARE = CASES / "locked", CASES / "spare-truck"


def front(*names):
    return [tuple(int(row[name]) for name in names) for row in read_rows("run/front.csv")]


def test_what_a_truck_less_costs(cli):
    reply = cli("run", SPARE, "--objectives", "cost,routes", "--generations", 6, "--out", "run")
    assert front("cost", "routes") == [(68, 3), (88, 2)]
    assert "plan 2 has 2 routes, and costs 20 more" in reply.out
    assert "changes" not in read_rows("run/front.csv")[0]
    assert cli("check", SPARE, "run").status == 0
    assert cli("export", "run", "--plan", "fewest", "--format", "csv", "--out", "out").status == 0
    assert {row["route"] for row in read_rows("out/routes.csv")} == {"1", "2"}


def test_what_the_first_changes_bring(cli):
    flags = "--start", LOCKED / "today-free.csv", "--objectives", "cost,changes"
    reply = cli("run", LOCKED, *flags, "--generations", 6, "--out", "run")
    assert front("cost", "changes") == [(52, 2), (72, 1), (92, 0)]
    assert "With 1 change, plan 2 brings 50% of that saving" in reply.out
    assert cli("check", LOCKED, "run").status == 0
    assert (
        "plan 3 is dominated by plan 1" in cli("check", LOCKED, "run", "--objectives", "cost").out
    )


def test_cost_alone_gives_one_plan_that_no_front_beats():
    town = generate(30)
    (plan,) = solve(town, objectives="cost", generations=10).plans
    assert plan.cost <= solve(town, generations=10).plans[0].cost


@pytest.mark.parametrize("seed", range(1, 4))
def test_of_equal_plans_the_one_with_fewer_routes_is_kept(seed):
    """Every way to share out the spokes of a star costs the same."""
    spokes = [Link(f"s{end}", 0, end, 1, True) for end in range(1, 5)]
    star = Instance("star", 0, 2, None, tuple(spokes), tuple(Task(*one, 1) for one in spokes))
    for objectives in "cost", "cost,balance":
        (plan,) = solve(star, objectives=objectives, generations=4, seed=seed).plans
        assert (plan.cost, len(plan.routes)) == (8, 2)


@pytest.mark.parametrize("request_", [{"objectives": "cost,changes"}, {"max_changes": 3}])
def test_changes_need_a_start(request_):
    with pytest.raises(InputError, match="give them with --start"):
        solve(read(LOCKED), generations=1, **request_)


def test_a_kit_gives_the_objectives_that_were_asked_for():
    kit = Kit(read(SPARE), objectives="cost,routes")
    plan = kit.plan(priced := kit.split(range(kit.size)))
    assert priced.fitness.values == (plan.cost, len(plan.routes))


def test_all_five_objectives_survive_a_checkpoint(cli, monkeypatch):
    assert cli("generate", "--tasks", 24, "--out", "town.dat").status == 0
    tasks = read("town.dat").tasks
    rows = (f"{at % 3},{task.id},{'order' * (at < 6)}" for at, task in enumerate(tasks))
    flags = "--start", written("\n".join(["route,id,locked", *rows]), "today.csv")
    flags += "--objectives", "cost,balance,overlap,changes,routes", "--generations", 8
    assert cli("run", "town.dat", *flags, "--out", "whole").status == 0
    with monkeypatch.context() as patch:
        interrupt_at(patch, 4)
        cli("run", "town.dat", *flags, "--out", "run")
    assert cli("run", "--resume", "run").status == cli("check", "town.dat", "run").status == 0
    for name in "plans.json", "past_fronts.csv":
        assert Path("run", name).read_bytes() == Path("whole", name).read_bytes()


def test_a_sweep_scores_each_front_by_its_objectives(cli):
    shutil.copytree(LOCKED, "town")
    spec = """instances = ["town"]
    start = "town/today-free.csv"
    [fixed]
    generations = 6
    [grid]
    objectives = ["cost", "cost,changes", "cost,changes,routes"]"""
    assert cli("sweep", written(spec, "spec.toml"), "--out", "out", "--jobs", 1).status == 0
    results, summary, *_ = load_sweep("out")
    assert list(results.plans) == [1, 3, 3]
    # The three points lie on a line, and the box reaches a tenth beyond them.
    area = (0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1) / 1.1**2
    assert list(results.hypervolume) == pytest.approx([1, area, area], abs=1e-6)
    assert summary.reference_changes[1] == pytest.approx(2.2)
    assert len(list(Path("out/plots").glob("*-fronts*.png"))) == 3
