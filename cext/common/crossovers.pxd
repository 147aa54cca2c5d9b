cimport cython

from .rng cimport rng_t
from .typedefs cimport index_t


cdef enum Crossover:
    PMX
    OX
    ERX


@cython.final
cdef class XSet:
    cdef index_t size
    cdef index_t[::1] mother
    cdef index_t[::1] father
    cdef index_t[::1] child
    cdef index_t[::1] place  # by task: where it is in the kept slice, or among the unused tasks
    cdef index_t[:, ::1] adjacent
    cdef index_t[::1] degree

    cdef void make_child(self, Crossover crossover, rng_t rng) noexcept nogil


cdef Crossover crossover_named(str name) except *
