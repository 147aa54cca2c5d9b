from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

EXCESS_KINDS: int

class Problem:
    """Each task has its modes forwards and backwards, each a column and a row of `distances`.

    A vehicle type is a count, a row, a column, a capacity, a shift and a fixed cost. A facility is
    a column and a row. The thesis's kernels use row and column 0. None is no limit.
    `corners` are the nodes at each task's ends. They are needed where overlap is an objective.
    A home is one of today's routes: its tasks, the locked ones, those that keep their order, and
    its day from 0.
    `day_limits` are the most load and tasks of each vehicle type. A further load has a demand for
    each task and a capacity for each vehicle type. `clock` is a `Clockwork`.

    `distances` has a table for each of the `profiles`, one below the other. `access` says which
    vehicle types may serve each task, and then which may use each facility. `optional` has groups
    of tasks that may be left out together, each with its penalty, and then a further sum of
    penalties that every plan pays. `points` is a `Scatter`, where intrusion is an objective.

    `week` is the number of days, and then groups of siblings, each with its patterns of days from
    1. The `fleet` and the counts of vehicles hold for each day.
    """

    size: int
    fleet: int  # the most routes on all days
    days: int
    total_demand: int
    type_count: int
    facility_count: int
    most_changes: int
    capacity: int
    limit_count: int  # the kinds of excess that can occur
    most_modes: int
    window_share: float  # of its tasks: those whose windows are narrower than the fleet's hours
    def __init__(
        self,
        distances: NDArray[np.signedinteger[Any]],
        *,
        modes: Sequence[Sequence[Sequence[tuple[int, int]]]],
        column_at: Sequence[int],
        row_at: Sequence[int],
        cost: Sequence[int],
        demand: Sequence[int],
        vehicle_types: Sequence[tuple[int | None, int, int, int, int | None, int]],
        facilities: Sequence[tuple[int, int]],
        fleet: int | None,
        uses_all: bool,
        allows_padding: bool,
        measure: str,
        balance_of: str,
        objectives: Sequence[str] = ("cost", "balance"),
        corners: Sequence[tuple[object, object]] | None = None,
        homes: Sequence[tuple[Sequence[int], Sequence[int], Sequence[int], int]] | None = None,
        most_changes: int | None = None,
        longest_legal: int | None = None,
        day_limits: Sequence[tuple[int | None, int | None]] = (),
        further_loads: Sequence[tuple[Sequence[int], Sequence[int | None]]] = (),
        clock: tuple[Any, ...] | None = None,
        profiles: int = 1,
        access: tuple[Sequence[Sequence[bool]], Sequence[Sequence[bool]]] | None = None,
        optional: tuple[Sequence[tuple[Sequence[int], int]], int] | None = None,
        points: tuple[Any, ...] | None = None,
        week: tuple[int, Sequence[tuple[Sequence[int], tuple[tuple[int, ...], ...]]]] | None = None,
    ) -> None: ...
