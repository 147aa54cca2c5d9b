cimport cython
from libc.stdint cimport uint8_t, uint64_t

from ..common.problem cimport Problem
from ..common.typedefs cimport cost_t, index_t
from .stops cimport Stop

cdef enum:
    MOST_EXACT = 12  # tasks
    MOST_WAYS = 64  # all of their modes, and the depot as way 0


@cython.final
cdef class HeldKarp:
    cdef Problem problem
    cdef index_t count
    cdef Stop[MOST_WAYS] ways
    cdef index_t[MOST_WAYS] member  # each way's position in the route
    cdef cost_t[MOST_WAYS][MOST_WAYS] links
    cdef uint8_t[MOST_WAYS][MOST_WAYS] nearest  # the ways that may follow each, cheapest first
    cdef index_t[MOST_WAYS] followers
    cdef uint64_t[::1] alive  # by set of tasks: a bit for each last way that is still in the race
    cdef cost_t[:, ::1] least  # by set and last way
    cdef uint8_t[:, ::1] previous

    cdef bint improve(self, Stop* stops, index_t size) noexcept nogil
