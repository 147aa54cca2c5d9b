"""What stands for each route in the names of its files."""

import re
from operator import add

from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.town.week import spoken_day

_LONGEST = 40  # letters


def stems(plan: Plan) -> list[str]:
    """Their days and names, as any file system takes them. Numbers part those that are alike."""
    plain = [re.sub(r"\W+", "-", name)[:_LONGEST].strip("-") for name in plan.names]
    days = [
        f"{spoken_day(plan.days, x.day).replace(' ', '')}-" if x.day else "" for x in plan.routes
    ]
    if not all(plain) or len({*zip(days, map(str.casefold, plain), strict=True)}) < len(plain):
        pairs = zip(plan.numbers, plain, strict=True)
        plain = [f"{number}-{stem}".removesuffix(f"-{number}").strip("-") for number, stem in pairs]
    return list(map(add, days, plain))
