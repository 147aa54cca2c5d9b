import json
import tomllib
from pathlib import Path

import pytest

from deap_mcgrp.experiments.tuning import read_tuning

from support import ROOT, VILLAGE, read_rows, written

SPEC = f"""\
instances = ['{VILLAGE}']
seeds = 2
[fixed]
algorithm = "thesis"
generations = 2
[ranges]
population = {{ low = 4, high = 30, log = true }}
crossover_probability = {{ low = 0.2, high = 1 }}
crossovers = ["pmx", "ox,erx"]
"""


def test_tuning_resumes_and_its_result_runs(cli, monkeypatch):
    monkeypatch.setattr("deap_mcgrp.experiments.sweeps.outputs.figures", lambda *_: [])

    def tune(trials, folder):
        return cli(
            "tune", written(SPEC, "spec.toml"), "--trials", trials, "--out", folder, "--jobs", 1
        )

    tune(6, "resumed")
    before = {path: path.stat().st_mtime_ns for path in Path("resumed").glob("runs/*/run.json")}
    replies = tune(14, "resumed"), tune(14, "whole")
    assert [(reply.status, "On fresh seeds" in reply.out) for reply in replies] == [(0, True)] * 2
    assert before == {path: path.stat().st_mtime_ns for path in before}
    trials = read_rows("resumed/trials.csv")
    assert (len(trials), trials) == (15, read_rows("whole/trials.csv"))

    best = max(trials[1:], key=lambda row: float(row["hypervolume"]))
    assert tomllib.loads(Path("whole/best.toml").read_text())["population"] == int(
        best["population"]
    )
    validation = read_rows("whole/results.csv")
    assert {row["setting"] for row in validation} == {"defaults", "tuned"}
    assert min(int(row["seed"]) for row in validation) == 3

    assert (
        cli(
            "run", VILLAGE, "--config", "whole/best.toml", "--generations", 1, "--out", "run"
        ).status
        == 0
    )
    used = json.loads(Path("run/run.json").read_text())["parameters"]
    assert (used["population"], used["generations"]) == (int(best["population"]), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("generations = 2", "", "needs a budget"),
        ("high = 30", "high = 3", ":7: population must be a list of choices, or"),
        ("low = 4", "low = 1", ":7: population must be a whole number of at least 2"),
        ("crossover_probability", "time_limit", ":8: time_limit is part of the budget"),
        ('"pmx"', '"routes"', "needs plus"),
    ],
)
def test_a_bad_spec(cli, old, new, message):
    reply = cli("tune", written(SPEC.replace(old, new), "spec.toml"))
    assert (reply.status, message in reply.err) == (2, True)


def test_the_example_is_valid():
    assert len(read_tuning(ROOT / "examples/tune-thesis.toml").ranges) == 3


def test_a_misspelt_config_key(cli):
    reply = cli("run", "--config", written("seed = 2\ntime_limt = 3\n", "my.toml"))
    assert "my.toml:2: unknown key 'time_limt'; did you mean 'time_limit'?" in reply.err
