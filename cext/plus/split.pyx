"""Prins's optimal Split of a giant tour, which also picks the best mode for each task."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.genes cimport as_marks, read_genes
from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport (
    DEPOT, MOST_MODES, OPENS_ROUTE, cost_t, index_t, load_t, mark_of, mark_t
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
    cdef mark_t[:, ::1] came_from  # by position and mode: the best mode of the task before

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.tour = np.empty(problem.size, dtype=np.int32)
        self.marks = np.empty(problem.size, dtype=np.uint8)
        self.cheapest = np.empty(problem.size + 1, dtype=np.int64)
        self.opening = np.empty(problem.size + 1, dtype=np.int32)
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
        cdef index_t first, position, size = self.problem.size
        cdef load_t load
        cdef cost_t total
        cdef Ways ways
        cdef mark_t mode
        self.cheapest[0] = 0
        for position in range(size):
            self.cheapest[position + 1] = INT64_MAX
        for first in range(size):
            set_out(&ways)
            load = 0
            for position in range(first, size):
                load += self.problem.demand[self.tour[position]]
                if load > self.problem.capacity:
                    break
                self.extend(&ways, position)
                total = reach(self.problem, &ways, DEPOT, &mode)
                if total > self.problem.shift and position > first:
                    break
                total += self.cheapest[first]
                if total < self.cheapest[position + 1]:
                    self.cheapest[position + 1], self.opening[position + 1] = total, first

    cdef void direct(self, index_t first, index_t stop) noexcept nogil:
        cdef Ways ways
        cdef index_t position
        cdef mark_t mode
        set_out(&ways)
        for position in range(first, stop):
            self.extend(&ways, position)
        reach(self.problem, &ways, DEPOT, &mode)
        for position in range(stop - 1, first - 1, -1):
            self.marks[position] = mark_of(mode)
            mode = self.came_from[position, mode]
        self.marks[first] |= OPENS_ROUTE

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


cdef inline void set_out(Ways* ways) noexcept nogil:
    ways.count, ways.cost[0], ways.row[0] = 1, 0, DEPOT


cdef inline cost_t reach(
    Problem problem, const Ways* ways, index_t column, mark_t* best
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
