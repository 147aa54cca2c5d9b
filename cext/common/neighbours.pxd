cimport cython

from .problem cimport Problem
from .typedefs cimport index_t


@cython.final
cdef class Neighbours:
    cdef Problem problem
    cdef index_t[:, ::1] nearest

    cdef int rank(self, index_t first) except -1
