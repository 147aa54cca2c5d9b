"""MODULE:NAME, on the command line, in `solve`, and in the files of `sweep` and `tune`."""

import ast
import contextlib
import json
import re
import shutil
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

from deap_mcgrp import InputError, InputWarning, Parameters, load_sweep, read, solve
from deap_mcgrp.evolution.own.library import Library
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.evolution.stopping import Budget

from support import ROOT, VILLAGE, read_rows, written

# The manual's own module, which leaves a trace when it is imported.
MINE = "".join(
    re.search(r"```py mine.py\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)[1]
    for page in ("tutorials/researcher.md", "how-to/own-algorithm.md")
)
MINE += """
from pathlib import Path
from helper import EFFORT
Path("imported").touch()

def polish(individual, kit):
    return (kit.anneal(individual, effort=EFFORT),)

def broken(individual):
    raise OSError("my own fault")
"""
SPEC = f"""\
instances = ['{VILLAGE}']
seeds = 2
[fixed]
generations = 3
population = 6
"""
SHORT = VILLAGE, "--generations", 12, "--population", 6


@pytest.fixture(autouse=True)
def _mine(monkeypatch):
    monkeypatch.setattr("deap_mcgrp.experiments.sweeps.outputs.figures", lambda *_: [])
    Path("lab").mkdir()
    written(MINE, "lab/mine.py")
    written("EFFORT = 300\n", "lab/helper.py")


def sweep(cli, text, *flags):
    return cli(
        "sweep", written(SPEC + text, "lab/spec.toml"), "--out", "out", *flags or ("--jobs", 1)
    )


@pytest.mark.parametrize("algorithm", ["plus", "thesis"])
@pytest.mark.parametrize(
    ("role", "name"),
    [
        ("mate", "deap.tools:cxOrdered"),
        ("mutate", "deap.tools:mutShuffleIndexes(indpb=0.2)"),
        ("select", "deap.tools:selSPEA2"),
        ("improve", "mine:polish"),
    ],
)
def test_a_flag_and_a_keyword_give_one_run(cli, monkeypatch, algorithm, role, name):
    monkeypatch.chdir("lab")
    assert cli("run", *SHORT, "--algorithm", algorithm, f"--{role}", name, "--out", "a").status == 0
    options = {"algorithm": algorithm, "generations": 12, "population": 6}
    solve(read(VILLAGE), **options, **{role: name}).save("b")
    assert Path("a/plans.json").read_text() == Path("b/plans.json").read_text()
    assert json.loads(Path("a/run.json").read_text())["parameters"][role] == name
    assert cli("check", VILLAGE, "a").status == 0


@pytest.mark.parametrize(
    "given",
    ["mine.py:f( b=[1, 'x'],a=2)", {"name": "mine:f(a=1)", "b": [1, "x"], "a": 2}],
)
def test_a_name_has_one_spelling(given):
    assert Parameters(mutate=given).mutate == "mine:f(a=2, b=[1, 'x'])"


@pytest.mark.parametrize("given", ["mine", "mine:f(1)", "mine:f(a=open('x'))", "m:f(a=1)(b=2)", 3])
def test_what_is_no_name(given):
    with pytest.raises(InputError, match="mutate must be MODULE:NAME"):
        Parameters(mutate=given)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--mutate absent:f", 2, "mutate: there is no module 'absent' in"),
        ("--mutate mine:move_task", 2, "has no 'move_task'; did you mean 'move_tasks'?"),
        ("--mutate mine:move_tasks(cout=2)", 2, "unexpected keyword argument 'cout'"),
        ("--mutate deap.tools:mutShuffleIndexes", 2, "missing a required argument: 'indpb'"),
        ("--algorithm mine:climb --mutate mine:broken", 2, "would not use it"),
        ("--algorithm xnsga2 --improve mine:polish", 2, "xnsga2 has no local search"),
        ("--improve mine:broken", 1, 'in broken\n    raise OSError("my own fault")'),
        ("--mutate faulty:f", 1, 'faulty.py", line 1, in <module>\n    import absent'),
    ],
)
def test_a_fault_is_named_and_leaves_no_folder(cli, monkeypatch, flags, status, message):
    monkeypatch.chdir("lab")
    written("import absent\n", "faulty.py")
    reply = cli("run", *SHORT, *flags.split(), "--out", "run")
    assert (reply.status, message in reply.err, Path("run").exists()) == (status, True, False)
    assert "deap_mcgrp/" not in reply.err


def test_a_sweep_on_two_processes_notices_changed_source(cli):
    grid = '[grid]\nalgorithm = ["thesis", "mine:climb(tries=20)"]\n'
    assert sweep(cli, grid, "--jobs", 2).status == 0
    with contextlib.chdir("lab"):
        own = solve(read(VILLAGE), algorithm="mine:climb(tries=20)", generations=3, seed=2)
    assert load_sweep("out").results.best_cost[3] == own.plans[0].cost
    assert "0 of 4 runs to do" in sweep(cli, grid).err
    written("EFFORT = 301\n", "lab/helper.py")
    assert "2 of 4 runs to do" in sweep(cli, grid).err


def test_a_sweep_varies_own_parameters_and_operators(cli):
    own = 'algorithm = "thesis"\nmutate = "mine:move_tasks"\n[grid]\nmutate.count = [1, 9]\n'
    assert sweep(cli, own).status == 0
    rows = read_rows("out/results.csv")
    assert [row["mutate.count"] for row in rows] == ["1", "1", "9", "9"]
    assert "move_tasks(count=9)" in Path("out", rows[-1]["run"], "run.json").read_text()
    reply = sweep(cli, '[grid]\nimprove = ["default", "mine:broken"]\n')
    assert (reply.status, reply.err.count("Traceback")) == (1, 1)
    assert [(row["improve"], row["error"]) for row in read_rows("out/results.csv")[1:3]] == [
        ("default", ""),
        ("mine:broken", "OSError: my own fault"),
    ]


def test_own_parameters_can_be_tuned(cli):
    ranges = 'algorithm = "mine:climb"\n[ranges]\nalgorithm.tries = { low = 1, high = 9 }\n'
    spec = written(SPEC + ranges, "lab/tune.toml")
    assert cli("tune", spec, "--trials", 2, "--out", "out", "--jobs", 1).status == 0
    assert re.search(r'"mine:climb\(tries=\d\)"', Path("out/best.toml").read_text())
    assert cli("run", VILLAGE, "--config", shutil.copy("out/best.toml", "lab")).status == 0


def test_stored_files_import_nothing(cli, monkeypatch):
    assert sweep(cli, 'algorithm = "mine:climb(tries=9)"\n').status == 0
    monkeypatch.syspath_prepend("lab")
    Path("imported").unlink()
    del sys.modules["mine"]
    run = Path("out", load_sweep("out").results.run[0])
    for words in ("check", VILLAGE, run), ("export", run), ("report", run):
        assert cli(*words).status == 0
    assert not Path("imported").exists()


def test_a_run_resumes_with_the_same_code_only(cli, monkeypatch):
    def hurry(budget):
        budget.interrupted = budget.generation == 5
        return budget.interrupted

    monkeypatch.chdir("lab")
    words = "run", *SHORT, "--improve", "mine:polish", "--out"
    assert cli(*words, "whole").status == 0
    with monkeypatch.context() as patch:
        patch.setattr(Budget, "must_hurry", hurry)
        assert cli(*words, "cut").status == 130
    written(MINE + "\n# edited\n", "mine.py")
    assert "mine is not found here, or has changed" in cli("run", "--resume", "cut").err
    written(MINE, "mine.py")
    assert cli("run", "--resume", "cut").status == 0
    assert read_rows("cut/front.csv") == read_rows("whole/front.csv")


def test_what_does_not_apply_to_a_setting_is_left_out_of_it(cli):
    grid = """[grid]
    algorithm = ["thesis", "mine:climb"]
    "algorithm.tries" = [1, 2]
    mutate = ["default", "mine:move_tasks"]
    """
    assert cli("sweep", written(SPEC + grid, "lab/both.toml"), "--jobs", 1).status == 0
    results = read_rows("runs/both/results.csv")[::2]
    assert [(row["algorithm"], row["algorithm.tries"], row["mutate"]) for row in results] == [
        ("thesis", "default", "default"),
        ("thesis", "default", "mine:move_tasks"),
        ("mine:climb", "1", "default"),
        ("mine:climb", "2", "default"),
    ]


def test_code_that_never_runs_or_never_yields_gets_a_warning():
    def sample(kit, tours=1):
        kit.archive.update(kit.random_tour() for _ in range(tours))

    with pytest.warns(InputWarning, match="your mutate was never called"):
        solve(read(VILLAGE), generations=0, mutate="deap.tools:mutInversion")
    with pytest.warns(InputWarning, match="has no yield"):
        result = solve(read(VILLAGE), generations=1, algorithm=partial(sample, tours=3))
    assert result.parameters.algorithm.endswith("sample(tours=3)")


def test_a_library_on_the_path_is_not_sent_to_workers(cli, monkeypatch):
    Path("libs/shuffling").mkdir(parents=True)
    written("from deap.tools import mutInversion as mutate\n", "libs/shuffling/__init__.py")
    monkeypatch.syspath_prepend(Path("libs").resolve())
    assert Library.of(["shuffling", "mine"], [Path("lab")]).sources.keys() == {"mine", "helper"}
    assert sweep(cli, 'mutate = "shuffling:mutate"\n').status == 0
    assert type(sys.modules.pop("shuffling").__loader__).__name__ == "SourceFileLoader"


def test_no_two_threads_parse_at_once(monkeypatch):
    inside, parse = threading.Lock(), ast.parse

    def alone(*arguments, **keywords):
        assert inside.acquire(blocking=False)
        time.sleep(0.002)
        inside.release()
        return parse(*arguments, **keywords)

    def load(seed):
        parameters = Parameters(mutate="mine:move_tasks(count=2)", seed=seed)
        return Search(village, parameters, library=Library.of(["mine"], [Path("lab")])).functions

    village = read(VILLAGE)
    monkeypatch.setattr(ast, "parse", alone)
    with ThreadPoolExecutor(4) as pool:
        assert [list(functions) for functions in pool.map(load, range(8))] == [["mutate"]] * 8
