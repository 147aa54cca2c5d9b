cimport cython
from libc.stdint cimport int32_t, uint8_t

from .typedefs cimport cost_t, index_t, load_t

cdef enum:
    RANGE, LONGEST, DEVIATION


@cython.final
cdef class Problem:
    cdef readonly index_t size
    cdef readonly index_t fleet
    cdef readonly load_t capacity
    cdef readonly bint uses_all  # of the fleet
    cdef bint has_shift
    cdef cost_t shift  # the most that a route may cost
    cdef bint allows_padding
    cdef int measure
    cdef const index_t[::1] start
    cdef const index_t[::1] end
    cdef const uint8_t[::1] two_way
    cdef const cost_t[::1] cost
    cdef const load_t[::1] demand
    cdef Py_ssize_t stops
    cdef bint is_narrow
    cdef const int32_t[::1] narrow
    cdef const cost_t[::1] wide


cdef inline cost_t distance(Problem problem, index_t source, index_t target) noexcept nogil:
    if problem.is_narrow:
        return problem.narrow[source * problem.stops + target]
    return problem.wide[source * problem.stops + target]
