cimport cython
from libc.stdint cimport uint64_t

from ..common.problem cimport Problem
from ..common.typedefs cimport index_t
from .held_karp cimport HeldKarp
from .reorder cimport Reorderer
from .timekeeper cimport Timekeeper
from .visits cimport Visit


@cython.final
cdef class Trimmer:
    cdef Problem problem
    cdef Timekeeper keeper
    cdef Reorderer reorderer
    cdef HeldKarp held_karp
    cdef Visit[::1] route  # its tasks and stops, from 1 on
    cdef Visit[::1] trip
    cdef uint64_t[::1] known  # fingerprints of trips without padding

    cdef bint shorten(
        self, index_t length, index_t kind, index_t ending, bint quickly
    ) noexcept nogil
