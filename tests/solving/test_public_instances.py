"""Every shared benchmark file, judged by a checker that shares no code with the product."""

from pathlib import Path

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.evolution.algorithms import ALGORITHMS

from support import SHARED, SHARED_INSTANCES, independent_checker, needs_shared

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore:.*a second instance")]


@pytest.mark.parametrize("path", SHARED_INSTANCES, ids=lambda path: path.stem)
def test_short_runs_pass_the_independent_check(path, monkeypatch):
    monkeypatch.setattr("deap_mcgrp.solving.run_folder.front_png", lambda *_: b"")  # slow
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
