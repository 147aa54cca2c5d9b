"""What a file says of a plan, before any of it is believed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.route import Stop
from deap_mcgrp.model.town.streets import Node


class ClaimedRoute(NamedTuple):
    visits: tuple[tuple[str, Node, Node], ...]  # task id, from, to
    cost: float
    load: float
    vehicle: str = ""
    stops: tuple[Stop, ...] = ()
    time: float | None = None
    day: int = 0


class ClaimedPlan(NamedTuple):
    routes: Sequence[ClaimedRoute]
    cost: float
    balance: float | None = None
    reasons: Mapping[str, str] = {}  # for which tasks are left out, by id


def false_claims(plan: Plan, claim: ClaimedPlan) -> Iterator[str]:
    figures: list[tuple[str, float | None, float]] = []
    for label, claimed, route in zip(plan.labels, claim.routes, plan.routes, strict=True):
        figures.append((f"route {label}'s cost", claimed.cost, route.cost))
        figures.append((f"route {label}'s load", claimed.load, route.load))
        if route.time is not None:
            figures.append((f"route {label}'s time", claimed.time, route.time))
    figures += [("the cost", claim.cost, plan.cost), ("the balance", claim.balance, plan.balance)]
    for what, stated, actual in figures:
        if stated is not None and stated != actual:
            yield f"{what} is given as {stated}, but is {actual}"
