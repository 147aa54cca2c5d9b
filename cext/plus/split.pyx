"""Prins's optimal Split of a giant tour, which also picks the best direction for each task."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from ..common.genes cimport as_marks, read_genes
from ..common.problem cimport Problem, distance
from ..common.typedefs cimport DEPOT, OPENS_ROUTE, REVERSED, cost_t, index_t, load_t, mark_t


cdef struct Ways:
    # The least cost of a route so far, by the direction of its last task.
    cost_t[2] cost
    index_t[2] stop


@cython.final
cdef class Splitter:
    cdef Problem problem
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef cost_t[::1] cheapest  # of serving the tasks before each position
    cdef index_t[::1] opening  # where the last route of that starts
    cdef mark_t[:, ::1] came_reversed  # by position and direction: the best way in

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.tour = np.empty(problem.size, dtype=np.int32)
        self.marks = np.empty(problem.size, dtype=np.uint8)
        self.cheapest = np.empty(problem.size + 1, dtype=np.int64)
        self.opening = np.empty(problem.size + 1, dtype=np.int32)
        self.came_reversed = np.empty((problem.size, 2), dtype=np.uint8)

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
        self.cheapest[0] = 0
        for position in range(size):
            self.cheapest[position + 1] = INT64_MAX
        for first in range(size):
            ways, load = leaving(), 0
            for position in range(first, size):
                load += self.problem.demand[self.tour[position]]
                if load > self.problem.capacity:
                    break
                self.extend(&ways, position)
                total = reach(self.problem, &ways, DEPOT, NULL)
                if total > self.problem.shift and position > first:
                    break
                total += self.cheapest[first]
                if total < self.cheapest[position + 1]:
                    self.cheapest[position + 1], self.opening[position + 1] = total, first

    cdef void direct(self, index_t first, index_t stop) noexcept nogil:
        cdef Ways ways = leaving()
        cdef index_t position
        cdef mark_t reverse
        for position in range(first, stop):
            self.extend(&ways, position)
        reach(self.problem, &ways, DEPOT, &reverse)
        for position in range(stop - 1, first - 1, -1):
            self.marks[position] = REVERSED if reverse else 0
            reverse = self.came_reversed[position, reverse]
        self.marks[first] |= OPENS_ROUTE

    cdef inline void extend(self, Ways* ways, index_t position) noexcept nogil:
        cdef index_t task = self.tour[position]
        cdef index_t start = self.problem.start[task], end = self.problem.end[task]
        cdef cost_t forwards = reach(self.problem, ways, start, &self.came_reversed[position, 0])
        if self.problem.two_way[task]:
            ways.cost[1] = reach(self.problem, ways, end, &self.came_reversed[position, 1])
            ways.stop[1] = start
        else:
            ways.cost[1], ways.stop[1] = forwards, end  # a tie, which forwards always wins
        ways.cost[0], ways.stop[0] = forwards + self.problem.cost[task], end
        ways.cost[1] += self.problem.cost[task]


cdef inline Ways leaving() noexcept nogil:
    cdef Ways ways
    ways.cost[0] = ways.cost[1] = 0
    ways.stop[0] = ways.stop[1] = DEPOT
    return ways


cdef inline cost_t reach(
    Problem problem, const Ways* ways, index_t stop, mark_t* reverse
) noexcept nogil:
    """The least cost of going on to `stop`. `reverse`, unless NULL, receives from which way."""
    cdef cost_t forwards = ways.cost[0] + distance(problem, ways.stop[0], stop)
    cdef cost_t backwards = ways.cost[1] + distance(problem, ways.stop[1], stop)
    if reverse:
        reverse[0] = backwards < forwards
    return min(forwards, backwards)
