"""The audit's own shortest ways: that they are right, and owe nothing to the search's."""

import math
import random
from itertools import product
from pathlib import Path

import pytest
from clock_judge import with_clock

from deap_mcgrp import InputError, read, solve
from deap_mcgrp.evolution.parameters import Parameters, instance_under
from deap_mcgrp.model.audit import routers
from deap_mcgrp.model.audit.faults import delays
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.audit.pricing import drive
from deap_mcgrp.model.distances.shortest_paths import StreetPaths
from deap_mcgrp.model.plans.route import Stop, Visit

from all_rules import random_town
from support import VILLAGE, read_rows

pytestmark = pytest.mark.filterwarnings("ignore::deap_mcgrp.InputWarning")


@pytest.mark.parametrize("most_near", [0, 100], ids=["by scipy", "by its own search"])
def test_any_route_costs_what_walking_the_streets_does(monkeypatch, most_near):
    monkeypatch.setattr(routers, "_LEAST_NEAR", most_near)
    costs = []
    for seed in range(200):
        town, rng = random_town(seed), random.Random(seed)
        town = with_clock(town, seed) if seed % 2 else town
        try:
            instance = instance_under(Parameters(**town.rules), town.instance())
        except InputError:
            continue
        ways = Navigator(instance, town.rules["service_cost"])
        for kind, _ in product(town.fleet, range(3)):
            tasks = rng.sample(town.tasks, rng.randint(1, len(town.tasks)))
            visits = [Visit(task, *rng.choice(task.ways)) for task in tasks]
            visits = [one for one in visits if (one.task.id, one.start) in ways.passages]
            places = rng.randint(0, len(visits)), len(visits)
            stops = [Stop(after, rng.choice([*town.stops])) for after in places if town.stops]
            steps = list(visits)
            for after, node in reversed(stops):
                steps.insert(after, node)
            if visits:
                route = drive(ways, instance.vehicle_named[kind.name], visits, stops)
                costs.append(route.cost if route.cost <= ways.longest_legal else math.inf)
                assert costs[-1] == town.price(kind, steps), seed
                if town.clock and costs[-1] < math.inf:
                    time = math.inf if any(delays(instance, route)) else route.time
                    assert time in town.clock.route_times(town, kind, steps), seed
    assert 0 < costs.count(math.inf) < len(costs) / 2


def corrupt_the_search(patch, change):
    true = StreetPaths.finder

    def finder(*arguments, **keywords):
        find = true(*arguments, **keywords)
        return lambda sources: change(find(sources))

    patch.setattr(StreetPaths, "finder", finder)


def test_check_is_unmoved_by_a_fault_in_the_search_s_distances(cli, monkeypatch):
    solve(read(VILLAGE), generations=5).save("run")
    assert any(row["padding"] != "0" for row in read_rows("run/front.csv"))
    before = cli("check", VILLAGE, "run")
    corrupt_the_search(monkeypatch, lambda block: 3 * block + 1)
    assert (cli("check", VILLAGE, "run"), before.status) == (before, 0)


def test_export_needs_the_search_s_distances_only_if_the_padding_is_not_on_record(cli, monkeypatch):
    solve(read(VILLAGE), generations=5).save("run")
    with monkeypatch.context() as patch:
        patch.delattr(StreetPaths, "finder")
        recorded = cli("export", "run", "--plan", "evenest")
    page = next(Path("run").glob("*/report.html"))
    before = page.read_bytes()
    Path("run/front.csv").unlink()
    assert (cli("export", "run", "--plan", "evenest"), page.read_bytes()) == (recorded, before)
    assert recorded.status == 0


def test_check_and_export_catch_plans_that_were_priced_with_such_a_fault(cli, monkeypatch):
    corrupt_the_search(monkeypatch, lambda block: block - (block > 0))
    solve(read(VILLAGE), generations=5).save("run")
    checked, exported = cli("check", VILLAGE, "run"), cli("export", "run", "--format", "csv")
    assert (checked.status, "cost is given as" in checked.out) == (1, True)
    assert (exported.status, "cost is given as" in exported.err) == (2, True)
