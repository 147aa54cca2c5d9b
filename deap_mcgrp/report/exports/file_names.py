"""What stands for each route in the names of its files."""

import re

from deap_mcgrp.model.plans.plan import Plan

_LONGEST = 40  # letters


def stems(plan: Plan) -> list[str]:
    """Their labels, as any file system takes them. Numbers part those that would be alike."""
    plain = [re.sub(r"\W+", "-", label)[:_LONGEST].strip("-") for label in plan.labels]
    if all(plain) and len({stem.casefold() for stem in plain}) == len(plain):
        return plain
    pairs = zip(plan.numbers, plain, strict=True)
    return [f"{number}-{stem}".removesuffix(f"-{number}").strip("-") for number, stem in pairs]
