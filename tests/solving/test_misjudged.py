"""What is left of a front when the search and the audit disagree."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.evolution.encoding import Encoding

from support import VILLAGE, read_rows, written

BUG = "THIS IS A BUG IN deap_mcgrp"
shown = pytest.mark.filterwarnings(f"always:.*{BUG}")


@pytest.fixture
def spoil(monkeypatch):
    """Makes the first so many plans of the final front lose a route."""

    def spoil(count):
        plan, calls = Encoding.plan, iter(range(count))

        def spoilt(self, individual, workers=None):
            found = plan(self, individual, workers)
            is_spoilt = workers and next(calls, None) is not None
            return replace(found, routes=found.routes[1:]) if is_spoilt else found

        monkeypatch.setattr(Encoding, "plan", spoilt)

    return spoil


@shown
def test_the_plans_that_pass_are_written(cli, spoil):
    whole = len(solve(read(VILLAGE), generations=3).plans)
    spoil(1)
    reply = cli("run", VILLAGE, "--generations", 3, "--out", "run")
    assert (reply.status, BUG in reply.err, "not served" in reply.err) == (1, True, True)
    assert len(read_rows("run/front.csv")) == whole - 1
    assert BUG in json.loads(Path("run/run.json").read_text())["bug"]
    assert cli("check", VILLAGE, "run").status == 0


@shown
def test_a_legal_plan_is_kept_at_its_true_price(cli, monkeypatch):
    point = Encoding.point
    monkeypatch.setattr(Encoding, "point", lambda *given: (point(*given)[0] + 1, 0))
    reply = cli("run", VILLAGE, "--generations", 3, "--out", "run")
    assert (reply.status, "is really" in reply.err) == (1, True)
    assert cli("check", VILLAGE, "run").status == 0


def test_if_none_passes_it_is_still_called_our_bug(cli, spoil):
    spoil(9999)
    reply = cli("run", VILLAGE, "--generations", 3, "--out", "run")
    assert (reply.status, BUG in reply.err, "Traceback" in reply.err) == (1, True, False)


@shown
def test_a_sweep_keeps_such_a_run_apart(cli, spoil):
    spoil(1)
    spec = written(f"instances = ['{VILLAGE}']\nseeds = 2\n[fixed]\ngenerations = 2\n", "a.toml")
    assert cli("sweep", spec, "--out", "out", "--jobs", 1).status == 1
    assert [BUG in row["error"] for row in read_rows("out/results.csv")] == [True, False]
    assert cli("check", VILLAGE, *Path("out/misjudged").iterdir()).status == 0


def test_any_other_test_would_fail(spoil):
    spoil(1)
    with pytest.raises(RuntimeWarning, match=BUG):
        solve(read(VILLAGE), generations=1)
