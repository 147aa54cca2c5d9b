"""What every later version must keep: the public surface, and the stored files of each format.

Add to the lists here, but take nothing out. Never make the fixtures again.
"""

import argparse
import inspect
import shutil
from pathlib import Path

import pytest

import deap_mcgrp
from deap_mcgrp.cli import make_parser

import recorded
from support import FIXTURES, read_rows

RULES = "--vehicles --use-all-vehicles --max-route-cost --service-cost --balance --no-padding"
RULES += " --turn-costs --balance-of --compact"
GOALS = "--objectives --max-changes --penalty --split-heavy --days"
STREETS = "--depot --capacity --nodes --encoding --columns --drop-unreachable --turns --fleet"
BATCH = "--out --jobs --scheduler --quiet"
FLAGS = {
    "run": "instance --out --quiet --config --resume --start --algorithm --seed --threads "
    "--time-limit "
    "--generations --stall-generations --stop-at-rni --population --crossover-probability "
    f"--local-search-probability --neighbours --crossovers --no-clone-management {RULES} "
    f"--mate --mutate --select --improve --cost-phase-share --temperature --two-opt-share "
    f"--string-length --band-penalty --effort-per-task {GOALS} {STREETS}",
    "check": f"instance result --start {RULES} {GOALS} {STREETS}",
    "convert": "map --out --depot --points --cost --demand-per-metre --serve --encoding --area "
    "--both-sides --mode --weight --height --service-speed --columns --snap --drive-on "
    "--layer --serve-where --drive-where --area-where --points-where --open --update --fleet",
    "export": "run --plan --max-imbalance --max-overlap --format --out",
    "report": "run --plan --max-imbalance --max-overlap --out",
    "fetch": "families --from --out",
    "generate": "--tasks --tasks-per-route --seed --out",
    "sweep": f"spec --dry-run {BATCH}",
    "tune": f"spec --trials {BATCH}",
    "tables": "--tables --instances --seeds --generations --algorithm --markdown --latex "
    f"--dry-run {BATCH}",
}
ARGUMENTS = {
    "read": "instance depot capacity nodes encoding columns drop_unreachable turns fleet "
    "matrix times penalty split_heavy days",
    "solve": "instance mate mutate select improve start parameters",
    "load_sweep": "folder",
    "Instance": "name depot capacity vehicles links tasks coordinates is_geographic names shapes "
    "credit reverse_costs counts_service fixed_cost turns turn_costs tips refills fleet "
    "max_route_cost units lost_share guidance terms stop_terms duties times counts_time matrix "
    "closed_to penalty split_heavy days",
    "Parameters": "algorithm seed threads time_limit generations stall_generations stop_at_rni "
    "population crossover_probability local_search_probability neighbours crossovers "
    "clone_management vehicles use_all_vehicles max_route_cost service_cost balance padding "
    "turn_costs balance_of compact mate mutate select improve cost_phase_share temperature "
    "two_opt_share string_length band_penalty effort_per_task objectives "
    "max_changes penalty split_heavy days",
    "Individual": "genes",
    "Kit": "instance parameters",
    "Link": "id start end cost two_way",
    "Task": "id start end cost two_way demand service_cost",
    "VehicleType": "name count capacity start end max_route_cost fixed_cost",
    "Facility": "node cost name",
    "Turn": "nodes cost streets",
    "TurnCosts": "straight right left u",
    "Units": "cost demand",
    "Terms": "earliest latest service_time demands vehicles penalty passes frequency days",
    "Duty": "earliest latest max_time break_time break_earliest break_latest capacities max_load "
    "max_tasks",
    "Times": "unit links reverse turns",
    "Matrix": "nodes costs times",
    "Guidance": "notes refs kinds sides depot_names site_notes on_foot",
}


def test_flags():
    (commands,) = (a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction))
    assert {
        name: " ".join(
            (action.option_strings or [action.dest])[0] for action in parser._actions[1:]
        )
        for name, parser in commands.choices.items()
    } == FLAGS


def test_names_and_arguments():
    others = {"Archive", "Result", "InputError", "InputWarning", "NoPlanError"}
    assert set(deap_mcgrp.__all__) == ARGUMENTS.keys() | others
    for name, arguments in ARGUMENTS.items():
        assert " ".join(inspect.signature(getattr(deap_mcgrp, name)).parameters) == arguments


def test_what_a_result_has():
    result = deap_mcgrp.solve(deap_mcgrp.read(FIXTURES / "square.dat"), generations=1)
    plan = result.plans[0]
    for subject, names in [
        (result, "front history plans parameters stop_reason save start"),
        (
            deap_mcgrp.Kit(deap_mcgrp.read(FIXTURES / "square.dat")),
            "size settings archive start progress random_tour nearest cross decode dblsp split "
            "evaluate anneal routes plan",
        ),
        (plan, "routes cost balance longest shortest padding overlap"),
        (plan.routes[0], "visits cost load vehicle stops fixed_cost trips pieces time timetable"),
        (plan.routes[0].visits[0], "task start end"),
        (plan.routes[0].visits[0].task, "id start end cost two_way demand service_cost"),
    ]:
        assert set(names.split()) <= set(dir(subject))
    assert " ".join(result.front) == "plan cost balance routes longest shortest padding overlap"


@pytest.fixture
def stored():
    return Path(shutil.copytree(FIXTURES, "stored"))


# `plus` may change its plans for a seed.
KEPT_PLANS = [row for row in read_rows(FIXTURES / "plans.csv") if row["algorithm"] != "plus"]


@pytest.mark.parametrize("row", KEPT_PLANS, ids=recorded.label)
def test_a_seed_gives_the_plans_of_the_release(row):
    case = row["algorithm"], row["instance"], row["rules"], int(row["seed"])
    assert recorded.run(*case, Path("run")) == row["digest"]


@pytest.mark.parametrize("name", [path.parent.name for path in sorted(FIXTURES.glob("*/run.json"))])
def test_a_run_folder_opens(cli, stored, name):
    assert cli("check", stored / name / "instance.json", stored / name).status == 0
    assert cli("export", stored / name).status == 0


@pytest.mark.parametrize("name", ["interrupted", "interrupted-without-padding"])
def test_a_checkpoint_resumes(cli, stored, name):
    assert cli("run", "--resume", stored / name).status == 0
    assert read_rows(stored / name / "history.csv")[-1]["generation"] == "8"
    assert cli("check", stored / "square.dat", stored / name).status == 0


def test_a_checkpoint_ends_as_the_release_s_whole_run_did(cli, stored):
    assert cli("run", "--resume", stored / "interrupted-thesis").status == 0
    assert recorded.digest(stored / "interrupted-thesis") == "6a048497034aa31b"


@pytest.mark.parametrize("name", ["interrupted-plus-early", "interrupted-plus-late"])
def test_a_checkpoint_of_plus_goes_on_from_its_front(cli, stored, name):
    before = int(read_rows(stored / name / "front.csv")[0]["cost"])
    assert cli("run", "--resume", stored / name).status == 0
    assert int(read_rows(stored / name / "front.csv")[0]["cost"]) <= before
    assert cli("check", stored / name / "instance.json", stored / name).status == 0


@pytest.mark.parametrize("name", [*(f"format-{number}" for number in range(2, 8)), "checkpoint-2"])
def test_a_later_format_opens_and_resumes(cli, name):
    """2 has turns and more kinds of cost, 3 tips and a fleet, and 4 a median and lost work.

    5 has guidance for the directions, 6 a clock and a further load, and 7 closures, optional tasks,
    passes and days. The second format of a checkpoint has a penalty for each kind of excess.
    """
    stored = Path(shutil.copytree(FIXTURES.with_name(name), "stored"))
    assert cli("run", "--resume", stored / "interrupted").status == 0
    for folder in stored / "run", stored / "interrupted":
        assert cli("check", stored / "run" / "instance.json", folder).status == 0
        assert cli("export", folder).status == 0


def test_a_half_done_sweep_goes_on(cli, stored):
    reply = cli("sweep", stored / "half-sweep.toml", "--out", stored / "half-sweep", "--jobs", 1)
    assert (reply.status, "2 of 4 runs to do" in reply.err) == (0, True)
    assert list(deap_mcgrp.load_sweep(stored / "half-sweep").results.best_cost) == [35] * 4


def test_a_sweep_opens_and_needs_no_run_again(cli, stored):
    before = deap_mcgrp.load_sweep(stored / "sweep")
    (stored / "sweep" / "results.csv").unlink()
    reply = cli("sweep", stored / "sweep.toml", "--out", stored / "sweep")
    assert (reply.status, "0 of 2 runs to do" in reply.err) == (0, True)
    after = deap_mcgrp.load_sweep(stored / "sweep")
    assert after.results[before.results.columns].equals(before.results)
    assert list(after.fronts.cost) == [35, 49, 35, 49]


@pytest.mark.parametrize(
    ("file", "command"),
    [
        ("run/run.json", "export run"),
        ("run/instance.json", "report run"),
        ("interrupted/checkpoint.json", "run --resume interrupted"),
        ("sweep/sweep.json", "sweep sweep.toml --out sweep"),
    ],
)
def test_a_newer_format_is_refused_by_name(cli, stored, monkeypatch, file, command):
    monkeypatch.chdir(stored)
    Path(file).write_bytes(Path(file).read_bytes().replace(b'"format": 1', b'"format": 70'))
    reply = cli(*command.split())
    assert (reply.status, f"{file}: format 70 is newer" in reply.err) == (2, True)
