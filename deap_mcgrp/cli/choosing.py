"""The flags by which export and report pick a plan."""

import argparse
import math
from collections.abc import Callable, Sequence
from functools import partial

from deap_mcgrp.cli.flags import number
from deap_mcgrp.model.errors import InputError, NoPlanError
from deap_mcgrp.model.plans.choice import (
    cheapest_within,
    evenest,
    fewest_routes,
    imbalance,
    knee,
    most_compact,
)
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.report.exports.kinds import TODAY, FinishedRun


def add_plan_flags(parser: argparse.ArgumentParser, default: str = "cheapest") -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--plan",
        type=str.lower,
        metavar="N|cheapest|knee|evenest|tidiest|fewest|today",
        help=f"(default: {default})",
    )
    group.add_argument(
        "--max-imbalance",
        type=_share,
        metavar="PERCENT",
        help="the cheapest plan whose longest and shortest routes differ by at most this much of "
        "the mean route, such as 20%%",
    )
    parser.add_argument(
        "--max-overlap", type=number, metavar="N", help="choose among plans with no more overlap"
    )


def chosen_plan(arguments: argparse.Namespace, run: FinishedRun) -> int:
    if arguments.plan == "today":
        if not run.today:
            raise InputError.at(run.folder, None, "there is no plan 'today': it had no --start")
        return TODAY
    plans = run.stated
    most = math.inf if arguments.max_overlap is None else arguments.max_overlap
    indices = [
        index for index, plan in enumerate(plans) if most == math.inf or plan.overlap <= most
    ]
    if not (allowed := [plans[index] for index in indices]):
        least = min(plan.overlap for plan in plans)
        advice = "A longer run may find less" if run.rules.compact else "`run --compact` seeks less"
        raise NoPlanError(f"no plan is that compact: the least overlap is {least}. {advice}")
    if arguments.max_imbalance is not None:
        if (index := cheapest_within(allowed, arguments.max_imbalance)) is None:
            subject = "no plan" if allowed == plans else f"no plan with an overlap up to {most}"
            share = min(map(imbalance, allowed))
            raise NoPlanError(f"{subject} is that even: the least imbalance is {share:.2%}")
        return indices[index]
    numbers = {str(number): number - 1 for number in range(1, len(plans) + 1)}
    picks: dict[str, Callable[[Sequence[Plan]], int]] = {
        "cheapest": lambda _: 0,
        "knee": partial(knee, objectives=run.rules.objectives),
        "evenest": evenest,
        "tidiest": most_compact,
        "fewest": fewest_routes,
    }
    if (name := arguments.plan or "cheapest") in picks:
        return indices[picks[name](allowed)]
    if name not in numbers:
        choices = f"1 to {len(plans)}, cheapest, knee, evenest, tidiest or fewest"
        raise InputError(f"there is no plan {name!r}; choose {choices}")
    if numbers[name] not in indices:
        raise NoPlanError(f"plan {name} has an overlap of {plans[numbers[name]].overlap}")
    return numbers[name]


def _share(word: str) -> float:
    if word.endswith("%"):
        return number(word[:-1].strip()) / 100
    if number(word) >= 1:
        raise argparse.ArgumentTypeError(f"write {word}% for a percentage, or a share below 1")
    return number(word)
