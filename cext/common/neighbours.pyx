"""Each task's nearest tasks: by the least deadheading from it to them, then by number.

Where there is a clock, tasks whose windows do not go together count as farther (Vidal et al. 2013).
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX

from .features cimport LATENESS
from .problem cimport Timing, distance, end_of, has, least_distance, start_of
from .typedefs cimport cost_t, endless

cdef enum:
    TASKS_A_JOB = 256

cdef double WAIT_WEIGHT = 0.1, LATE_WEIGHT = 0.5  # beside 1 for driving


@cython.final
cdef class Neighbours:
    def __cinit__(self, Problem problem not None, count, share=map):
        cdef index_t width = max(0, min(count, problem.size - 1))
        self.problem = problem
        self.nearest = np.zeros((problem.size, width), dtype=np.int32)
        firsts = range(0, problem.size if width else 0, TASKS_A_JOB)
        list(share(lambda first: self.rank(first), firsts))

    cdef int rank(self, index_t first) except -1:
        cdef index_t task, width = self.nearest.shape[1]
        cdef cost_t[::1] gaps = np.empty(width, dtype=np.int64)
        cdef cost_t[::1] reach = np.empty(self.problem.columns, dtype=np.int64)
        with nogil:
            for task in range(first, min(first + TASKS_A_JOB, self.problem.size)):
                rank_others(self.problem, task, &self.nearest[task, 0], &gaps[0], width, &reach[0])
        return 0

    def distances_from(self, index_t task):
        cdef Problem problem = self.problem
        if not 0 <= task < problem.size:
            raise ValueError("no such task")
        found = np.empty(problem.size, dtype=np.int64)
        cdef cost_t[::1] gaps = found
        cdef index_t other, row = end_of(problem, task, 0)
        for other in range(problem.size):
            gaps[other] = least_distance(problem, row, start_of(problem, other, 0))
        return found

    def tolist(self):
        return np.asarray(self.nearest).tolist()


cdef inline double misfit(Problem problem, index_t task, index_t other, cost_t gap) noexcept nogil:
    """Of their windows, as a cost, in the order that suits them."""
    cdef Timing one = problem.timings[task, 0], two = problem.timings[other, 0]
    cdef double drive = gap / problem.time_cost
    return problem.time_cost * min(lost_time(one, drive, two), lost_time(two, drive, one))


cdef inline double lost_time(Timing first, double drive, Timing second) noexcept nogil:
    cdef double wait = second.earliest - first.latest - first.duration - drive
    cdef double late = first.earliest + first.duration + drive - second.latest
    return WAIT_WEIGHT * max(0.0, wait) + LATE_WEIGHT * max(0.0, late)


cdef void rank_others(
    Problem problem, index_t task, index_t* nearest, cost_t* gaps, index_t width, cost_t* reach
) noexcept nogil:
    """`reach` is scratch space, with a cell for each column."""
    cdef index_t other, rank, mode, profile, column, row, found = 0
    cdef cost_t gap
    for column in range(problem.columns):
        reach[column] = INT64_MAX
    for mode in range(problem.modes[task]):
        for profile in range(problem.profiles):
            row = end_of(problem, task, mode) + profile * problem.rows
            for column in range(problem.columns):
                reach[column] = min(reach[column], distance(problem, row, column))
    for other in range(problem.size):
        gap = min(reach[start_of(problem, other, 0)], reach[start_of(problem, other, 1)])
        for mode in range(2, problem.modes[other]):
            gap = min(gap, reach[start_of(problem, other, mode)])
        if has(problem, LATENESS):
            gap += <cost_t>min(misfit(problem, task, other, gap), <double>endless())
        if other == task or (found == width and gap >= gaps[width - 1]):
            continue
        found = min(found + 1, width)
        rank = found - 1
        while rank and gaps[rank - 1] > gap:
            gaps[rank], nearest[rank] = gaps[rank - 1], nearest[rank - 1]
            rank -= 1
        gaps[rank], nearest[rank] = gap, other
