"""An exported table in which a planner has given some rows another `route`."""

from collections import Counter
from itertools import groupby
from operator import attrgetter

from deap_mcgrp.formats.results.route_table import DRIVE, SERVE, RouteRow, RouteTable

_STEP = attrgetter("step")


def with_moves(table: RouteTable) -> RouteTable:
    """A moved row still has the step and the vehicle of its old route, so it is marked as moved."""
    exported = as_exported(table) if table.is_numbered else []
    homes = {row.line: at for at, rows in enumerate(exported) for row in rows}
    routes, edited = dict(table.routes), list[str]()
    for label, rows in table.routes.items() if exported else ():
        # A route goes on from the one that gave it most rows.
        ((home, count),) = Counter(homes[row.line] for row in rows).most_common(1)
        if not count == len(rows) == len(exported[home]):
            edited.append(label)
            routes[label] = [
                row if homes[row.line] == home else row._replace(vehicle="", is_moved=True)
                for row in rows
                if row.action in (SERVE, DRIVE)  # its loads have changed, and so may its stops
            ]
    routes = {label: rows for label, rows in routes.items() if rows}
    return table._replace(routes=routes, is_altered=True) if edited else table


def as_exported(table: RouteTable) -> list[list[RouteRow]]:
    """In an export, each row goes on from where the row of the step before has ended."""
    chains: list[list[RouteRow]] = []
    rows = sorted((row for own in table.routes.values() for row in own), key=_STEP)
    for step, group in groupby(rows, _STEP):
        left, waiting = list(group), list(chains)
        # The last round is for a route from which rows were deleted.
        for must_join, must_stay in (True, True), (True, False), (False, True):
            for row in list(left):
                for at, last in enumerate(chain[-1] for chain in waiting):
                    joins = last.step + 1 == step and last.end == row.start
                    if joins >= must_join and (last.route == row.route) >= must_stay:
                        waiting.pop(at).append(row)
                        left.remove(row)
                        break
        chains += ([row] for row in left)
    return chains
