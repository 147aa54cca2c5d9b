"""A town that is large enough to be decomposed and narrowed, with the constants as they ship."""

from dataclasses import replace

import pytest

from deap_mcgrp import solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.evolution.plus import local_search


@pytest.mark.parametrize(
    ("changes", "rules"),
    [({}, {}), ({"tips": [(2,), (9,)]}, {"max_route_cost": 9000, "turn_costs": "left=9,u=banned"})],
    ids=["plain", "tips, turns and a shift"],
)
def test_its_parts_make_a_true_front_on_any_number_of_threads(cli, monkeypatch, changes, rules):
    parts_of, sizes = local_search.parts_of, []

    def watched(*arguments):
        parts = parts_of(*arguments)
        sizes.append([part.tasks for part in parts])
        return parts

    monkeypatch.setattr(local_search, "parts_of", watched)
    town = replace(generate(900, tasks_per_route=15), **changes)
    settings = {"generations": 14, "effort_per_task": 5, "population": 8} | rules
    one, two = (solve(town, threads=threads, **settings) for threads in (1, 2))
    assert one.plans == two.plans
    assert len(sizes) > 10
    assert all(len(own) == 2 and sum(own) == 900 for own in sizes)
    assert one.plans[0].cost < 0.95 * one.history.best_cost.dropna().iloc[0]
    assert one.plans[-1].balance < 0.7 * one.plans[0].balance
    one.save("run")
    assert cli("check", "run/instance.json", "run").status == 0
