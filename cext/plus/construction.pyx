"""A first order of the tasks, by path scanning (Golden, DeArmon and Baker 1983)."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, uint8_t

from ..common.features cimport LATENESS
from ..common.genes cimport as_genes
from ..common.neighbours cimport Neighbours
from ..common.problem cimport (
    Problem, Timing, duration, end_of, has, least_distance, start_of, timing_of
)
from ..common.typedefs cimport DEPOT, NONE, cost_t, index_t, load_t


cdef struct Choice:
    double gap  # with what a wait is worth
    index_t task
    index_t row
    cost_t end  # by the clock, if there is one


def scan_paths(Neighbours near not None):
    cdef Problem problem = near.problem
    cdef index_t[::1] tour = np.empty(problem.size, dtype=np.int32)
    cdef uint8_t[::1] is_served = np.zeros(problem.size, dtype=np.uint8)
    cdef index_t position
    cdef load_t load = 0
    cdef Choice last
    with nogil:
        for position in range(problem.size):
            if position and load <= problem.capacity:
                last = nearest(problem, near, &is_served[0], last)
            if not position or load > problem.capacity or last.task == NONE:
                last, load = opening(problem, &is_served[0]), 0
            tour[position], is_served[last.task] = last.task, True
            load += problem.demand[last.task]
    return as_genes(tour)


cdef Choice opening(Problem problem, const uint8_t* is_served) noexcept nogil:
    """The task that is most urgent, and of those the farthest."""
    cdef Choice best = Choice(-1, NONE, 0, 0)
    cdef index_t task, column
    cdef cost_t gap, due = INT64_MAX
    cdef Timing own = Timing(0, 0, 0, 0)
    for task in range(problem.size):
        column = start_of(problem, task, 0)
        gap = least_distance(problem, DEPOT, column)
        if has(problem, LATENESS):
            own = timing_of(problem, task, 0)
        if not is_served[task] and (own.latest < due or own.latest == due and gap > best.gap):
            best, due = Choice(gap, task, end_of(problem, task, 0), 0), own.latest
    if has(problem, LATENESS):
        own, column = timing_of(problem, best.task, 0), start_of(problem, best.task, 0)
        best.end = problem.types[0].hours.earliest + duration(problem, DEPOT, column)
        best.end = max(best.end, own.earliest) + own.duration
    return best


cdef Choice nearest(
    Problem problem, Neighbours near, const uint8_t* is_served, Choice last
) noexcept nogil:
    """Its task is NONE if none can follow in time."""
    cdef Choice best = Choice(INFINITY, NONE, 0, 0)
    cdef index_t rank, task
    for rank in range(near.nearest.shape[1]):
        task = near.nearest[last.task, rank]
        if not is_served[task]:
            consider(problem, last, task, &best)
    for task in range(problem.size if best.task == NONE else 0):
        if not is_served[task]:
            consider(problem, last, task, &best)
    return best


cdef inline void consider(Problem problem, Choice last, index_t task, Choice* best) noexcept nogil:
    cdef index_t mode, column
    cdef cost_t arrival
    cdef Choice own
    cdef Timing timing
    for mode in range(problem.modes[task]):
        column = start_of(problem, task, mode)
        own = Choice(least_distance(problem, last.row, column), task, 0, 0)
        own.row = end_of(problem, task, mode)
        if has(problem, LATENESS):
            timing = timing_of(problem, task, mode)
            arrival = last.end + duration(problem, last.row, column)
            own.end = max(arrival, timing.earliest) + timing.duration
            own.gap += problem.time_cost * max(0, timing.earliest - arrival)
            if arrival > timing.latest or own.end > problem.types[0].hours.latest:
                continue
        if own.gap < best.gap:
            best[0] = own
