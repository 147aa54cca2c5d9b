"""Write one plan of a run as tables, maps, tracks, the report or sheets for drivers."""

import argparse
from pathlib import Path

from deap_mcgrp.cli.choosing import add_plan_flags, chosen_plan
from deap_mcgrp.cli.flags import names_among
from deap_mcgrp.cli.summary import figures, pieces, turn_counts, unserved_note
from deap_mcgrp.cli.terminal import Exit
from deap_mcgrp.model.amounts.quantities import counted
from deap_mcgrp.model.audit.itinerary import itineraries
from deap_mcgrp.model.plans.choice import imbalance
from deap_mcgrp.report.exports.exporting import export
from deap_mcgrp.report.exports.kinds import EXPORTS, TODAY, Choice
from deap_mcgrp.solving.finished_run import open_run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN_DIR")
    add_plan_flags(parser)
    parser.add_argument(
        "--format",
        type=names_among(EXPORTS),
        action="extend",
        metavar=",".join(EXPORTS),
        help="(default: the first five, as far as the instance allows, and vrplib for a matrix)",
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="(default: RUN_DIR/plan-N)")


def execute(arguments: argparse.Namespace) -> Exit:
    run = open_run(arguments.run)
    index = chosen_plan(arguments, run)
    today = run.today if index == TODAY else None
    plan = run.checked(index)
    out = arguments.out or run.folder / f"plan-{'today' if today else index + 1}"
    choice = Choice(run, index, itineraries(run.navigator, plan.routes))
    names = export(choice, arguments.format, out)
    said = figures(plan, choice.instance)
    subject = today.label.capitalize() if today else f"Plan {index + 1} of {len(run.stated)}"
    print(
        f"{subject}: cost {said['cost']}, balance {said['balance']}, "
        f"{counted(len(plan.routes), 'route')}, imbalance {imbalance(plan):.1%}, "
        f"padding {said['padding']}, overlap {plan.overlap}, {pieces(plan)}"
    )
    if plan.intrusion is not None:
        print(f"Its intrusion is {plan.intrusion}: the tasks inside another route's convex hull.")
    for line in unserved_note("It", plan, choice.instance):
        print(line)
    if today and today.is_repaired:
        print(*(f"Today's routes: {note}." for note in today.notes), sep="\n")
    elif run.today and not today:
        print(f"It {run.today.compared(plan, choice.instance.units.cost)}.")
    if choice.instance.has_turns:
        print(f"It makes {turn_counts(choice.routes)}.")
    print(f"Written to {out}: {', '.join(names)}")
    return Exit.DONE
