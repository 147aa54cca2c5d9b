cimport cython
from libc.stdint cimport uint64_t

from ..common.problem cimport Problem
from ..common.typedefs cimport index_t
from .held_karp cimport HeldKarp
from .reorder cimport Reorderer
from .visits cimport Visit


@cython.final
cdef class Trimmer:
    cdef Problem problem
    cdef Reorderer reorderer
    cdef HeldKarp held_karp
    cdef Visit[::1] visits
    cdef uint64_t[::1] known  # fingerprints of routes without padding

    cdef bint shorten(self, index_t size) noexcept nogil
    cdef bint shorten_once(self, index_t size) noexcept nogil
