cimport cython
from libc.stdint cimport uint8_t

from ..common.problem cimport Problem
from ..common.typedefs cimport cost_t, index_t
from .timekeeper cimport Timekeeper
from .visits cimport Visit


@cython.final
cdef class Reorderer:
    cdef Problem problem
    cdef Timekeeper keeper
    cdef bint is_settled  # whether the modes are those that the audit takes for this order
    cdef Visit* visits
    cdef index_t size
    cdef cost_t[::1] links  # from each visit to the next
    cdef cost_t[::1] back_links  # from the next to it, both turned
    cdef uint8_t[:, ::1] came_from

    cdef bint improve(self, Visit* visits, index_t size) noexcept nogil
