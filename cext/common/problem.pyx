"""An instance as flat arrays. It has no name, so no search can know which instance it is."""

import numpy as np

cimport cython

from .typedefs cimport endless

cdef dict MEASURES = {"range": RANGE, "longest": LONGEST, "deviation": DEVIATION}


@cython.final
cdef class Problem:
    def __cinit__(
        self,
        distances,
        *,
        start,
        end,
        two_way,
        cost,
        demand,
        capacity,
        fleet,
        uses_all,
        shift,
        allows_padding,
        measure,
    ):
        self.size = len(start)
        self.stops = len(distances)
        if any(len(column) != self.size for column in (end, two_way, cost, demand)):
            raise ValueError("the task columns differ in length")
        if distances.shape != (self.stops, self.stops) or self.stops == 0:
            raise ValueError("the distance matrix must be square, and hold the depot")
        if not all(0 <= stop < self.stops for stop in (*start, *end)):
            raise ValueError("a task lies outside the distance matrix")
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
        self.start = np.array(start, dtype=np.int32)
        self.end = np.array(end, dtype=np.int32)
        self.two_way = np.array(two_way, dtype=bool).view(np.uint8)
        self.cost = np.array(cost, dtype=np.int64)
        self.demand = np.array(demand, dtype=np.int64)
        self.is_narrow = distances.dtype == np.int32
        if self.is_narrow:
            self.narrow = distances.ravel()
        else:
            self.wide = distances.ravel()


cdef int check_sums(distances, cost, demand, capacity) except -1:
    """No kernel looks for overflow, and after one a search could run off its arrays."""
    if distances.min() < 0 or min(cost, default=0) < 0:
        raise ValueError("a distance or cost is negative")
    most_cost = 2 * len(cost) * int(distances.max()) + sum(map(int, cost))
    if max(most_cost, capacity, sum(map(int, demand))) >= endless():
        raise ValueError("the sums of costs or demands could overflow")
    return 0
