"""Search parameter ranges with Optuna, and test the winner against the defaults."""

import argparse
import shlex
from pathlib import Path

from deap_mcgrp.cli.batch import add_batch_flags, exit_status, store_for_spec, working
from deap_mcgrp.cli.flags import count
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.experiments.sweeps import outputs
from deap_mcgrp.experiments.tuning.sampling import Trial
from deap_mcgrp.experiments.tuning.spec import read_tuning
from deap_mcgrp.experiments.tuning.trials import BEST, tune, winner_of, write_trials
from deap_mcgrp.formats.text.table import read_table
from deap_mcgrp.formats.text.toml import render_toml


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC.toml")
    parser.add_argument("--trials", type=count, default=40, metavar="N", help="(default: 40)")
    add_batch_flags(parser, "runs/SPEC")


def execute(arguments: argparse.Namespace) -> Exit:
    spec = read_tuning(arguments.spec)
    store = store_for_spec(arguments)
    runs_a_trial = len(spec.basis.instances) * len(spec.basis.seeds)
    total = (1 + arguments.trials) * runs_a_trial + len(spec.validation({}))
    trials: list[Trial] = []

    def span(runs: int) -> tuple[float, float]:
        done = len(trials) * runs_a_trial
        return done / total, (done + runs) / total

    threads = spec.basis.fixed.get("threads", 1)
    with working(arguments, store, arguments.spec.stem, threads) as complete:
        for trial in tune(
            spec, arguments.trials, store, lambda jobs: complete(jobs, span(len(jobs)))
        ):
            trials.append(trial)
        winner = winner_of(trials)
        write_trials(store.folder, spec, trials, winner)
        cells = spec.validation(winner.setting)
        complete([cell.job for cell in cells], span(len(cells)))
        outputs.write_outputs(cells, store)

    print(f"Best of {len(trials) - 1} trials:\n{render_toml(winner.setting)}")
    usual = "a run that failed" if trials[0].hypervolume is None else f"{trials[0].hypervolume:.4f}"
    print(f"Mean hypervolume {winner.hypervolume:.4f}; the defaults have {usual}")
    tests = read_table(store.folder / outputs.COMPARISONS)
    verdicts = [
        (row["instance"], row["verdict"]) for row in tests if row["measure"] == "hypervolume"
    ]
    for name, verdict in verdicts:
        print(f"On fresh seeds, {name}: {verdict}")
    if {one for _, one in verdicts if one.startswith("better")} == {"better: setting=defaults"}:
        print("So keep the defaults.")
        return exit_status(store)
    beside = shlex.quote(str(arguments.spec.parent))
    path = f"PYTHONPATH={beside} " if spec.basis.library.sources and beside != "." else ""
    print(f"Use it with: {path}python -m deap_mcgrp.run INSTANCE --config {store.folder / BEST}")
    return exit_status(store)
