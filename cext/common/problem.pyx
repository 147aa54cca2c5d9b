"""An instance as flat arrays. It has no name, so no search can know which instance it is."""

import numpy as np

cimport cython

from .typedefs cimport MOST_MODES, endless

cdef dict MEASURES = {"range": RANGE, "longest": LONGEST, "deviation": DEVIATION}


@cython.final
cdef class Problem:
    def __cinit__(
        self,
        distances,
        *,
        modes,
        column_at,
        row_at,
        cost,
        demand,
        capacity,
        fleet,
        uses_all,
        shift,
        allows_padding,
        measure,
    ):
        self.size = len(modes)
        rows, self.columns = distances.shape
        if len(cost) != self.size or len(demand) != self.size:
            raise ValueError("the task columns differ in length")
        if not (rows and self.columns) or (len(column_at), len(row_at)) != distances.shape:
            raise ValueError("the distance matrix must hold the depot, and fit its indices")
        self.column_at, self.row_at = indices(column_at, self.columns), indices(row_at, rows)
        read_modes(self, modes, rows)
        if not all(0 <= load <= capacity for load in demand):
            raise ValueError("a demand is negative or over the capacity")
        if (fleet is not None and fleet < 1) or (shift is not None and shift < 0):
            raise ValueError("the fleet is empty, or the shift is negative")
        check_sums(distances, cost, demand, capacity)

        self.capacity = capacity
        self.fleet = self.size if fleet is None else min(fleet, self.size)
        self.uses_all, self.allows_padding = uses_all, allows_padding
        self.has_shift = shift is not None
        self.shift = min(shift, endless()) if self.has_shift else endless()
        self.measure = MEASURES[measure]
        self.cost = np.array(cost, dtype=np.int64)
        self.demand = np.array(demand, dtype=np.int64)
        self.is_narrow = distances.dtype == np.int32
        if self.is_narrow:
            self.narrow = distances.ravel()
        else:
            self.wide = distances.ravel()


cdef int read_modes(Problem problem, modes, Py_ssize_t rows) except -1:
    counts = [len(forwards) + len(backwards) for forwards, backwards in modes]
    firsts = [len(forwards) for forwards, _ in modes]
    if 0 in firsts or max(counts, default=0) > MOST_MODES:
        raise ValueError(f"a task needs from 1 to {MOST_MODES} modes, and the first forwards")
    problem.most_modes = most = max(counts + [2])
    table = [[*own, *others, *own[:1] * most][:most] for own, others in modes]
    problem.starts = indices([start for row in table for start, _ in row], problem.columns)
    problem.ends = indices([end for row in table for _, end in row], rows)
    problem.modes, problem.forwards = np.array([counts, firsts], dtype=np.uint8)
    problem.has_choices = max([len(side) for both in modes for side in both], default=0) > 1
    return 0


cdef indices(values, Py_ssize_t bound):
    if min(values, default=0) < 0 or max(values, default=0) >= bound:
        raise ValueError("an index lies outside the distance matrix")
    return np.array(values, dtype=np.int32)


cdef int check_sums(distances, cost, demand, capacity) except -1:
    """No kernel looks for overflow, and after one a search could run off its arrays."""
    if distances.min() < 0 or min(cost, default=0) < 0:
        raise ValueError("a distance or cost is negative")
    most_cost = 2 * len(cost) * int(distances.max()) + sum(map(int, cost))
    if max(most_cost, capacity, sum(map(int, demand))) >= endless():
        raise ValueError("the sums of costs or demands could overflow")
    return 0
