cimport cython

from .routes cimport Routes
from .typedefs cimport cost_t, index_t, mark_t


cdef struct Step:
    cost_t cost
    double balance
    cost_t longest
    index_t slot  # where its plan is kept, or NONE for a point that was known before


@cython.final
cdef class Harvest:
    cdef Step[::1] steps  # non-dominated, by rising cost
    cdef index_t count
    cdef index_t[:, ::1] tours
    cdef mark_t[:, ::1] marks
    cdef index_t[::1] free_slots
    cdef index_t free_count

    cdef int begin(self, const double[:, ::1] known) except -1
    cdef bint wants(self, Routes plan) noexcept nogil
    cdef void keep(self, Routes plan) noexcept nogil
    cdef list gathered(self)
