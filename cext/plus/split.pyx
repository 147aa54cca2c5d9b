"""Prins's optimal Split of a giant tour, which also picks the best mode for each task.

Each route gets the vehicle type that suits it, however few there are. With facilities it only
estimates a route's cost, by stopping when the next task does not fit.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, uint8_t

from ..common.genes cimport as_marks, read_genes
from ..common.problem cimport Problem, VehicleType, distance, end_of, start_of
from ..common.typedefs cimport (
    MOST_MODES, OPENS_ROUTE, ORIGIN_SHIFT, cost_t, index_t, load_t, mark_of, mark_t
)


cdef struct Ways:
    # The least cost of a route so far, by the mode of its last task.
    index_t count
    cost_t[MOST_MODES] cost
    index_t[MOST_MODES] row


@cython.final
cdef class Splitter:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef cost_t[::1] cheapest  # of serving the tasks before each position
    cdef index_t[::1] opening  # where the last route of that starts
    cdef index_t[::1] kind  # and its vehicle type
    cdef uint8_t[:, ::1] came_from  # by position and mode: the best mode of the task before

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.tour = np.empty(problem.size, dtype=np.int32)
        self.marks = np.empty(problem.size, dtype=np.uint16)
        self.cheapest = np.empty(problem.size + 1, dtype=np.int64)
        self.opening = np.empty(problem.size + 1, dtype=np.int32)
        self.kind = np.empty(problem.size + 1, dtype=np.int32)
        self.came_from = np.empty((problem.size, problem.most_modes), dtype=np.uint8)

    def split(self, genes):
        cdef index_t stop = self.problem.size
        read_genes(genes, self.tour)
        with nogil:
            self.find_cuts()
            while stop:
                self.direct(self.opening[stop], stop)
                stop = self.opening[stop]
        return as_marks(self.marks)

    cdef void find_cuts(self) noexcept nogil:
        cdef index_t first, kind
        self.cheapest[0] = 0
        for first in range(self.problem.size):
            self.cheapest[first + 1] = INT64_MAX
        for first in range(self.problem.size):
            for kind in range(self.problem.type_count):
                self.try_routes_from(first, kind)

    cdef inline void try_routes_from(self, index_t first, index_t kind) noexcept nogil:
        cdef VehicleType own = self.problem.types[kind]
        cdef index_t position
        cdef load_t demand, load = 0
        cdef cost_t total
        cdef Ways ways
        cdef uint8_t mode
        set_out(&ways, own.start, 0)
        for position in range(first, self.problem.size):
            demand = self.problem.demand[self.tour[position]]
            load += demand
            if load > own.capacity:
                if demand > own.capacity or not self.problem.facility_count:
                    return
                stop_at_nearest(self.problem, &ways)
                load = demand
            self.extend(&ways, position)
            total = reach(self.problem, &ways, own.end, &mode)
            if total > own.shift and position > first:
                return
            total += self.cheapest[first] + own.fixed_cost
            if total < self.cheapest[position + 1]:
                self.cheapest[position + 1] = total
                self.opening[position + 1], self.kind[position + 1] = first, kind

    cdef void direct(self, index_t first, index_t stop) noexcept nogil:
        cdef Ways ways
        cdef index_t position, kind = self.kind[stop]
        cdef uint8_t mode
        set_out(&ways, self.problem.types[kind].start, 0)
        for position in range(first, stop):
            self.extend(&ways, position)
        reach(self.problem, &ways, self.problem.types[kind].end, &mode)
        for position in range(stop - 1, first - 1, -1):
            self.marks[position] = mark_of(mode)
            mode = self.came_from[position, mode]
        self.marks[first] |= OPENS_ROUTE | kind << ORIGIN_SHIFT

    cdef inline void extend(self, Ways* ways, index_t position) noexcept nogil:
        cdef index_t mode, start, task = self.tour[position], count = self.problem.modes[task]
        cdef cost_t[MOST_MODES] costs
        for mode in range(count):
            start = start_of(self.problem, task, mode)
            costs[mode] = reach(self.problem, ways, start, &self.came_from[position, mode])
        for mode in range(count):
            ways.cost[mode] = costs[mode] + self.problem.cost[task]
            ways.row[mode] = end_of(self.problem, task, mode)
        ways.count = count


cdef inline void set_out(Ways* ways, index_t row, cost_t cost) noexcept nogil:
    ways.count, ways.cost[0], ways.row[0] = 1, cost, row


cdef void stop_at_nearest(Problem problem, Ways* ways) noexcept nogil:
    cdef index_t number, nearest = 0
    cdef cost_t cost, least = INT64_MAX
    cdef uint8_t mode
    for number in range(problem.facility_count):
        cost = reach(problem, ways, problem.facilities[number].column, &mode)
        if cost < least:
            nearest, least = number, cost
    set_out(ways, problem.facilities[nearest].row, least)


cdef inline cost_t reach(
    Problem problem, const Ways* ways, index_t column, uint8_t* best
) noexcept nogil:
    """The least cost of going on to this column. `best` receives from which mode."""
    cdef cost_t cost, least = ways.cost[0] + distance(problem, ways.row[0], column)
    cdef index_t mode
    best[0] = 0
    for mode in range(1, ways.count):
        cost = ways.cost[mode] + distance(problem, ways.row[mode], column)
        if cost < least:
            least, best[0] = cost, mode
    return least
