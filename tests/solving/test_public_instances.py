"""The shared benchmark files, judged by a checker that shares no code with the product."""

import re
from pathlib import Path

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.reference import best_known
from deap_mcgrp.evolution.algorithms import ALGORITHMS

from support import SHARED, SHARED_INSTANCES, independent_checker, needs_shared, written

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore:.*a second instance")]


# Files that differ only in the capacity, and take the checker long.
ALIKE = re.compile(r"DI-NEARP-n(442|833)-Q(4|8)k")
CHECKED = [path for path in SHARED_INSTANCES if not ALIKE.fullmatch(path.stem)]


@pytest.mark.parametrize("path", CHECKED, ids=lambda path: path.stem)
def test_short_runs_pass_the_independent_check(path):
    checker, instance = independent_checker(), read(path)
    theirs = checker.Instance(path)
    for algorithm in ALGORITHMS:
        result = solve(instance, algorithm=algorithm, generations=2, population=6)
        result.save(algorithm)
        assert len(checker.checked_front(theirs, Path(algorithm))) == len(result.plans)


@pytest.mark.parametrize("name", ["BHW1", "CBMix1", "CBMix19", "CBMix23", "DI-NEARP-n442-Q2k"])
def test_other_solvers_solutions(cli, name):
    folder = SHARED / "benchmarks"
    reply = cli("check", folder / f"MCGRP/{name}.dat", folder / f"solutions/sol-{name}.dat")
    if name.startswith("DI"):
        assert reply.status == 1
        assert "the cost is given as 50447, but is 50446" in reply.out
    else:
        assert (reply.status, reply.err) == (0, "")


@pytest.mark.parametrize("path", sorted(SHARED.glob("benchmarks/large/*")), ids=lambda p: p.stem)
def test_the_large_files_are_read_as_the_independent_checker_reads_them(path):
    ours, theirs = read(path), independent_checker().Instance(path)
    tasks = {task.id: (*task[1:4], task.demand, task.two_way) for task in ours.tasks}
    assert (tasks, ours.depot, ours.capacity) == (theirs.tasks, theirs.depot, theirs.capacity)
    assert ours.vehicles is None


@pytest.mark.parametrize("path", sorted(SHARED.glob("benchmarks/mixed/*")), ids=lambda p: p.stem)
def test_the_mixed_files_come_near_their_best_known_costs(path):
    assert 1 <= solve(read(path), generations=6).plans[0].cost / best_known(path).cost < 1.05


def test_the_gap_is_printed_for_a_known_file_under_its_own_rules(cli):
    content = (SHARED / "benchmarks/mixed/Lpr-a-01.txt").read_bytes()

    def said(content, *flags):
        return cli("run", written(content, "renamed.txt"), "--generations", 4, *flags).out

    assert "best-known cost of 13484 (MADCoM): +0.00%" in said(content)
    assert "best-known" not in said(content, "--vehicles", 9) + said(content + b"\n")
