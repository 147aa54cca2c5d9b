cimport cython
from libc.stdint cimport uint8_t, uint64_t

from ..common.problem cimport Problem
from ..common.typedefs cimport cost_t, index_t
from .timekeeper cimport Timekeeper
from .visits cimport Visit

cdef enum:
    MOST_EXACT = 12  # tasks
    MOST_LISTED = 64  # all of their modes, and the depot as mode 0


@cython.final
cdef class HeldKarp:
    cdef Problem problem
    cdef Timekeeper keeper
    cdef index_t count
    cdef Visit[MOST_LISTED] modes
    cdef index_t[MOST_LISTED] member  # each mode's position in the route
    cdef index_t[MOST_LISTED] awaits  # the set of tasks that are locked to come before it
    cdef cost_t[MOST_LISTED][MOST_LISTED] links
    cdef uint8_t[MOST_LISTED][MOST_LISTED] nearest  # the modes that may follow each, cheapest first
    cdef index_t[MOST_LISTED] followers
    cdef uint64_t[::1] alive  # by set of tasks: a bit for each last mode that is still in the race
    cdef cost_t[:, ::1] least  # by set and last mode
    cdef uint8_t[:, ::1] previous
    # Where there is a clock.
    cdef Visit[MOST_EXACT + 2] path  # that is being branched on
    cdef cost_t slack  # which a better order must stay below
    cdef index_t branches_left

    cdef bint improve(self, Visit* visits, index_t size) noexcept nogil
