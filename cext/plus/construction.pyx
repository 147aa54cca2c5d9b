"""A first order of the tasks, by path scanning (Golden, DeArmon and Baker 1983)."""

import numpy as np

from libc.stdint cimport INT64_MAX, uint8_t

from ..common.genes cimport as_genes
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem, distance, end_of, start_of
from ..common.typedefs cimport DEPOT, NONE, cost_t, index_t, load_t


cdef struct Choice:
    cost_t gap
    index_t task
    index_t mode


def scan_paths(Neighbours near not None):
    cdef Problem problem = near.problem
    cdef index_t[::1] tour = np.empty(problem.size, dtype=np.int32)
    cdef uint8_t[::1] is_served = np.zeros(problem.size, dtype=np.uint8)
    cdef index_t position
    cdef load_t load = 0
    cdef Choice last
    with nogil:
        for position in range(problem.size):
            if position == 0 or load > problem.capacity:
                last, load = farthest(problem, &is_served[0]), 0
            else:
                last = nearest(problem, near, &is_served[0], last)
            tour[position], is_served[last.task] = last.task, True
            load += problem.demand[last.task]
    return as_genes(tour)


cdef Choice farthest(Problem problem, const uint8_t* is_served) noexcept nogil:
    cdef Choice best = Choice(-1, NONE, 0)
    cdef index_t task
    cdef cost_t gap
    for task in range(problem.size):
        gap = distance(problem, DEPOT, start_of(problem, task, 0))
        if not is_served[task] and gap > best.gap:
            best = Choice(gap, task, 0)
    return best


cdef Choice nearest(
    Problem problem, Neighbours near, const uint8_t* is_served, Choice last
) noexcept nogil:
    cdef Choice best = Choice(INT64_MAX, NONE, 0)
    cdef index_t rank, task, row = end_of(problem, last.task, last.mode)
    for rank in range(near.nearest.shape[1]):
        task = near.nearest[last.task, rank]
        if not is_served[task]:
            consider(problem, row, task, &best)
    for task in range(problem.size if best.task == NONE else 0):
        if not is_served[task]:
            consider(problem, row, task, &best)
    return best


cdef inline void consider(Problem problem, index_t row, index_t task, Choice* best) noexcept nogil:
    cdef index_t mode
    cdef cost_t gap
    for mode in range(problem.modes[task]):
        gap = distance(problem, row, start_of(problem, task, mode))
        if gap < best.gap:
            best[0] = Choice(gap, task, mode)
