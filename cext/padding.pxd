cimport cython
from libc.stdint cimport uint64_t

from .best_order cimport BestOrder
from .problem cimport Problem
from .reorder cimport Reorderer
from .routes cimport Routes
from .stops cimport Stop
from .typedefs cimport index_t


@cython.final
cdef class Trimmer:
    cdef Problem problem
    cdef Reorderer reorderer
    cdef BestOrder best_order
    cdef Stop[::1] stops
    cdef uint64_t[::1] known  # fingerprints of routes without padding

    cdef bint shorten(self, index_t size) noexcept nogil
    cdef void trim(self, Routes plan, index_t route, bint fully) noexcept nogil
