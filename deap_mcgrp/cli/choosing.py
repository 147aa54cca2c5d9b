"""The flags by which export and report pick a plan."""

import argparse
from collections.abc import Sequence

from deap_mcgrp.cli.flags import number
from deap_mcgrp.model.choice import cheapest_within, imbalance, knee
from deap_mcgrp.model.errors import InputError, NoPlanError
from deap_mcgrp.model.plan import Plan


def add_plan_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--plan", type=str.lower, metavar="N|cheapest|knee|evenest", help="(default: cheapest)"
    )
    group.add_argument(
        "--max-imbalance",
        type=_share,
        metavar="PERCENT",
        help="the cheapest plan whose longest and shortest routes differ by at most this much of "
        "the mean route, such as 20%%",
    )


def chosen_plan(arguments: argparse.Namespace, plans: Sequence[Plan]) -> int:
    if arguments.max_imbalance is not None:
        if (index := cheapest_within(plans, arguments.max_imbalance)) is None:
            least = min(map(imbalance, plans))
            raise NoPlanError(f"no plan is that even: the least imbalance is {least:.2%}")
        return index
    names = {str(number): number - 1 for number in range(1, len(plans) + 1)}
    names |= {"cheapest": 0, "knee": knee(plans), "evenest": len(plans) - 1}
    if (name := arguments.plan or "cheapest") not in names:
        choices = f"1 to {len(plans)}, cheapest, knee or evenest"
        raise InputError(f"there is no plan {name!r}; choose {choices}")
    return names[name]


def _share(word: str) -> float:
    if word.endswith("%"):
        return number(word[:-1].strip()) / 100
    if number(word) >= 1:
        raise argparse.ArgumentTypeError(f"write {word}% for a percentage, or a share below 1")
    return number(word)
