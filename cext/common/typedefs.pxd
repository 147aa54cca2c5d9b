# The one set of C types that every kernel uses.
from libc.stdint cimport int32_t, int64_t, uint8_t

ctypedef int32_t index_t  # a task, a position, a route or a row of the distance matrix
ctypedef int64_t cost_t
ctypedef int64_t load_t
ctypedef uint8_t mark_t  # what a permutation leaves unsaid about one of its positions

cdef enum:
    DEPOT = 0  # the depot's row of the distance matrix
    NONE = -1


cdef inline cost_t endless() noexcept nogil:
    return 1LL << 54  # more than any plan costs


cdef enum:
    REVERSED = 1  # the task is served from its end to its start
    OPENS_ROUTE = 2
    LOOSE = 4  # the task is in no route yet
