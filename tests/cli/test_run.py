import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support import NEARP, VILLAGE, read_rows, written

HISTORY = (
    "generation rni hypervolume mean_cost mean_balance best_cost balance_at_best_cost "
    "best_balance cost_at_best_balance cpu_seconds"
)


@pytest.mark.plots
def test_the_example_runs_into_a_new_folder_each_time(cli):
    replies = [cli("run", "--generations", 2, "--quiet") for _ in range(2)]
    assert [(reply.status, reply.err) for reply in replies] == [(0, "")] * 2
    first, _ = sorted(Path("runs").iterdir())
    assert f"Written to {first}" in replies[0].out
    assert f"cost {read_rows(first / 'front.csv')[0]['cost']}" in replies[0].out
    assert list(read_rows(first / "history.csv")[0]) == HISTORY.split()
    assert (first / "front.png").read_bytes().startswith(b"\x89PNG")


def test_flags_reach_run_json(cli):
    flags = "--algorithm thesis --seed 5 --generations 2 --crossovers OX,pmx --no-clone-management"
    assert (
        cli("run", VILLAGE, "--out", "out", "--vehicles", "unlimited", *flags.split()).status == 0
    )
    run = json.loads(Path("out/run.json").read_text())
    assert (run["format"], run["seed"], run["stop_reason"]) == (1, 5, "generations")
    assert run["parameters"] == run["parameters"] | {
        "crossovers": ["pmx", "ox"],
        "clone_management": False,
        "vehicles": "unlimited",
        "population": 100,
    }


def test_a_run_is_never_overwritten(cli):
    cli("run", VILLAGE, "--generations", 1, "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    reply = cli("run", VILLAGE, "--generations", 2, "--out", "out")
    assert (reply.status, "already holds a run" in reply.err) == (2, True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--population many", "population must be a whole number"),
        ("--vehicles 1", "cannot carry"),
        ("--out case.dat/run", "cannot write here"),
    ],
)
def test_bad_requests_exit_2(cli, flags, message):
    reply = cli("run", written(NEARP), *flags.split())
    assert (reply.status, message in reply.err) == (2, True)


def test_a_runs_folder_that_leads_nowhere(cli):
    Path("runs").symlink_to("unmounted/disk")
    reply = cli("run")
    assert (reply.status, "runs: cannot write here" in reply.err) == (2, True)


def test_no_feasible_plan_exits_1_and_writes_nothing(cli):
    text = NEARP.replace("N3\t4", "N3\t6")
    reply = cli("run", written(text), "--generations", 2, "--out", "out")
    assert (reply.status, "no plan within 2 vehicles" in reply.err) == (1, True)
    assert not Path("out").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_front_so_far(cli, number):
    command = [sys.executable, "-m", "deap_mcgrp.run", "--time-limit", "300", "--out", "out"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        progress = next(line for line in process.stderr if "cheapest" in line)
        process.send_signal(number)
        assert process.wait() == 130
    assert "left" in progress
    assert json.loads(Path("out/run.json").read_text())["stop_reason"] == "interrupted"
    assert cli("check", "example", "out").status == 0


def test_generate_writes_a_file_once(cli):
    assert cli("generate", "--tasks", 9, "--out", "town.dat").status == 0
    assert cli("generate", "--tasks", 9).out == Path("town.dat").read_text()
    assert cli("generate", "--out", "town.dat").status == 2
    assert cli("generate", "--tasks", 0).status == 2


def test_a_time_limit_that_was_too_short_says_so(cli):
    cli("generate", "--tasks", 2000, "--out", "large.dat")
    said = cli("run", "large.dat", "--time-limit", 0.01).out
    assert re.search(r"0.01 s was too short for 2,?000 tasks .* Try --time-limit \d+", said)
    assert "too short" not in cli("run", "large.dat", "--generations", 1).out
