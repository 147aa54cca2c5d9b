import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from deap_mcgrp import load_sweep, read, solve

from support import NEARP, ROOT, SHARED, VILLAGE, needs_shared, read_rows, start, wait_for, written

SPEC = """\
instances = ["village.dat"]
seeds = 2
[fixed]
algorithm = "thesis"
generations = 3
[grid]
population = [10, 20]
"""
LONGER = SPEC.replace("seeds = 2", "seeds = 6").replace("generations = 3", "generations = 200")


@pytest.fixture(autouse=True)
def _village():
    written(VILLAGE.read_bytes(), "village.dat")


@pytest.fixture
def _no_plots(monkeypatch):
    monkeypatch.setattr("deap_mcgrp.experiments.sweeps.outputs.figures", lambda *_: [])


def finished(folder="out"):
    return {path: path.stat().st_mtime_ns for path in Path(folder).glob("runs/*/run.json")}


def results(folder):
    return [row | {"seconds": 0} for row in read_rows(f"{folder}/results.csv")]


def test_a_sweep_gives_what_single_runs_give(cli):
    reply = cli("sweep", written(SPEC, "spec.toml"), "--jobs", 2)
    assert (reply.status, "too few seeds" in reply.out) == (0, True)
    tables = load_sweep("runs/spec")
    assert list(tables.results.columns[:5]) == [
        "instance",
        "seed",
        "population",
        "best_cost",
        "best_balance",
    ]
    for row in tables.results.itertuples():
        options = {"generations": 3, "seed": row.seed, "population": row.population}
        front = solve(read(VILLAGE), algorithm="thesis", **options).front
        own = tables.fronts.query("seed == @row.seed and population == @row.population")
        assert (row.best_cost, list(own.cost)) == (front.cost[0], list(front.cost))
        assert cli("check", VILLAGE, f"runs/spec/{row.run}").status == 0
    medians = tables.results.groupby("population").best_cost.median()
    assert list(tables.summary.best_cost_median) == list(medians)
    assert len(tables.history) == 4 * 4
    assert {path.stem for path in Path("runs/spec/plots").iterdir()} == {
        "village-fronts",
        "village-attainment",
        "village-convergence",
        "effect-of-population",
    }


@pytest.mark.usefixtures("_no_plots")
def test_only_what_is_missing_is_done(cli):
    def sweep(text, *flags):
        return cli("sweep", written(text, "spec.toml"), "--out", "out", "--jobs", 1, *flags)

    assert sweep(SPEC, "--dry-run").out.count("to do  village") == 4
    assert not Path("out").exists()
    sweep(SPEC)
    before = finished()
    Path("village.dat").rename("renamed.dat")
    grown = SPEC.replace("20]", "20, 30]").replace("village.dat", "ren*.dat")
    assert "2 of 6 runs to do" in sweep(grown).err
    assert before.items() < finished().items()
    assert len(read_rows("out/results.csv")) == 6
    written(VILLAGE.read_text().replace("Capacity:\t80", "Capacity:\t81"), "renamed.dat")
    assert "6 of 6 runs to do" in sweep(grown, "--dry-run").out


@pytest.mark.usefixtures("_no_plots")
def test_a_failed_run_is_recorded_and_the_rest_go_on(cli):
    spec = written(SPEC.replace("population = [10, 20]", "vehicles = [1, 9]"), "spec.toml")
    assert cli("sweep", spec, "--out", "out", "--jobs", 1).status == 1
    rows = read_rows("out/results.csv")
    assert [row["status"] for row in rows] == ["failed", "failed", "done", "done"]
    assert "cannot carry" in rows[0]["error"]
    assert [row["failed"] for row in read_rows("out/summary.csv")] == ["2", "0"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("population", "populaton", ":7: unknown key 'populaton'; did you mean 'population'?"),
        ("[grid]", "[gird]", ":6: unknown key 'gird'; did you mean 'grid'?"),
        ("seeds", "seed", ":2: unknown key 'seed'; did you mean 'seeds'?"),
        ("seeds = 2", "seeds = 0", ":2: seeds must be"),
        ("seeds = 2", "threads = 2", ":2: threads belongs under [fixed]"),
        ("[10, 20]", "[10, 1]", ":7: population must be a whole number of at least 2, not 1"),
        ("[10, 20]", "10", ":7: population must be a list"),
        ("population", "generations", ":7: generations is in both"),
        ("population", "seed", ":7: give seeds at the top"),
        ('"thesis"', "thesis", ":4: not TOML"),
        ("village.dat", "*.txt", ":1: no file in . matches"),
        ("village.dat", "CBMix1", ":1: CBMix1 is not here yet"),
        ('"village.dat"', '"village.dat", "b/village.dat"', ":1: two different instances"),
        ("population = [10, 20]", 'crossovers = ["routes"]', ": the routes crossover needs plus"),
    ],
)
def test_a_bad_spec_starts_nothing(cli, old, new, message):
    Path("b").mkdir()
    written(NEARP, "b/village.dat")
    reply = cli("sweep", written(SPEC.replace(old, new), "spec.toml"))
    assert (reply.status, Path("runs").exists()) == (2, False)
    assert reply.err.startswith(f"error: spec.toml{message}")


@pytest.mark.parametrize("name", ["algorithms", "thesis-parameters"])
def test_the_examples_are_valid(cli, name):
    assert "runs to do" in cli("sweep", ROOT / f"examples/{name}.toml", "--dry-run").out


@pytest.mark.usefixtures("_no_plots")
def test_kills_change_no_result(cli):
    spec = written(LONGER, "spec.toml")
    assert cli("sweep", spec, "--out", "calm", "--jobs", 1).status == 0

    with ExitStack() as stack:
        sweep = start(stack, "deap_mcgrp", "sweep", spec, "--out", "out", "--jobs", 2)
        wait_for(finished)
        family = [psutil.Process(sweep.pid), *psutil.Process(sweep.pid).children()]
        assert not [port for process in family for port in process.net_connections("inet")]
        next(one for one in family if "spawn_main" in " ".join(one.cmdline())).kill()
        count = len(finished())
        wait_for(lambda: len(finished()) > count + 2)
        orphans = psutil.Process(sweep.pid).children()
    wait_for(lambda: not any(o.is_running() and o.status() != "zombie" for o in orphans))
    before = finished()
    assert cli("sweep", spec, "--out", "out", "--jobs", 1).status == 0
    assert before.items() <= finished().items()
    assert results("out") == results("calm")


@pytest.mark.usefixtures("_no_plots")
def test_fronts_by_different_measures_share_no_scale(cli):
    grid = '[grid]\nbalance = ["range", "longest"]\npopulation = [4, 6]\n'
    written(f'instances = ["{VILLAGE.as_posix()}"]\n[fixed]\ngenerations = 2\n{grid}', "spec.toml")
    assert cli("sweep", "spec.toml", "--out", "out", "--jobs", 1).status == 0
    sweep = load_sweep("out")
    assert sweep.summary.groupby("balance").reference_balance.nunique().tolist() == [1, 1]
    assert sweep.summary.reference_balance.nunique() == 2
    assert set(sweep.comparisons.instance) == {"village balance=range", "village balance=longest"}
    assert {"balance", "balance_setting"} <= set(sweep.fronts)


def test_another_solver_s_fronts_are_one_more_setting(cli):
    rows = "".join(
        f"{name},{run},{cost},{balance}\n"
        for run in "ab"
        for name, cost, balance in [("Village.dat", 1, 5), ("village", 2, 0), ("VILLAGE", 3, 3)]
    )
    written(f"instance,seed,cost,balance\n{rows}elsewhere,a,1,1\n", "theirs.csv")
    spec = written(SPEC + '[outside]\nmagic = "theirs.csv"\n', "spec.toml")
    assert cli("sweep", spec, "--out", "out", "--jobs", 1).status == 0
    sweep = load_sweep("out")
    theirs = sweep.results.query("solver == 'magic'")
    assert theirs[["seed", "plans", "hypervolume_ratio"]].to_numpy().tolist() == [
        [1, 2, 1],
        [2, 2, 1],
    ]
    assert list(sweep.fronts.query("solver == 'magic'").cost) == [1, 2, 1, 2]
    assert set(sweep.comparisons.query("first == 'solver=magic'").effect_size) == {1}
    assert Path("out/plots/effect-of-solver.png").exists()


@needs_shared
@pytest.mark.usefixtures("_no_plots")
def test_against_the_shipped_fronts_a_run_s_figures_hold_in_any_sweep(cli):
    def sweep(text, folder):
        spec = written(f'reference = "shipped"\n{text}', "spec.toml")
        return cli("sweep", spec, "--out", folder, "--jobs", 1)

    path = SHARED / "benchmarks/MCGRP/CBMix23.dat"
    spec = SPEC.replace("village.dat", path.as_posix()).replace("= 3", "= 30")
    assert sweep(spec, "two").status == sweep(spec.replace("10, 20", "10"), "one").status == 0
    assert results("one") == results("two")[:2]
    checker = [
        sys.executable,
        SHARED / "tools/check_run.py",
        path,
        Path("one", results("one")[0]["run"]),
    ]
    theirs = json.loads(subprocess.check_output(checker))["hypervolume_ratio"]
    assert float(results("one")[0]["hypervolume_ratio"]) == pytest.approx(theirs, abs=1e-3)
    assert "no front is shipped for village" in sweep(SPEC, "three").err
    assert "own rules" in sweep(spec.replace("[grid]", "vehicles = 9\n[grid]"), "four").err
