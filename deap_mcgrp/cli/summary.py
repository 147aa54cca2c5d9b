"""What `run` says before and after its search."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from deap_mcgrp.datasets.reference import BestKnown
from deap_mcgrp.evolution.parameters import Parameters, objectives_of, rules_of
from deap_mcgrp.evolution.stopping import INTERRUPTED
from deap_mcgrp.model.amounts.quantities import counted, first_few, spoken, time_of_day
from deap_mcgrp.model.audit.itinerary import Leg, awkward_turns, itineraries
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.choice import evenest, fewest_routes, most_compact
from deap_mcgrp.model.plans.doubts import loss_note
from deap_mcgrp.model.plans.front import Point
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.today import Today
from deap_mcgrp.model.plans.unserved import REASONS
from deap_mcgrp.model.town.week import spoken_day
from deap_mcgrp.solving.record import Record

_SHARES_OF_SAVING = 0.25, 0.5, 0.8
_AMPLE = 2.5  # times the least time that a search needs


def stop_rules(parameters: Parameters) -> str:
    if parameters.time_limit:
        return f"the time limit is {parameters.time_limit:g} s, from the instance's size"
    return (
        f"stopping after {parameters.generations} generations, "
        f"or {parameters.stall_generations} without a change in I_H"
    )


def _haste_note(record: Record) -> list[str]:
    limit, needed = record.parameters.time_limit, record.seconds_needed
    if record.stop_reason != "time_limit" or not limit or limit >= needed:
        return []
    suggested = 10 * math.ceil(_AMPLE * needed / 10) if needed > 5 else math.ceil(_AMPLE * needed)
    return [
        f"The time limit of {limit:g} s was too short for "
        f"{counted(len(record.instance.tasks), 'task')} on this machine, so these plans are "
        f"needlessly dear. Try --time-limit {suggested}."
    ]


def _padding_note(plans: list[Plan]) -> list[str]:
    shares = [plan.padding / plan.cost for plan in plans if plan.padding]
    note = (
        f"Padding in {len(shares)} of {len(plans)} plans, up to {max(shares, default=0):.1%} of "
        "the cost: routes driven longer than their tasks need. --no-padding bars it."
    )
    return [note] if shares else []


def turn_counts(routes: list[list[Leg]]) -> str:
    left, u_turns = awkward_turns(routes)
    return f"{counted(left, 'left turn')} and {counted(u_turns, 'U-turn')}"


def _turn_note(record: Record) -> list[str]:
    if not record.instance.has_turns or record.stop_reason == INTERRUPTED:  # it takes a while
        return []
    routes = itineraries(Navigator(record.instance), record.plans[0].routes)
    return [f"The cheapest plan makes {turn_counts(routes)}."]


def _fleet_note(record: Record) -> list[str]:
    routes, instance, facts = record.plans[0].routes, record.instance, []
    if instance.fleet and routes:
        used = Counter[str]()
        for day in {route.day for route in routes}:
            used |= Counter(route.vehicle for route in routes if route.day == day)
        kinds = ", ".join(f"{count} x {name}" for name, count in used.items())
        facts.append(f"uses up to {kinds} a day" if instance.days else f"uses {kinds}")
    if instance.facilities:
        stops = sum(len(route.stops) for route in routes)
        facts.append(f"makes {counted(stops, f'{instance.stop_kind} stop')}")
    return [f"The cheapest plan {' and '.join(facts)}."] if facts else []


def _week_note(record: Record) -> list[str]:
    plan, unit = record.plans[0], record.instance.units.cost
    lines = ["The cheapest plan by day:"] if plan.days else []
    names = [spoken_day(plan.days, day) for day in range(1, len(plan.days) + 1)]
    for day, name in enumerate(names, 1):
        own = [route for route in plan.routes if route.day == day]
        tasks, cost = sum(len(x.visits) for x in own), plan.cost_on(day)
        work = f"{counted(len(own), 'route')}, {counted(tasks, 'task')}, cost {spoken(cost, unit)}"
        lines.append(f"  {name:<{max(map(len, names))}}  {work if own else 'no work'}")
    return lines


def _clock_note(record: Record) -> list[str]:
    routes = record.plans[0].routes
    if not (days := [route.timetable for route in routes if route.timetable]):
        return []
    unit, times = record.instance.clock.name, [route.time or 0 for route in routes]
    first, last = min(day.departure for day in days), max(day.home for day in days)
    lengths = " to ".join(dict.fromkeys(spoken(time, unit) for time in (min(times), max(times))))
    hours = f"from {time_of_day(first, unit)} to {time_of_day(last, unit)}"
    return [f"The cheapest plan runs {hours}, with working days of {lengths}."]


def _gap_note(record: Record, best: BestKnown | None) -> list[str]:
    """Under other rules it is another problem."""
    instance = record.instance
    has_locks = record.today and record.today.start and record.today.start.locked
    rules = replace(rules_of(record.parameters, instance), objectives=Rules.objectives)
    if not best or rules != rules_of(Parameters(), instance) or has_locks:
        return []
    gap = record.plans[0].cost / best.cost - 1
    return [f"Gap to the best-known cost of {best.cost} ({best.source}): {gap:+.2%}"]


def front_ends(front: list[Point], instance: Instance, parameters: Parameters) -> str:
    if not front:
        return "no feasible plan yet"
    units = instance.units.cost, instance.unit_of(parameters.balance_of)
    cheapest, last = (", ".join(map(spoken, point, units)) for point in (front[0], front[-1]))
    return f"cheapest ({cheapest})" + f"  evenest ({last})" * ("balance" in parameters.objectives)


def figures(plan: Plan, instance: Instance) -> dict[str, str]:
    units = instance.units
    counts = {"changes": plan.changes, "intrusion": plan.intrusion}
    counts["unserved"] = None if plan.penalty is None else len(plan.unserved)
    return {
        "cost": spoken(plan.cost, units.cost),
        "balance": spoken(plan.balance, instance.unit_of(plan.balance_of)),
        "routes": str(len(plan.routes)),
        "padding": spoken(plan.padding, units.cost),
        "overlap": str(plan.overlap),
        **{name: str(count) for name, count in counts.items() if count is not None},
    }


def unserved_note(subject: str, plan: Plan, instance: Instance) -> list[str]:
    if not plan.unserved:
        return []
    penalty = spoken(plan.penalty or 0, instance.units.cost)
    count = f"{len(plan.unserved)} of {counted(len(instance.tasks), 'task')}"
    lines = [f"{subject} LEAVES OUT {count}, for a penalty of {penalty}:"]
    for reason in (*REASONS, ""):
        keys = [one.task.id for one in plan.unserved if one.reason == reason]
        names = Counter(instance.names.get(key) or str(key) for key in keys)
        said = [name + f" ({parts})" * (parts > 1) for name, parts in names.most_common()]
        lines += [f"  {reason or 'not listed'}: {first_few(said)}"] * bool(keys)
    return lines


def pieces(plan: Plan) -> str:
    counts = [route.pieces for route in plan.routes] or [0]
    return f"{fmean(counts):.1f} pieces a route and {max(counts)} at most"


def _today_note(today: Today, plans: list[Plan], unit: str, objectives: Sequence[str]) -> list[str]:
    lines = [f"Today's routes: {note}." for note in today.notes]
    lines.append(f"The cheapest plan {today.compared(plans[0], unit)}.")
    can_stay = today.is_feasible and not today.is_repaired
    if can_stay and plans[0].changes and plans[0].cost >= today.plan.cost:
        lines.append("Those changes save nothing: `export --plan today` keeps today's routes.")
    as_even = next((at for at, plan in enumerate(plans) if plan.balance <= today.plan.balance), 0)
    if as_even and "balance" in objectives and plans[as_even].cost == today.plan.cost:
        lines.append(f"No plan that is as even as {today.label} is cheaper.")
    elif as_even and "balance" in objectives:
        compared = today.compared(plans[as_even], unit)
        lines.append(f"Plan {as_even + 1} is the cheapest that is as even. It {compared}.")
    if "changes" in objectives:
        lines += _first_changes_note(today, plans, unit)
    return lines


def _first_changes_note(today: Today, plans: list[Plan], unit: str) -> list[str]:
    savings = [plan.unit.sum((today.plan.cost, -plan.cost)) for plan in plans]
    needed: dict[int, int] = {}  # plans, by the percentage of the saving that they bring
    for share in _SHARES_OF_SAVING if savings[0] > 0 else ():
        enough = (at for at, saving in enumerate(savings) if saving >= share * savings[0])
        first = min(enough, key=lambda at: plans[at].changes or 0)
        needed.setdefault(round(100 * savings[first] / savings[0]), first)
    return [
        f"With {counted(plans[at].changes or 0, 'change')}, plan {at + 1} brings "
        f"{percentage}% of that saving: {spoken(savings[at], unit)}."
        for percentage, at in needed.items()
        if at
    ]


def _fewest_note(plans: list[Plan], unit: str) -> str:
    plan = plans[at := fewest_routes(plans)]
    routes = counted(len(plan.routes), "route")
    if not at:
        return f"Fewest routes: plan 1, the cheapest, has {routes}."
    more = spoken(plan.unit.sum((plan.cost, -plans[0].cost)), unit)
    return f"Fewest routes: plan {at + 1} has {routes}, and costs {more} more than the cheapest."


def summary(record: Record, folder: Path, best: BestKnown | None) -> str:
    plans, today, units = record.plans, record.today, record.instance.units
    shown, objectives = {"cheapest": plans[0]}, objectives_of(record.parameters, record.instance)
    notes = [_fewest_note(plans, units.cost)] if record.instance.tasks else []
    if "balance" in objectives:
        shown["evenest"] = plans[evenest(plans)]
    if "overlap" in objectives:
        shown["tidiest"] = plans[most_compact(plans)]
        notes.append(f"The cheapest plan has {pieces(plans[0])}.")
        notes.append(f"The tidiest has {pieces(shown['tidiest'])}.")
    if today:
        shown["today"] = today.plan
        notes += _today_note(today, plans, units.cost, objectives)
    return "\n".join(
        [
            f"{record.instance.name}: {counted(len(plans), 'plan')} by "
            f"{record.parameters.algorithm}, {counted(record.generations, 'generation')} in "
            f"{record.seconds:.1f} s (stop: {record.stop_reason.replace('_', ' ')})",
            *(
                "  ".join(
                    ["", f"{label:<8}", *map(" ".join, figures(plan, record.instance).items())]
                )
                for label, plan in shown.items()
            ),
            *notes,
            *unserved_note("The cheapest plan", plans[0], record.instance),
            *_fleet_note(record),
            *_week_note(record),
            *_clock_note(record),
            *_turn_note(record),
            *_gap_note(record, best),
            *_padding_note(plans),
            *_haste_note(record),
            *([f"Left out: {loss_note(lost)}."] if (lost := record.instance.lost_share) else []),
            *([] if record.instance.tasks else ["NOTHING IS SERVED: the instance has no tasks."]),
            f"Written to {folder}",
        ]
    )
