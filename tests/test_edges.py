"""The smallest, emptiest and largest cases, through every algorithm, rule and output."""

import json
import math
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from deap_mcgrp import InputError, InputWarning, Instance, read, solve
from deap_mcgrp.formats.instances import town
from deap_mcgrp.formats.text import decoding
from deap_mcgrp.model.instances.limits import MOST
from deap_mcgrp.model.town.streets import Link, Task

from reference import exact_front
from support import NEARP, written


def case(*streets, points=(), capacity=10):
    """A street is (from, to, cost, two_way), with a demand after that if it needs service."""
    links = [Link(f"L{n}", *street[:4]) for n, street in enumerate(streets)]
    tasks = [Task(*link, *s[4:]) for link, s in zip(links, streets, strict=True) if s[4:]]
    tasks += [Task(f"N{node}", node, node, 0, False, demand) for node, demand in points]
    return Instance("edge", 1, capacity, None, links, tasks)


CASES = {
    "no tasks": case((1, 2, 3, True)),
    "no streets": case(points=[(1, 4)]),
    "one task": case((1, 2, 3, True, 1)),
    "one route": case((1, 2, 3, False, 1), (2, 3, 4, False, 1), (3, 1, 5, False, 1)),
    "all zero": case((1, 2, 0, True, 0), (2, 3, 0, True, 0), points=[(3, 0)], capacity=0),
    "loops": case((1, 1, 2, True, 6), (1, 2, 1, True), (2, 2, 7, False, 6)),
    "parallel": case((1, 2, 9, True, 6), (1, 2, 2, False, 6), (2, 1, 0, False), (1, 2, 5, True)),
    "task at the depot": case((1, 2, 3, True, 10), points=[(1, 10), (2, 10)]),
    "unreachable part": case((1, 2, 3, True, 1), (3, 4, 1, True), (2, 5, 1, False)),
    "past 2^31": case(
        (1, 2, 2**31 - 1, True, 2**40), (2, 3, 2**45 + 1, True, 2**40), capacity=2**41 - 1
    ),
}
SETTINGS = [
    {"algorithm": "thesis"},
    {},
    {"balance": "longest", "max_route_cost": 2**50},
    {"balance": "deviation", "padding": False},
]


@pytest.mark.parametrize("setting", SETTINGS, ids=lambda setting: "+".join(setting))
@pytest.mark.parametrize("name", CASES)
def test_the_cheapest_plan_is_the_exact_one(name, setting):
    instance = CASES[name]
    cheapest = solve(instance, generations=4, **setting).plans[0]
    rules = {rule: value for rule, value in setting.items() if rule != "algorithm"}
    expected = exact_front(instance, **rules)[0] if instance.tasks else (0, 0)
    assert cheapest.cost == expected[0]
    assert cheapest.balance == expected[1] or "algorithm" in setting  # it cannot choose its cuts


@pytest.mark.parametrize("name", CASES)
def test_every_output(cli, name):
    solve(CASES[name], generations=2).save("run")
    assert cli("export", "run", "--plan", "knee", "--out", "out").status == 0
    for result in ("run", "out/solution.txt"):
        assert cli("check", "run/instance.json", result).status == 0
    data = re.search(r'json">(.*)</script>', Path("out/report.html").read_text("utf-8"))[1]
    assert json.loads(data, parse_constant=pytest.fail)["plans"]


@pytest.mark.parametrize(
    "change",
    [
        {"links": [Link("L0", 1, 2, -3, True)]},
        {"links": [Link("L0", 1, 2, math.nan, True)]},
        {"links": [Link("L0", 1, 2, 3, False), Link("back", 2, 1, 3, False)]},
        {"tasks": [Task("T", 1, 7, 0, True, 1)]},
        {"tasks": [Task("T", 1, 1, None, False, 1)]},
        {"tasks": [Task("T", 1, 1, 0, None, 1)]},
        {"tasks": [Task(None, 1, 1, 0, False, 1)]},
        {"capacity": 2**64},
        {"capacity": "10"},
        {"vehicles": 0},
        {"depot": 9},
        {"links": [("L0", 1, 2, 3)]},
        {"coordinates": {1: None}},
        {"coordinates": {1: (1, 2, 3)}},
        {"coordinates": {None: (1, 2)}},
        {"coordinates": {1: (None, 2)}},
        {"coordinates": {1: (1e308, -1e308)}},
        {"shapes": {"L0": [(0, 0), (math.nan, 1)]}},
        {"names": {"L0": 7}},
        {"credit": None},
        {"reverse_costs": {"L0": -1}},
        {"reverse_costs": {"L9": 1}},
        {"fixed_cost": math.inf},
    ],
    ids=str,
)
def test_an_instance_made_in_python_is_checked(change):
    with pytest.raises(InputError):
        replace(CASES["one task"], **change)


def test_a_name_that_is_no_text():
    instance = replace(CASES["one task"], name="caf\udce9", names={"L0": "\ud800"})
    solve(instance, generations=1).save("run")
    assert (instance.name, read("run/instance.json")) == ("caf?", instance)


def test_numpy_s_numbers_are_taken():
    instance = case((np.int64(1), np.int64(2), np.float32(1.5), np.True_, 1), capacity=np.int32(5))
    instance = replace(instance, coordinates={np.int64(1): np.float32([0.5, 2])})
    solve(instance, generations=1).save("run")
    assert read("run/instance.json").coordinates == {1: (0.5, 2)}
    assert read("run/instance.json").tasks == (Task("L0", 1, 2, 1.5, True, 1),)


def test_whole_floats_as_nodes_and_decimal_numbers_are_taken():
    instance = case((1.0, 2.0, Decimal("1.5"), True, 1))
    places, names = {2.0: (Decimal("0.5"), 2)}, {np.int64(7): "Mill Lane"}
    solve(replace(instance, coordinates=places, names=names), generations=1).save("run")
    stored = read("run/instance.json")
    assert (repr(stored.links[0][:4]), stored.coordinates) == ("('L0', 1, 2, 1.5)", {2: (0.5, 2)})


def test_decimals_that_cannot_be_kept_are_rounded_aloud():
    with pytest.warns(InputWarning, match="costs are rounded to 2 decimals"):
        instance = case((1, 2, 10**12 + 0.126, True, 1))
    assert solve(instance, generations=1).plans[0].cost == 2 * 10**12 + 0.26


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("tasks", NEARP, "case.dat:9: 3 tasks are more than the limit of 2"),
        ("streets", NEARP, "case.dat:7: 5 streets are more than the limit of 2"),
        ("nodes", NEARP, "case.dat:6: 4 nodes are more than the limit of 2"),
        ("tasks", "from,to,cost,demand\n" + "1,2,1,1\n" * 3, "3 tasks are more than the limit"),
        ("nodes", "from,to,cost,demand\n1,2,1,1\n2,3,1,1\n", "3 nodes are more than the limit"),
    ],
    ids=lambda value: value[:8],
)
def test_limits(monkeypatch, limit, content, message):
    monkeypatch.setitem(MOST, limit, 2)
    options = {} if content is NEARP else {"depot": 1, "capacity": 5}
    with pytest.raises(InputError, match=message):
        read(written(content), **options)


@pytest.mark.parametrize("name", ["Mill Lane", '"Mill\nLane"'])
def test_only_real_rows_count_towards_the_limit(monkeypatch, name):
    monkeypatch.setattr(town, "STREETS", town.STREETS._replace(most_rows=2))
    table = f'Title\nfrom,to,cost,demand,name\n1,2,1,1,{name}\n\n,,,\n"",""\n2,3,1,1,\n'
    assert len(read(written(table), depot=1, capacity=5).links) == 2
    with pytest.raises(InputError, match="more than the limit of 2 streets"):
        read(written(table + "3,4,1,1,\n"), depot=1, capacity=5)


@pytest.mark.parametrize(
    ("words", "content", "message"),
    [
        ("run", "\n" * 2_000_001, "longer than the limit of 2000000 lines"),
        ("run", NEARP + "\n" * 500_000, "longer than the limit of 500000 lines"),
        ("run --config", "#" * 1_000_001, "larger than the limit of 1 MB"),
        (
            "sweep",
            'instances = ["example"]\nseeds = 100001\n[grid]\nthreads = [1, 2]\n',
            "200002 runs are more than the limit of 200000",
        ),
    ],
    ids=["lines", "listing", "toml", "sweep"],
)
def test_limits_of_files_and_sweeps(cli, words, content, message):
    reply = cli(*words.split(), written(content))
    assert (reply.status, message in reply.err) == (2, True)


def test_a_file_past_the_limit_is_not_even_read():
    with Path("huge.dat").open("wb") as file:
        file.truncate(decoding.MOST_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 100 MB"):
        read("huge.dat")
