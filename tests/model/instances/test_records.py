from deap_mcgrp import (
    Facility,
    Instance,
    Link,
    Task,
    Turn,
    TurnCosts,
    Units,
    VehicleType,
    solve,
)
from deap_mcgrp.formats.instances.instance_json import render_instance


def test_named_records_make_the_instance_that_tuples_do():
    lane, hill = Link("lane", 1, 2, cost=4, two_way=True), Link("hill", 2, 3, cost=5, two_way=True)
    named = Instance(
        name="hamlet",
        depot=1,
        capacity=10,
        links=[lane, hill],
        tasks=[Task.along(lane, demand=6), Task.at(3, id="bin", demand=7)],
        turns=[Turn(nodes=(1, 2, 3), cost=2)],
        turn_costs=TurnCosts(u=1),
        tips=[Facility(node=2, cost=3)],
        fleet=[VehicleType(name="van", count=1, fixed_cost=100)],
        units=Units(cost="min"),
    )
    plain = Instance(
        *("hamlet", 1, 10, None, (("lane", 1, 2, 4, True), ("hill", 2, 3, 5, True))),
        (("lane", 1, 2, 4, True, 6), ("bin", 3, 3, 0, False, 7)),
        turns=[((1, 2, 3), 2)],
        turn_costs=(0, 0, 0, 1),
        tips=[(2, 3)],
        fleet=[("van", 1, None, None, None, None, 100)],
        units=("min", ""),
    )
    assert (named, render_instance(named)) == (plain, render_instance(plain))
    # The van, there and back, two stops at the tip, and a U-turn at the bin.
    assert solve(named, generations=3).plans[0].cost == 100 + 2 * (4 + 5) + 2 * 3 + 1
