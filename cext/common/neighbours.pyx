"""Each task's nearest tasks: by the least deadheading from it to them, then by number."""

import numpy as np

cimport cython

from .problem cimport distance
from .typedefs cimport cost_t


@cython.final
cdef class Neighbours:
    def __cinit__(self, Problem problem not None, count):
        cdef index_t task, width = max(0, min(count, problem.size - 1))
        cdef cost_t[::1] gaps = np.empty(width, dtype=np.int64)
        self.problem = problem
        self.nearest = np.empty((problem.size, width), dtype=np.int32)
        if width:
            with nogil:
                for task in range(problem.size):
                    rank_others(problem, task, &self.nearest[task, 0], &gaps[0], width)

    def tolist(self):
        return np.asarray(self.nearest).tolist()


cdef inline cost_t approach(Problem problem, index_t stop, index_t task) noexcept nogil:
    cdef cost_t cost = distance(problem, stop, problem.start[task])
    if problem.two_way[task]:
        return min(cost, distance(problem, stop, problem.end[task]))
    return cost


cdef void rank_others(
    Problem problem, index_t task, index_t* nearest, cost_t* gaps, index_t width
) noexcept nogil:
    cdef index_t other, rank, found = 0
    cdef cost_t gap
    for other in range(problem.size):
        gap = approach(problem, problem.end[task], other)
        if problem.two_way[task]:
            gap = min(gap, approach(problem, problem.start[task], other))
        if other == task or (found == width and gap >= gaps[width - 1]):
            continue
        found = min(found + 1, width)
        rank = found - 1
        while rank and gaps[rank - 1] > gap:
            gaps[rank], nearest[rank] = gaps[rank - 1], nearest[rank - 1]
            rank -= 1
        gaps[rank], nearest[rank] = gap, other
