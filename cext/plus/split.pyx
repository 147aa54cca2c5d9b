"""Prins's optimal Split of a giant tour, which also picks the best mode for each task.

Each route gets the vehicle type that suits it, however few there are. With facilities it only
estimates a route's cost, by stopping when the next task does not fit.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, uint8_t

from ..common.genes cimport as_marks, new_marks, read_genes
from ..common.problem cimport Problem, VehicleType
from ..common.typedefs cimport OPENS_ROUTE, ORIGIN_SHIFT, cost_t, index_t, load_t, mark_of, mark_t
from ..pricing.labels cimport Labels, extend, reach, set_out
from ..pricing.price cimport has_excess, outlay
from ..pricing.segment cimport Segment, drive, join, nothing, overload, service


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
        self.marks = new_marks(problem.size)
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
        cdef const VehicleType* vehicle = &self.problem.types[kind]
        cdef Segment task, route, work = nothing()
        cdef index_t position
        cdef load_t aboard = 0
        cdef cost_t total
        cdef Labels labels
        cdef uint8_t mode
        set_out(&labels, vehicle.start, 0)
        for position in range(first, self.problem.size):
            task = service(self.problem, self.tour[position])
            aboard += task.load
            if overload(aboard, vehicle):
                if overload(task.load, vehicle) or not stop_at_nearest(self.problem, &labels):
                    return
                aboard = task.load
            self.serve(&labels, position)
            work = join(work, task)
            total = reach(self.problem, &labels, vehicle.end, &mode)
            route = join(work, drive(self.problem, total))
            if has_excess(route, vehicle) and position > first:
                return
            total = self.cheapest[first] + outlay(route, vehicle)
            if total < self.cheapest[position + 1]:
                self.cheapest[position + 1] = total
                self.opening[position + 1], self.kind[position + 1] = first, kind

    cdef void direct(self, index_t first, index_t stop) noexcept nogil:
        cdef Labels labels
        cdef index_t position, kind = self.kind[stop]
        cdef uint8_t mode
        set_out(&labels, self.problem.types[kind].start, 0)
        for position in range(first, stop):
            self.serve(&labels, position)
        reach(self.problem, &labels, self.problem.types[kind].end, &mode)
        for position in range(stop - 1, first - 1, -1):
            self.marks[position] = mark_of(mode)
            mode = self.came_from[position, mode]
        self.marks[first] |= OPENS_ROUTE | kind << ORIGIN_SHIFT

    cdef inline void serve(self, Labels* labels, index_t at) noexcept nogil:
        cdef index_t task = self.tour[at]
        extend(self.problem, labels, task, 0, self.problem.modes[task], &self.came_from[at, 0])


cdef bint stop_at_nearest(Problem problem, Labels* labels) noexcept nogil:
    """False if there is no facility."""
    cdef index_t number, row = 0
    cdef cost_t cost, least = INT64_MAX
    cdef uint8_t mode
    for number in range(problem.facility_count):
        cost = reach(problem, labels, problem.facilities[number].column, &mode)
        if cost < least:
            row, least = problem.facilities[number].row, cost
    set_out(labels, row, least)
    return problem.facility_count
