import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import optuna
import pytest

from deap_mcgrp.evolution.plus.tuning import TUNABLE
from deap_mcgrp.experiments.indicators import Scale
from deap_mcgrp.experiments.sweeps.jobs import Failure, carry_out
from deap_mcgrp.experiments.tuning.spec import Interval, read_tuning

from support import FIXTURES, ROOT, VILLAGE, read_rows, written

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
    assert tuple(read_tuning(ROOT / "examples/tune-plus.toml").ranges) == TUNABLE


def test_a_misspelt_config_key(cli):
    reply = cli("run", "--config", written("seed = 2\ntime_limt = 3\n", "my.toml"))
    assert "my.toml:2: unknown key 'time_limt'; did you mean 'time_limit'?" in reply.err


@pytest.fixture
def tune(cli, monkeypatch):
    monkeypatch.setattr(
        "deap_mcgrp.experiments.sweeps.outputs.write_outputs",
        lambda _, store: written("measure\n", store.folder / "comparisons.csv"),
    )

    def trials(count, spec=SPEC, folder="out"):
        words = "--trials", count, "--out", folder, "--jobs", 1
        reply = cli("tune", written(spec, "spec.toml"), *words)
        return reply, read_rows(f"{folder}/trials.csv") if reply.status < 2 else None

    return trials


def test_stored_trials_stay_whatever_the_sampler_and_the_order_of_the_ranges(tune, monkeypatch):
    _, before = tune(5)
    monkeypatch.setattr(
        optuna.samplers, "TPESampler", lambda seed: optuna.samplers.RandomSampler(7)
    )
    head, *ranges = SPEC.replace('"pmx", "ox,erx"', '"ox,erx", "pmx"').rsplit("\n", 4)
    _, after = tune(7, "\n".join([head, *reversed(ranges)]))
    assert (after[:6], len(after)) == (before, 8)
    reply, _ = tune(7, SPEC.replace("low = 4, high = 30", "low = 40, high = 50"))
    assert (reply.status, "trial 1 lies outside these [ranges]" in reply.err) == (2, True)


def test_a_failed_run_has_no_score_and_its_retry_rewrites_nothing_else(tune, monkeypatch):
    def failing(job):
        is_doomed = job.parameters.seed == 2 and job.parameters.crossovers != ("ox", "erx")
        return Failure("bad luck") if is_doomed else carry_out(job)

    with monkeypatch.context() as patch:
        patch.setattr("deap_mcgrp.experiments.sweeps.executors.carry_out", failing)
        reply, before = tune(13)
    assert reply.status == 1
    assert {row["crossovers"] for row in before if not row["hypervolume"]} == {"", "pmx"}
    reply, after = tune(13)
    assert reply.status == 0
    assert all(row["hypervolume"] for row in after)
    for old, new in zip(before, after, strict=True):
        assert old | {"hypervolume": old["hypervolume"] or new["hypervolume"]} == new


@pytest.mark.parametrize("is_finished", [True, False])
def test_a_folder_of_format_1_resumes(tune, is_finished):
    shutil.copytree(FIXTURES / "tuning", "out")
    shutil.copy(FIXTURES / "square.dat", ".")
    released = read_rows("out/trials.csv")
    if not is_finished:
        Path("out/trials.csv").unlink()
    _, trials = tune(3, (FIXTURES / "tuning.toml").read_text())
    assert len(trials) == 4
    assert {row["population"] for row in trials[:3]} == {row["population"] for row in released}
    assert trials[:3] == released or not is_finished


@pytest.mark.parametrize("bounds", [(0.12345, 0.12349), (0.9996, 1.0), (1e-9, 0.99951)])
def test_a_rounded_value_stays_in_its_range(bounds):
    interval = Interval(*bounds, False)
    values = [interval.rounded(value) for value in np.linspace(*bounds, 50)]
    assert bounds[0] <= min(values) <= max(values) <= bounds[1]
    assert len(set(values)) > 30


def test_an_objective_with_one_value_swamps_no_other_instance():
    assert 1 < Scale.of([(5000, 0)]).hypervolume([(4990, 0)]) < 1.01
