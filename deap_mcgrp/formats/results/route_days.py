"""The day of each route of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.fleet import Vehicle
from deap_mcgrp.model.town.week import Days, Pattern, day_named, pattern_of


def read_days(sheet: Sheet, routes: Sequence[str], days: Days) -> list[Pattern]:
    """By row, since one may stand for several. A day of 0 is not known."""
    cells = ["" if cell.casefold() in NOTHING else cell for cell in sheet.texts("day")]
    if any(cells) and not days:
        sheet.warn(None, "the day column is ignored without --days")
    if not (days and any(cells)):
        return [(0,)] * len(sheet)
    known, latest, found = dict[str, Pattern](), dict[str, Pattern](), []
    for row, (route, cell) in enumerate(zip(routes, cells, strict=True)):
        try:
            if cell and cell not in known:
                known[cell] = pattern_of(days, cell.replace(";", " "))
        except ValueError as error:
            raise sheet.error(row, error) from None
        if not (own := known.get(cell) or latest.get(route)):  # people fill in only the first row
            raise sheet.error(row, f"route {route} has no day")
        found.append(own)
        latest[route] = own
    return found


def dealt_days(instance: Instance, routes: Sequence[tuple[str, Vehicle, list[str]]]) -> list[int]:
    """For routes that have none. Each is a name, a vehicle and the ids of its tasks.

    It gets a day that its name holds, or else the least busy of those that suit its tasks best.
    """
    found = [_day_in(instance.days, name) for name, _, _ in routes]
    visits: dict[str, list[int]] = {}
    used = Counter[tuple[int, str]]()

    def misfit(day: int, vehicle: Vehicle, tasks: list[str]) -> tuple[int, ...]:
        is_full = vehicle.count is not None and used[day, vehicle.name] >= vehicle.count
        strays = sum(not instance.may_have(key, [*visits.get(key, ()), day]) for key in tasks)
        return is_full, strays, found.count(day)

    def choice(at: int) -> int:
        return min((len(instance.patterns[key]) for key in routes[at][2]), default=0)

    for at in sorted(range(len(routes)), key=lambda at: (not found[at], choice(at))):
        _, vehicle, tasks = routes[at]
        every = range(1, len(instance.days) + 1)
        found[at] = found[at] or min(every, key=lambda day: misfit(day, vehicle, tasks))
        used[found[at], vehicle.name] += 1
        for key in tasks:
            visits.setdefault(key, []).append(found[at])
    return found


def _day_in(days: Days, name: str) -> int:
    for word in re.findall(r"[^\W\d_]{2,}", name):
        with suppress(ValueError):
            return day_named(days, word)
    return 0
